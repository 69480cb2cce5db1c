"""Cut a workload's time into production days, and state it as the stage-1 model."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from lotwise_core import limits
from lotwise_core.domain.calendars import crew_sizes, working_times
from lotwise_core.domain.lots import Lot
from lotwise_core.domain.model import Problem
from lotwise_core.domain.production_days import day_starts
from lotwise_core.domain.workload import Workload
from lotwise_core.solving.load_plan import PlanOptions
from lotwise_planner.batches import batch_machines, batch_share, sent_ahead
from lotwise_planner.plan.day_model import DayLot, DayModel, DayVisit
from lotwise_planner.plan.pegging import Links
from lotwise_planner.staffing import least_people, staffed_times


@dataclass(frozen=True)
class ProductionDays:
    """The plant's production days, by number.

    Day `d` lasts from `turns[d]` to `turns[d + 1]`.
    """

    first: date
    turns: list[int]

    @classmethod
    def covering(cls, problem: Problem, until: int) -> "ProductionDays":
        starts = day_starts(problem, until + 2 * limits.DAY)
        return cls(min(starts), list(starts.values()))

    def day_of(self, instant: int) -> int:
        """The day of an instant; outside the days that are covered, days count as 24 hours."""
        if instant < self.turns[0]:
            return (instant - self.turns[0]) // limits.DAY
        return bisect_right(self.turns, instant) - 1 + max(0, instant - self.turns[-1]) // limits.DAY


def day_model(workload: Workload, links: Links, options: PlanOptions, days: ProductionDays) -> DayModel:
    """Machines are numbered in the order of `Problem.machine_by_id`, and orders in that of `Problem.orders`."""
    problem = workload.problem
    number = {machine: index for index, machine in enumerate(problem.machine_by_id)}
    order_number = {order.id: index for index, order in enumerate(problem.orders)}
    sizes = {crew.id: crew_sizes(problem, crew, days.turns[-1]) for crew in problem.crews}
    operators = least_people(problem, workload.lots, "processing")
    working = staffed_times(working_times(problem, days.turns[-1]), operators, sizes)
    worked = {
        clock: [end - start for start, end in pairwise(map(clock.worked_by, days.turns))]
        for clock in set(working.values())
    }
    loadable = {clock: [int(options.rho * seconds) for seconds in daily] for clock, daily in worked.items()}
    ovens = batch_machines(problem)
    frozen = {held.id for held in problem.frozen}
    last_day = len(days.turns) - 2

    def day_visit(lot: Lot, position: int, release_day: int) -> DayVisit:
        task, sent = lot.tasks[position], sent_ahead(lot, position, ovens)
        not_before = links.not_before.get(task.id, 0)
        return DayVisit(
            seconds={number[machine]: need for machine, need in task.seconds.items()},
            first_day=min(days.day_of(not_before), last_day) if not_before > lot.release else release_day,
            shares={number[name]: batch_share(problem, task, name) for name in task.seconds if name in ovens},
            lead=1 if sent is None else float(sent / task.quantity),
            gap=max(int(options.day_per_stage), (task.step.wait_seconds + limits.DAY // 2) // limits.DAY),
            after=tuple(order_number[order] for order in links.after.get(task.id, ())),
        )

    def day_lot(lot: Lot) -> DayLot:
        order, release_day = lot.order, min(days.day_of(lot.release), last_day)
        return DayLot(
            order=order_number[order.id],
            weight=_weight(lot, options.alpha),
            # A lot that is due at the very turn of the day must be done in the day before.
            due_day=None if order.due is None else days.day_of(order.due - lot.tasks[-1].step.wait_seconds - 1),
            release_day=release_day,
            first_seconds=max(0, days.turns[release_day + 1] - lot.release),
            visits=tuple(day_visit(lot, position, release_day) for position in range(len(lot.tasks))),
            held=sum(task.is_running or task.id in frozen for task in lot.tasks),
        )

    return DayModel(
        lots=tuple(map(day_lot, workload.lots)),
        stages=tuple(tuple(number[machine.id] for machine in stage.machines) for stage in problem.stages),
        capacity=tuple(loadable[working[machine]] for machine in number),
        day_seconds=[max(daily) for daily in zip(*worked.values(), strict=True)],
    )


def _weight(lot: Lot, alpha: float | None) -> float:
    if alpha is None:
        return lot.weight
    return alpha if lot.order.priority == "OEM" else 1 - alpha
