"""How good a schedule is."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, fsum

from lotwise_core import limits
from lotwise_core.domain.flow import flow_of
from lotwise_core.domain.model import Line, Problem
from lotwise_core.domain.schedule import (
    Operation,
    Schedule,
    batches,
    line_ends,
    machine_queues,
    machine_runs,
    with_proposals_of,
)
from lotwise_core.messages import Message

HOUR = 3600
# A pin's time outranks any tardiness: each second of delay counts as this many of the heaviest order's.
PIN_URGENCY = 1000
# Not nothing, or the later days of a plan would change with each replan for no gain.
FAR_MOVE_SHARE = 0.01
# What a second of a due buffer is worth beside a second late: so little that it only decides among equals.
BUFFER_SHARE = 1e-6
_SPARE_BUFFER = 0.1


@dataclass(frozen=True, slots=True)
class Kpis:
    """The last four say how work flows. A version that was stored without them has None."""

    weighted_tardiness_hours: float
    oem_tardiness_hours: float
    as_tardiness_hours: float
    late_orders: int
    makespan_hours: float
    setup_hours: float
    work_in_progress: float | None = None
    mean_flow_hours: float | None = None
    mean_days_early: float | None = None
    mean_start_hours: float | None = None


@dataclass(frozen=True, slots=True)
class LateOrder:
    order: Line
    end: int
    seconds: int


def late_orders(problem: Problem, schedule: Schedule) -> list[LateOrder]:
    """The orders and sales lines that end after they are due, the most costly first."""
    return late_by(problem, line_ends(problem, schedule))


def late_by(problem: Problem, ends: dict[str, int]) -> list[LateOrder]:
    late = [
        LateOrder(order, ends[order.id], ends[order.id] - order.due)
        for order in problem.line_by_id.values()
        if order.due is not None and ends.get(order.id, order.due) > order.due
    ]
    return sorted(late, key=lambda each: -each.seconds * problem.weight(each.order))


def setup_times(problem: Problem, schedule: Schedule) -> dict[Operation, int]:
    """The working seconds of setup and mounting before each operation. A batch's are its first operation's."""
    return dict.fromkeys(schedule.operations, 0) | dict(_setups(problem, schedule))


def _setups(problem: Problem, schedule: Schedule) -> Iterator[tuple[Operation, int]]:
    for name, queue in machine_queues(problem, schedule).items():
        machine = problem.machine_by_id[name]
        before = None
        for run in ([each] for each in queue) if machine.batch_quantity is None else batches(queue):
            first, tasks = run[0], [problem.task_by_id[each.id] for each in run]
            if not tasks[0].is_running:
                tool = None if first.tool_kept else tasks[0].step.tool
                mounting = problem.tool_by_id[tool].mount_seconds if tool else 0
                yield first, problem.changeover(name, before, tasks) + mounting
            before = tasks[0]


def measure(problem: Problem, schedule: Schedule) -> Kpis:
    problem = with_proposals_of(problem, schedule)
    ends = line_ends(problem, schedule)
    late = late_by(problem, ends)
    by_priority: Counter[str] = Counter()
    for each in late:
        by_priority[each.order.priority] += each.seconds
    flow, makespan = flow_of(problem, schedule, ends), _makespan(problem, ends)
    return Kpis(
        weighted_tardiness_hours=_weighted_seconds(problem, late) / HOUR,
        oem_tardiness_hours=by_priority["OEM"] / HOUR,
        as_tardiness_hours=by_priority["AS"] / HOUR,
        late_orders=len(late),
        makespan_hours=makespan / HOUR,
        setup_hours=sum(seconds for _, seconds in _setups(problem, schedule)) / HOUR,
        work_in_progress=sum(flow.flow_times) / max(1, makespan),
        mean_flow_hours=_mean(flow.flow_times) / HOUR,
        mean_days_early=_mean(flow.earliness) / limits.DAY,
        mean_start_hours=_mean([op.start - problem.start for op in schedule.operations]) / HOUR,
    )


def moved_operations(problem: Problem, schedule: Schedule) -> list[Operation]:
    """Operations that left their machine in the baseline, or were overtaken on it. New ones are not moved."""
    if problem.baseline is None:
        return []
    before = {was.id: (was.machine, rank) for rank, was in enumerate(problem.baseline.operations)}
    moved = []
    for machine, runs in machine_runs(problem, schedule).items():
        furthest = -1
        for run in runs:
            passed = furthest  # Lots in one batch do not overtake each other.
            for operation in run:
                if operation.id in before:
                    old_machine, rank = before[operation.id]
                    if old_machine != machine or (rank < passed and machine not in problem.unlimited_machines):
                        moved.append(operation)
                    else:
                        furthest = max(furthest, rank)
    return moved


def overlong_waits(problem: Problem, schedule: Schedule) -> dict[Operation, int]:
    """The operations that begin too long after a running or finished step, with the seconds by which they do."""
    lots = [lot for lot in problem.lots if lot.has_begun] if problem.has_longest_waits else []
    placed, found = {op.id: op for op in schedule.operations} if lots else {}, {}
    for lot in lots:
        latest = [task.latest for task in lot.tasks]
        for before, after in lot.arcs:
            if (task := lot.tasks[before]).is_running and task.max_wait is not None and not lot.tasks[after].has_begun:
                at, known = placed[task.id].end + task.max_wait, latest[after]
                latest[after] = at if known is None else min(at, known)
        for task, at_most in zip(lot.tasks, latest, strict=True):
            if at_most is not None and placed[task.id].start > at_most:
                found[placed[task.id]] = placed[task.id].start - at_most
    return found


def overlong_notes(problem: Problem, schedule: Schedule) -> list[Message]:
    return [
        Message("solving.overlong_wait", operation=str(op.id), minutes=ceil(seconds / 60))
        for op, seconds in overlong_waits(problem, schedule).items()
    ]


def pin_weight(problem: Problem) -> float:
    """What a second of delay to a pinned start costs, or of a wait beyond its longest."""
    return PIN_URGENCY * (max(map(problem.weight, problem.line_by_id.values()), default=0.0) or 1.0)


def objective(problem: Problem, schedule: Schedule) -> tuple[float, int, int]:
    """What Lotwise minimises: cost, then makespan, then setup time, all in seconds.

    The cost is the weighted seconds late, with the prices of setups, moves, delayed pins and overlong waits.
    Just in time, it also has a trifle for each second of buffer that is lacking, and later starts stand for makespan.
    """
    ends, setups = line_ends(problem, schedule), sum(seconds for _, seconds in _setups(problem, schedule))
    cost = _weighted_seconds(problem, late_by(problem, ends)) + problem.setup_weight * setups
    if baseline := problem.baseline:
        far = {was.id for was in baseline.operations if baseline.is_far(was)}
        moves = fsum(FAR_MOVE_SHARE if op.id in far else 1 for op in moved_operations(problem, schedule))
        cost += baseline.move_penalty_hours * HOUR * moves
    if pinned := {pin.id: pin.start for pin in problem.pins if pin.start is not None}:
        cost += pin_weight(problem) * sum(op.start - pinned.get(op.id, op.start) for op in schedule.operations)
    if overlong := overlong_waits(problem, schedule):
        cost += pin_weight(problem) * sum(overlong.values())
    if (buffer := problem.due_buffer_seconds) is not None:
        dated = [(line, line.due) for line in problem.line_by_id.values() if line.due is not None and line.id in ends]
        lacking = fsum(problem.weight(line) * max(0, buffer + min(0, ends[line.id] - due)) for line, due in dated)
        return (
            rounded(cost + BUFFER_SHARE * lacking),
            sum(problem.start - op.start for op in schedule.operations),
            setups,
        )
    return rounded(cost), _makespan(problem, ends), setups


def prices_moves(problem: Problem) -> bool:
    """Whether it costs anything to leave an earlier schedule, as in a replan."""
    return bool(problem.baseline and problem.baseline.move_penalty_hours)


def spare_buffer(problem: Problem) -> float:
    """What a replan gives up rather than retime the release: the cost of a tenth of all lines' buffers."""
    if not (prices_moves(problem) and problem.due_buffer_seconds):
        return 0.0
    weights = fsum(problem.weight(line) for line in problem.line_by_id.values() if line.due is not None)
    return _SPARE_BUFFER * BUFFER_SHARE * problem.due_buffer_seconds * weights


def rounded(cost: float) -> float:
    """Weights such as 0.1 are inexact, and equal costs must tie for makespan to decide."""
    return float(f"{cost:.13g}")


def _mean(seconds: list[int]) -> float:
    return sum(seconds) / max(1, len(seconds))


def _weighted_seconds(problem: Problem, late: list[LateOrder]) -> float:
    return fsum(each.seconds * problem.weight(each.order) for each in late)


def _makespan(problem: Problem, ends: dict[str, int]) -> int:
    made = (end for name, end in ends.items() if name not in problem.demand_by_id)
    return max(made, default=problem.start) - problem.start
