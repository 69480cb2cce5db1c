"""Allow for a floor that varies, where an order that is planned just in time is late half the time.

The search works on a graph with other prices of lateness, or with noise. Its times are the stated ones, but for
`expected`.
"""

from dataclasses import replace

import numpy as np

from lotwise_simulator.graph import Graph

_NOISE_PER_SLACK = 2.1
_MOST_NOISE = 1.0
_SLACK_GROWS_FOR = 27 * 3600  # beyond that, later plans can still make room
_SPREAD_PER_SLACK = 2


def with_slack(graph: Graph, share: float) -> Graph:
    """Due times come sooner by this share of the time until them, and an end that is close to one has a price too."""
    lots = graph.shop.lots.copy()
    slack = (share * np.clip(lots["due"], 0, _SLACK_GROWS_FOR) * (lots["due"] < graph.shop.horizon)).round()
    lots["due"] -= slack.astype(np.int64)
    lots["spread"] = _SPREAD_PER_SLACK * slack
    return replace(graph, shop=graph.shop._replace(lots=lots))


def with_noise(graph: Graph, share: float) -> Graph:
    """For `search.robust`, whose futures show where slack is needed."""
    return replace(graph, noise=min(_NOISE_PER_SLACK * share, _MOST_NOISE))
