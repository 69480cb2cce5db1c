"""Check a schedule against every rule of its problem.

It works out working time for itself, in another way than `calendars`, so that a timing mistake
in the solvers cannot pass by being made twice.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta

from lotwise_core import limits
from lotwise_core.domain.instants import format_instant
from lotwise_core.domain.model import Machine, Order, Problem, Step
from lotwise_core.domain.schedule import Operation, Schedule, machine_queues
from lotwise_core.errors import BrokenScheduleError

_Placed = dict[tuple[str, str], Operation]


def find_faults(problem: Problem, schedule: Schedule) -> list[str]:
    """Every broken rule, each naming its order and stage. Empty when the schedule can be run."""
    latest = max((operation.end for operation in schedule.operations), default=problem.start)
    meters = _Meters(problem, min(latest, problem.start + limits.HORIZON_SECONDS))
    placed = {(operation.order, operation.stage): operation for operation in schedule.operations}
    counts = Counter((operation.order, operation.stage) for operation in schedule.operations)
    faults = [_fault(placed[key], f"is scheduled {count} times") for key, count in counts.items() if count > 1]
    wanted: _Placed = {}
    for order in problem.orders:
        faults += _route_faults(problem, order, placed, wanted, meters)
    faults += [_fault(operation, "is not in the problem") for key, operation in placed.items() if key not in wanted]
    known = Schedule(tuple(op for op in wanted.values() if op.machine in problem.machine_by_id))
    queues = machine_queues(problem, known)
    for machine, queue in queues.items():
        faults += _queue_faults(problem, problem.machine_by_id[machine], queue, meters)
    return [*faults, *_commitment_faults(problem, wanted, queues)]


def require_valid(problem: Problem, schedule: Schedule) -> None:
    """Stop a schedule of our own making that breaks a rule."""
    if faults := find_faults(problem, schedule):
        raise BrokenScheduleError(f"Lotwise made a schedule with {len(faults)} faults: " + "; ".join(faults[:5]))


class _Meters:
    """Working seconds per machine, found by sweeping over the moments at which something opens or closes."""

    def __init__(self, problem: Problem, until: int) -> None:
        self._problem = problem
        self._until = max(until, problem.start) + 1
        self._shifts: dict[str | None, list[tuple[int, int]]] = {None: [(problem.start, self._until)]}
        self._sweeps: dict[str, tuple[list[int], list[int], list[bool]]] = {}

    def worked(self, machine: str, start: int, end: int) -> int:
        if machine not in self._sweeps:
            self._sweeps[machine] = self._sweep(self._problem.machine_by_id[machine])
        moments, totals, working = self._sweeps[machine]

        def reading(instant: int) -> int:
            index = bisect_right(moments, instant) - 1
            return 0 if index < 0 else totals[index] + working[index] * (instant - moments[index])

        return reading(end) - reading(start)

    def _sweep(self, machine: Machine) -> tuple[list[int], list[int], list[bool]]:
        spans = [(start, end, 1, 0) for start, end in self._shifts_of(machine.calendar)]
        spans += [(span.start, span.end, 1, 0) for span in machine.overtime]
        spans += [(span.start, span.end, 0, 1) for span in machine.downtime]
        changes = sorted(
            change
            for start, end, opens, stops in spans
            if start < end
            for change in ((start, opens, stops), (end, -opens, -stops))
        )
        moments: list[int] = []
        totals: list[int] = []
        working: list[bool] = []
        open_count = stop_count = 0
        for moment, opens, stops in changes:
            totals.append(totals[-1] + working[-1] * (moment - moments[-1]) if moments else 0)
            open_count, stop_count = open_count + opens, stop_count + stops
            moments.append(moment)
            working.append(open_count > 0 and stop_count == 0)
        return moments, totals, working

    def _shifts_of(self, calendar_id: str | None) -> list[tuple[int, int]]:
        if calendar_id is not None and calendar_id not in self._shifts:
            calendar, zone = self._problem.calendar_by_id[calendar_id], self._problem.zone
            closed = set(calendar.holidays)
            spans = self._shifts[calendar_id] = []
            day = datetime.fromtimestamp(self._problem.start, zone).date() - timedelta(days=2)
            while day <= datetime.fromtimestamp(self._until, zone).date():
                weekday = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")[day.weekday()]
                for shift in calendar.shifts:
                    if weekday in shift.days and day not in closed:
                        start, end = (datetime.combine(day, clock, zone) for clock in (shift.start, shift.end))
                        if shift.end <= shift.start:
                            end += timedelta(days=1)
                        spans.append((int(start.timestamp()), int(end.timestamp())))
                day += timedelta(days=1)
        return self._shifts[calendar_id]


def _fault(operation: Operation, cause: str) -> str:
    return f"order {operation.order} at {operation.stage}: {cause}"


def _route_faults(problem: Problem, order: Order, placed: _Placed, wanted: _Placed, meters: _Meters) -> Iterator[str]:
    ready = problem.release(order)
    for step in problem.open_steps(order):
        operation = placed.get((order.id, step.stage))
        if operation is None:
            yield f"order {order.id} at {step.stage}: is missing"
            continue
        wanted[order.id, step.stage] = operation
        yield from (_fault(operation, cause) for cause in _timing_faults(problem, step, operation, ready, meters))
        ready = operation.end


def _timing_faults(problem: Problem, step: Step, operation: Operation, ready: int, meters: _Meters) -> Iterator[str]:
    order, machine = problem.order_by_id[operation.order], operation.machine
    if order.running and order.running.stage == step.stage:
        need = order.running.remaining_seconds if machine == order.running.machine else None
    else:
        need = next((option.duration(order.quantity) for option in step.options if option.machine == machine), None)
    if need is None:
        yield f"machine {machine} is not eligible"
        return
    if not problem.start <= operation.setup_start <= operation.start <= operation.end:
        yield "its times are out of order, or before the problem's start"
    if (operation.start if problem.stage_by_id[step.stage].setup_ahead else operation.setup_start) < ready:
        yield f"begins before the lot is there, at {format_instant(ready, problem.zone)}"
    if (got := meters.worked(machine, operation.start, operation.end)) != need:
        yield f"has {got} s of working time on {machine}, and needs {need} s"
    elif need and not all(meters.worked(machine, at, at + 1) for at in (operation.start, operation.end - 1)):
        yield f"starts or ends while {machine} is not working"


def _queue_faults(problem: Problem, machine: Machine, queue: list[Operation], meters: _Meters) -> Iterator[str]:
    family, previous = machine.initial_family, None
    for operation in queue:
        order = problem.order_by_id[operation.order]
        if previous and operation.setup_start < previous.end:
            yield _fault(operation, f"overlaps order {previous.order} on {machine.id}")
        if not (order.running and order.running.stage == operation.stage):
            need = problem.setup_seconds(machine.id, family, problem.family(order))
            if need and (got := meters.worked(machine.id, operation.setup_start, operation.start)) < need:
                yield _fault(operation, f"has {got} s for its setup on {machine.id}, and needs {need} s")
        family, previous = problem.family(order), operation


def _commitment_faults(problem: Problem, wanted: _Placed, queues: dict[str, list[Operation]]) -> Iterator[str]:
    for held in (*problem.frozen, *problem.pins):
        if operation := wanted.get((held.order, held.stage)):
            if operation.machine != held.machine:
                yield _fault(operation, f"is held to {held.machine}, but is on {operation.machine}")
            elif held.start is not None and operation.start < held.start:
                yield _fault(operation, f"starts before its held time, {format_instant(held.start, problem.zone)}")
    head = [(order.id, order.running.stage, order.running.machine) for order in problem.orders if order.running]
    head += [(held.order, held.stage, held.machine) for held in problem.frozen]
    taken: Counter[str] = Counter()
    for order_id, stage, machine in head:
        operation = wanted.get((order_id, stage))
        if operation and operation.machine == machine:
            if queues[machine][taken[machine]] != operation:
                yield _fault(operation, f"is running or frozen, but has lost its place on {machine}")
            taken[machine] += 1
