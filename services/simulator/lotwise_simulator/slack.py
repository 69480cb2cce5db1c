"""Allow for a floor that varies, where an order that is planned just in time is late half the time.

The search works on a graph with other prices of lateness. Its times are the stated ones, but for `with_paces`.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import ceil
from typing import TypeVar

import numpy as np

from lotwise_core.domain.model import Order, Problem, Running, StepProgress
from lotwise_simulator.graph import Graph

# For a date that is far off, later plans can still make room.
_FURTHEST_SECONDS = 27 * 3600
_SPREAD_PER_SLACK = 2
_NOISE_PER_SLACK = 2.5
_MOST_NOISE = 1.0

_Work = TypeVar("_Work", Running, StepProgress)


def with_slack(graph: Graph, share: float) -> Graph:
    """Due times come sooner by this share of the time until them, and an end that is close to one has a price too."""
    lots = graph.shop.lots.copy()
    slack = (share * np.clip(lots["due"], 0, _FURTHEST_SECONDS) * (lots["due"] < graph.shop.horizon)).round()
    lots["due"] -= slack.astype(np.int64)
    lots["spread"] = _SPREAD_PER_SLACK * slack
    return replace(graph, shop=graph.shop._replace(lots=lots))


def with_noise(graph: Graph, share: float) -> Graph:
    """For `search.robust`. Its futures show where slack is needed, so half as much is given to all orders alike."""
    return replace(with_slack(graph, share / 2), noise=min(_NOISE_PER_SLACK * share, _MOST_NOISE))


def with_paces(problem: Problem, paces: Mapping[str, float]) -> Problem:
    """With the remainder of each running operation times its machine's pace."""

    def paced(work: _Work) -> _Work:
        if work.machine is None or work.remaining_seconds is None:
            return work
        return replace(work, remaining_seconds=ceil(work.remaining_seconds * paces.get(work.machine, 1)))

    def paced_order(order: Order) -> Order:
        return replace(
            order, running=order.running and paced(order.running), progress=tuple(map(paced, order.progress))
        )

    return replace(problem, orders=tuple(map(paced_order, problem.orders)))
