"""Fit one more lot into a schedule, in the slack that the other orders have.

The other operations keep their machines and sequences, and may only slip. A backward pass finds how late each
may start. Then a beam search takes the new lot through the stages, to the places where the next one still can.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from lotwise_core import limits
from lotwise_core.domain.calendars import working_times
from lotwise_core.domain.lots import Task
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Operation, Schedule, machine_queues, order_ends
from lotwise_core.domain.workload import workload_of

# The earliest place at one stage can use up slack that a later stage needs more, so several are followed.
_BEAM = 16
_PLACES_PER_MACHINE = 4


@dataclass(frozen=True, slots=True)
class _Partial:
    """The stages so far, with the new lot in them, and when each lot leaves the last of them."""

    operations: tuple[Operation, ...]
    ready: dict[str, int]


@dataclass(frozen=True, slots=True)
class _Place:
    partial: _Partial
    position: int
    operation: Operation


def insert_last_order(problem: Problem, schedule: Schedule, deadlines: Mapping[str, int]) -> list[Schedule]:
    """Schedules with the problem's last order added, the earliest first, in which no order passes its deadline.

    The last of them puts the new lot behind all others, and changes nothing else.
    """
    inserter = _Inserter(problem, schedule, deadlines)
    return [*inserter.schedules(overtake=True), *inserter.schedules(overtake=False)[:1]]


class _Inserter:
    def __init__(self, problem: Problem, schedule: Schedule, deadlines: Mapping[str, int]) -> None:
        workload = workload_of(problem)
        busy = max(order_ends(problem, schedule).values(), default=problem.start) - problem.start
        self._horizon = min(workload.horizon + busy, problem.start + limits.HORIZON_SECONDS)
        self._problem = problem
        self._new = workload.lots[-1]
        self._working = working_times(problem, self._horizon)
        self._families = {lot.order.id: lot.tasks[0].family for lot in workload.lots}
        self._releases = {lot.order.id: lot.release for lot in workload.lots}
        self._running = {(order.id, order.running.stage) for order in problem.orders if order.running}
        self._queues = defaultdict(list, machine_queues(problem, schedule))
        self._held = Counter(held.machine for held in problem.frozen)
        self._held.update(order.running.machine for order in problem.orders if order.running)
        self._latest_starts = self._find_latest_starts(deadlines)

    def schedules(self, *, overtake: bool) -> list[Schedule]:
        visits = {visit.stage: visit for visit in self._new.tasks}
        beam = [_Partial((), self._releases)]
        for stage in self._problem.stages:
            if stage.id in visits:
                places = [place for partial in beam for place in self._places(partial, visits[stage.id], overtake)]
                places.sort(key=lambda place: place.operation.end)
                beam = [self._advance(place.partial, stage.id, place) for place in places[: _BEAM if overtake else 1]]
            else:
                beam = [self._advance(partial, stage.id, None) for partial in beam]
        return [Schedule(partial.operations) for partial in beam]

    def _find_latest_starts(self, deadlines: Mapping[str, int]) -> dict[tuple[str, str], int]:
        pinned = {(pin.order, pin.stage) for pin in self._problem.pins if pin.start is not None}
        must_leave = dict(deadlines)
        latest = {}
        for stage in reversed(self._problem.stages):
            for machine in stage.machines:
                queue, must_free = self._queues[machine.id], self._horizon
                for position, operation in reversed(list(enumerate(queue))):
                    order, key = operation.order, (operation.order, stage.id)
                    end = min(must_free, must_leave.get(order, must_free))
                    start = self._count_back(machine.id, end, self._seconds(operation))
                    latest[key] = operation.start if key in pinned else start
                    setup = self._setup(operation, queue[position - 1] if position else None)
                    must_free = self._count_back(machine.id, latest[key], setup)
                    must_leave[order] = latest[key] if stage.setup_ahead else must_free
        return latest

    def _places(self, partial: _Partial, visit: Task, overtake: bool) -> Iterator[_Place]:
        order, ready = self._new.order.id, partial.ready[self._new.order.id]
        for machine, seconds in visit.seconds.items():
            queue = self._slipped(self._queues[machine], None, partial.ready)
            blank = Operation(
                order, visit.stage, machine, self._problem.start, self._problem.start, self._problem.start
            )
            found = 0
            for position in range(self._held[machine] if overtake else len(queue), len(queue) + 1):
                following = queue[position] if position < len(queue) else None
                if following and self._latest_starts[following.order, visit.stage] < ready:
                    continue
                operation = self._timed(blank, seconds, queue[position - 1] if position else None, ready)
                if operation is None or found == _PLACES_PER_MACHINE:
                    break
                if following is None or self._can_follow(following, operation, partial.ready[following.order]):
                    found += 1
                    yield _Place(partial, position, operation)

    def _can_follow(self, operation: Operation, previous: Operation, ready: int) -> bool:
        slipped = self._timed(operation, self._seconds(operation), previous, ready)
        return slipped is not None and slipped.start <= self._latest_starts[operation.order, operation.stage]

    def _advance(self, partial: _Partial, stage: str, place: _Place | None) -> _Partial:
        operations: list[Operation] = []
        for machine in self._problem.stage_by_id[stage].machines:
            queue = self._queues[machine.id]
            if place and place.operation.machine == machine.id:
                operations += [*self._slipped(queue[: place.position], None, partial.ready), place.operation]
                operations += self._slipped(queue[place.position :], place.operation, partial.ready)
            else:
                operations += self._slipped(queue, None, partial.ready)
        ready = partial.ready | {operation.order: operation.end for operation in operations}
        return _Partial((*partial.operations, *operations), ready)

    def _slipped(self, queue: list[Operation], new: Operation | None, ready: Mapping[str, int]) -> list[Operation]:
        """A machine's operations, each as much later as its lot's arrival and the one before it demand."""
        slipped: list[Operation] = []
        previous, disturbed = new, new is not None
        for operation in queue:
            timed: Operation | None = operation
            if disturbed or ready[operation.order] > operation.setup_start:
                timed = self._timed(operation, self._seconds(operation), previous, ready[operation.order])
            assert timed is not None, "an operation that starts by its latest start ends within the horizon"
            previous, disturbed = timed, timed.end != operation.end
            slipped.append(timed)
        return slipped

    def _timed(self, operation: Operation, seconds: int, previous: Operation | None, ready: int) -> Operation | None:
        """The operation as early as it can be, but no earlier than it was. None if working time runs out."""
        working, setup = self._working[operation.machine], self._setup(operation, previous)
        free = max(operation.setup_start, previous.end if previous else 0)
        if not self._problem.stage_by_id[operation.stage].setup_ahead:
            free = max(free, ready)
        if (set_up := working.finish(free, setup)) is None:
            return None
        if (end := working.finish(max(set_up, ready, operation.start), seconds)) is None:
            return None
        start = self._count_back(operation.machine, end, seconds)
        setup_start = self._count_back(operation.machine, set_up, setup) if setup else start
        return Operation(operation.order, operation.stage, operation.machine, setup_start, start, end)

    def _count_back(self, machine: str, end: int, seconds: int) -> int:
        """The last moment at which work can begin and be done by `end`."""
        if seconds == 0:
            return end
        working = self._working[machine]
        first_second_done = working.finish(self._problem.start, working.worked_by(end) - seconds + 1)
        assert first_second_done is not None
        return first_second_done - 1

    def _seconds(self, operation: Operation) -> int:
        return self._working[operation.machine].worked(operation.start, operation.end)

    def _setup(self, operation: Operation, previous: Operation | None) -> int:
        if (operation.order, operation.stage) in self._running:
            return 0
        machine = self._problem.machine_by_id[operation.machine]
        family = self._families[previous.order] if previous else machine.initial_family
        return self._problem.setup_seconds(machine.id, family, self._families[operation.order])
