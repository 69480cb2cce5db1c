"""The problem as it is likely to be, for the search in sampled futures."""

from collections.abc import Mapping
from dataclasses import replace
from math import ceil
from typing import TypeVar

from lotwise_core.domain.model import Machine, Order, Problem, Running, StepProgress
from lotwise_core.solving.ports import SearchOptions

_Work = TypeVar("_Work", Running, StepProgress)


def as_expected(problem: Problem, options: SearchOptions) -> Problem:
    """See `SearchOptions` for what may be expected."""

    def expected(machine: Machine) -> Machine:
        return _up_at(machine, problem.start, options.back_at[machine.id]) if machine.id in options.back_at else machine

    stages = tuple(replace(stage, machines=tuple(map(expected, stage.machines))) for stage in problem.stages)
    return _with_paces(replace(problem, stages=stages), options.paces)


def _up_at(machine: Machine, now: int, at: int) -> Machine:
    spans = (replace(span, end=min(span.end, at)) if span.start <= now else span for span in machine.downtime)
    return replace(machine, downtime=tuple(span for span in spans if span.start < span.end))


def _with_paces(problem: Problem, paces: Mapping[str, float]) -> Problem:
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
