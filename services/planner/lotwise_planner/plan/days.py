"""Cut a workload's time into production days, and state it as the stage-1 model."""

from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass
from datetime import date, time, timedelta
from itertools import pairwise

from lotwise_core import limits
from lotwise_core.domain.calendars import working_times
from lotwise_core.domain.instants import local_date, local_instant
from lotwise_core.domain.lots import Lot
from lotwise_core.domain.model import Problem
from lotwise_core.domain.workload import Workload
from lotwise_core.solving.load_plan import PlanOptions
from lotwise_planner.plan.day_model import DayLot, DayModel, DayVisit


@dataclass(frozen=True)
class ProductionDays:
    """Days that turn when the plant's earliest shift starts, so a night shift stays with the day it starts on.

    Day `d` lasts from `turns[d]` to `turns[d + 1]`.
    """

    first: date
    turns: list[int]

    @classmethod
    def covering(cls, problem: Problem, until: int) -> "ProductionDays":
        in_use = {machine.calendar for machine in problem.machine_by_id.values()}
        starts = (shift.start for calendar in problem.calendars if calendar.id in in_use for shift in calendar.shifts)
        clock = min(starts, default=time(0))
        first = local_date(problem.start, problem.zone)
        if local_instant(first, clock, problem.zone) > problem.start:
            first -= timedelta(days=1)
        count = (until - problem.start) // limits.DAY + 3
        return cls(first, [local_instant(first + timedelta(days=day), clock, problem.zone) for day in range(count)])

    def day_of(self, instant: int) -> int:
        """The day of an instant; outside the days that are covered, days count as 24 hours."""
        if instant < self.turns[0]:
            return (instant - self.turns[0]) // limits.DAY
        return bisect_right(self.turns, instant) - 1 + max(0, instant - self.turns[-1]) // limits.DAY


def day_model(workload: Workload, options: PlanOptions, days: ProductionDays) -> DayModel:
    """Machines are numbered in the order of `Problem.machine_by_id`."""
    problem = workload.problem
    number = {machine: index for index, machine in enumerate(problem.machine_by_id)}
    working = working_times(problem, days.turns[-1])
    worked = {
        clock: [end - start for start, end in pairwise(map(clock.worked_by, days.turns))]
        for clock in set(working.values())
    }
    loadable = {clock: [int(options.rho * seconds) for seconds in daily] for clock, daily in worked.items()}
    not_before = {(held.order, held.stage): held.start for held in (*problem.pins, *problem.frozen) if held.start}
    frozen = Counter(held.order for held in problem.frozen)
    last_day = len(days.turns) - 2

    def day_lot(lot: Lot) -> DayLot:
        order, release_day = lot.order, min(days.day_of(lot.release), last_day)
        visits = []
        for visit in lot.tasks:
            held_until = not_before.get((order.id, visit.stage), 0)
            first_day = min(days.day_of(held_until), last_day) if held_until > lot.release else release_day
            visits.append(DayVisit({number[machine]: need for machine, need in visit.seconds.items()}, first_day))
        return DayLot(
            weight=_weight(lot, options.alpha),
            # A lot that is due at the very turn of the day must be done in the day before.
            due_day=None if order.due is None else days.day_of(order.due - 1),
            release_day=release_day,
            first_seconds=max(0, days.turns[release_day + 1] - lot.release),
            visits=tuple(visits),
            held=frozen[order.id] + bool(order.running),
        )

    return DayModel(
        lots=tuple(map(day_lot, workload.lots)),
        stages=tuple(tuple(number[machine.id] for machine in stage.machines) for stage in problem.stages),
        capacity=tuple(loadable[working[machine]] for machine in number),
        day_seconds=[max(daily) for daily in zip(*worked.values(), strict=True)],
        stage_gap=int(options.day_per_stage),
    )


def _weight(lot: Lot, alpha: float | None) -> float:
    if alpha is None:
        return lot.weight
    return alpha if lot.order.priority == "OEM" else 1 - alpha
