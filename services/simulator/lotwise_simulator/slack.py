"""Allow for a floor that varies, where an order that is planned just in time is late half the time.

The search works on a graph with other prices of lateness. Its times are the stated ones, but for `expected`.
"""

from dataclasses import replace

import numpy as np

from lotwise_simulator.graph import Graph

_NOISE_PER_SLACK = 1.8
_MOST_NOISE = 1.0


def with_slack(graph: Graph, share: float) -> Graph:
    """Due times come sooner by this share of the time until them, and an end that is close to one has a price too."""
    return _due_sooner(graph, share, furthest_hours=27, spread=2)


def with_noise(graph: Graph, share: float) -> Graph:
    """For `search.robust`. Its futures show where slack is needed, so less of it is given to all orders alike."""
    graph = _due_sooner(graph, 0.45 * share, furthest_hours=40, spread=3)
    return replace(graph, noise=min(_NOISE_PER_SLACK * share, _MOST_NOISE))


def _due_sooner(graph: Graph, share: float, furthest_hours: int, spread: int) -> Graph:
    """Slack grows no more beyond `furthest_hours`, since later plans can still make room. `spread` is in slacks."""
    lots = graph.shop.lots.copy()
    slack = (share * np.clip(lots["due"], 0, furthest_hours * 3600) * (lots["due"] < graph.shop.horizon)).round()
    lots["due"] -= slack.astype(np.int64)
    lots["spread"] = spread * slack
    return replace(graph, shop=graph.shop._replace(lots=lots))
