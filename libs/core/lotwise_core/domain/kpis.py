"""How good a schedule is."""

from collections import Counter
from dataclasses import dataclass
from math import fsum

from lotwise_core.domain.model import Order, Problem
from lotwise_core.domain.schedule import Operation, Schedule, completions, machine_queues

HOUR = 3600
# A pin's time outranks any tardiness: each second of delay counts as this many of the heaviest order's.
PIN_URGENCY = 1000


@dataclass(frozen=True, slots=True)
class Kpis:
    weighted_tardiness_hours: float
    oem_tardiness_hours: float
    as_tardiness_hours: float
    late_orders: int
    makespan_hours: float
    setup_hours: float


@dataclass(frozen=True, slots=True)
class LateOrder:
    order: Order
    end: int
    seconds: int


def late_orders(problem: Problem, schedule: Schedule) -> list[LateOrder]:
    """The orders that end after they are due, the most costly first."""
    ends = completions(schedule)
    late = [
        LateOrder(order, ends[order.id], ends[order.id] - order.due)
        for order in problem.orders
        if order.due is not None and ends.get(order.id, order.due) > order.due
    ]
    return sorted(late, key=lambda each: -each.seconds * problem.weight(each.order))


def setup_times(problem: Problem, schedule: Schedule) -> dict[Operation, int]:
    """The working seconds of setup that each operation needs after the one before it on its machine."""
    seconds = {}
    for machine, queue in machine_queues(problem, schedule).items():
        family = problem.machine_by_id[machine].initial_family
        for operation in queue:
            order = problem.order_by_id[operation.order]
            running = order.running and order.running.stage == operation.stage
            seconds[operation] = 0 if running else problem.setup_seconds(machine, family, problem.family(order))
            family = problem.family(order)
    return seconds


def measure(problem: Problem, schedule: Schedule) -> Kpis:
    late = late_orders(problem, schedule)
    by_priority: Counter[str] = Counter()
    for each in late:
        by_priority[each.order.priority] += each.seconds
    return Kpis(
        weighted_tardiness_hours=_weighted_seconds(problem, late) / HOUR,
        oem_tardiness_hours=by_priority["OEM"] / HOUR,
        as_tardiness_hours=by_priority["AS"] / HOUR,
        late_orders=len(late),
        makespan_hours=_makespan(problem, schedule) / HOUR,
        setup_hours=sum(setup_times(problem, schedule).values()) / HOUR,
    )


def moved_operations(problem: Problem, schedule: Schedule) -> list[Operation]:
    """Operations that left their machine in the baseline, or were overtaken on it. New ones are not moved."""
    if problem.baseline is None:
        return []
    before = {(was.order, was.stage): (was.machine, rank) for rank, was in enumerate(problem.baseline.operations)}
    moved = []
    for machine, queue in machine_queues(problem, schedule).items():
        furthest = -1
        for operation in queue:
            if (operation.order, operation.stage) in before:
                old_machine, rank = before[operation.order, operation.stage]
                if old_machine != machine or rank < furthest:
                    moved.append(operation)
                else:
                    furthest = rank
    return moved


def pin_weight(problem: Problem) -> float:
    """What a second of delay to a pinned start costs."""
    return PIN_URGENCY * (max(map(problem.weight, problem.orders), default=0.0) or 1.0)


def objective(problem: Problem, schedule: Schedule) -> tuple[float, int]:
    """What Lotwise minimises: weighted seconds late, with the prices of moves and delayed pins; then makespan."""
    cost = _weighted_seconds(problem, late_orders(problem, schedule))
    if problem.baseline:
        cost += problem.baseline.move_penalty_hours * HOUR * len(moved_operations(problem, schedule))
    if pinned := {(pin.order, pin.stage): pin.start for pin in problem.pins if pin.start is not None}:
        delay = sum(op.start - pinned.get((op.order, op.stage), op.start) for op in schedule.operations)
        cost += pin_weight(problem) * delay
    return rounded(cost), _makespan(problem, schedule)


def rounded(cost: float) -> float:
    """Weights such as 0.1 are inexact, and equal costs must tie for makespan to decide."""
    return float(f"{cost:.13g}")


def _weighted_seconds(problem: Problem, late: list[LateOrder]) -> float:
    return fsum(each.seconds * problem.weight(each.order) for each in late)


def _makespan(problem: Problem, schedule: Schedule) -> int:
    return max((operation.end for operation in schedule.operations), default=problem.start) - problem.start
