"""Aim ahead of the due times. On a floor that varies, an order that is planned just in time is late half the time."""

from dataclasses import replace

from lotwise_core.domain.lots import has_begun
from lotwise_core.domain.model import Order, Problem

# For a date that is far off, later plans can still make room.
_FURTHEST_SECONDS = 27 * 3600


def with_slack(problem: Problem, share: float) -> Problem:
    """For the search alone: each due time comes sooner by this share of the time until then."""

    # The earliest start can follow from the due time, and must stay where it is.
    ahead = problem.build_ahead_seconds is not None
    releases = {lot.order.id: lot.release for lot in problem.lots} if ahead else {}

    def sooner(order: Order) -> Order:
        if order.due is None or order.due <= problem.start:
            return order
        slack = round(share * min(order.due - problem.start, _FURTHEST_SECONDS))
        if ahead and has_begun(order):
            return order  # Its lots may differ in that.
        return replace(order, due=order.due - slack, release=releases.get(order.id, order.release))

    return replace(problem, orders=tuple(map(sooner, problem.orders))) if share else problem
