"""A schedule as runs that can be moved, one at a time, to the last or first slot in which they disturb nobody."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import combinations, product
from operator import attrgetter
from typing import Literal, NamedTuple

from lotwise_core.domain.calendars import StaffedTimes, WorkingTime
from lotwise_core.domain.lots import OperationId, Task
from lotwise_core.domain.model import Need, Pool, Span
from lotwise_core.domain.schedule import Operation
from lotwise_core.domain.usage import Usage
from lotwise_simulator.just_in_time.bookings import Booking, Roster, take

_Phase = Literal["setup", "processing"]


class Setup(NamedTuple):
    """With its people, and the tool from then until processing starts."""

    start: int
    seconds: int
    bookings: list[Booking]
    tool_kept: bool


@dataclass(eq=False, slots=True)
class Run:
    """One operation, or a batch. If it `keeps_turn`, it stays on its machine and passes no other run that does.

    Its `regulars` are the people who had it in the last plan.
    """

    tasks: list[Task]
    machine: str
    setup: Setup
    start: int
    end: int
    work: list[Booking]
    regulars: tuple[str, ...] = ()
    keeps_turn: bool = False
    as_planned: list[Operation] = field(default_factory=list)  # until it changes
    pauses: list[Span] | None = None  # of its processing, until it moves

    @property
    def place(self) -> tuple[int, int]:
        return self.setup.start, self.end

    @property
    def people(self) -> list[str]:
        return list(dict.fromkeys(each.of.person for each in (*self.setup.bookings, *self.work) if each.of.person))


class Limits(NamedTuple):
    """Its lots are there at `ready`. It starts by `start`, ends by `end`, and has its `heads` done by their times.

    It moves only if it can start `after` a time. If it `may_leave`, it need not keep its turn for that.
    """

    ready: int
    start: int
    end: int
    heads: list[tuple[Decimal, int]]
    after: int = 0
    may_leave: bool = False


class _Move(NamedTuple):
    """A run in its new place, and the setups of those that then follow another run than they did."""

    run: Run
    setups: dict[Run, Setup]

    def books_twice(self) -> bool:
        """Each of its parts has found its people and tools with no thought of the others."""
        new = [setup.bookings for other, setup in self.setups.items() if setup.bookings is not other.setup.bookings]
        parts = combinations([[*self.run.setup.bookings, *self.run.work], *new], 2)
        return any(a.of is b.of and a.start < b.end and b.start < a.end for pair in parts for a, b in product(*pair))


# When a run's lots are there.
_Ready = Callable[[Run], int]
_PLACE = attrgetter("place")


class Floor:
    def __init__(self, usage: Usage, tasks: dict[OperationId, Task]) -> None:
        self._usage, self._problem, self._roster = usage, usage.problem, Roster(usage)
        self._staffed = StaffedTimes(usage.crew_sizes)
        self._hours: dict[tuple[str, tuple[Need, ...], _Phase], tuple[WorkingTime, dict[Pool, Decimal]]] = {}
        self._queues: dict[str, list[Run]] = {name: [] for name in self._problem.machine_by_id}
        self.runs: list[Run] = []
        for machine, runs in usage.runs.items():
            for place, operations in enumerate(runs):
                run = self._as_planned([tasks[op.id] for op in operations], operations[0], runs[place - 1][0].end)
                take([*run.setup.bookings, *run.work])
                run.as_planned = operations
                run.pauses = [each for each in operations[0].pauses if each.start >= run.start]
                self.runs.append(run)
                self._queues[machine] += [] if machine in self._problem.unlimited_machines else [run]

    def clock(self, task: Task, machine: str, phase: _Phase = "processing") -> tuple[WorkingTime, dict[Pool, Decimal]]:
        """When the machine works and the people for it are there, and who those are."""
        if (hours := self._hours.get(key := (machine, task.step.needs, phase))) is None:
            needs = self._problem.needs(task.step, machine, phase)
            hours = self._hours[key] = self._staffed.of(self._usage.working[machine], needs), needs
        return hours

    def put_off(self, run: Run, limits: Limits, ready_of: _Ready) -> bool:
        """Whether it has moved."""

        def latest(place: int, limits: Limits = limits) -> _Move | None:
            while (found := self._best(run, place, limits, ready_of)) and (
                late := self._too_late(run, found, ready_of)
            ):
                limits = limits._replace(end=found.run.end - late)
            return found

        return limits.end > max(run.end, limits.after) and self._move(run, latest)

    def bring_forward(self, run: Run, ready: int, opens: Mapping[str, int], ready_of: _Ready) -> bool:
        """Whether it has moved. A machine is free for it no sooner than it `opens`."""

        def earliest(place: int) -> _Move | None:
            closed = self._closing_up(run, place, ready_of)
            found = None if closed is None else self._earliest(run, ready, opens, ready_of)
            return found and found._replace(setups=(closed or {}) | found.setups)

        return self._move(run, earliest)

    def add(self, run: Run, ready: int, opens: Mapping[str, int], ready_of: _Ready) -> bool:
        """A new run, in the earliest slot. Whether there is one that ends before the run now does."""
        if found := self._earliest(run, ready, opens, ready_of):
            self.runs.append(run)
            self._enter(run, self._apply(run, found))
        return found is not None

    def _move(self, run: Run, find: Callable[[int], _Move | None]) -> bool:
        """`find` is given the place in its machine's queue from which the run has been taken."""
        queue = self._queues[run.machine]
        place = _index(queue, run)
        take([*run.setup.bookings, *run.work], -1)
        del queue[place : place + 1]
        # The run behind it holds their tool only for as long as this one stays where it is.
        lent = [
            each.setup.bookings[-1] for each in queue[place : place + 1] if each.setup.tool_kept and each.setup.bookings
        ]
        lent = [each for each in lent if not each.of.person and each.start == run.end]
        for each in lent:
            take([each], -1)
            queue[place].setup.bookings.remove(each)
        found = find(place)
        found = None if found is None or found.books_twice() else found
        for each in lent:
            take([each])
            queue[place].setup.bookings.append(each)
        self._enter(run, self._apply(run, found) if found else place)
        return found is not None

    def _apply(self, run: Run, move: _Move) -> int:
        """Gives the run's new place in its new machine's queue."""
        run.as_planned, run.pauses = [], None
        for other, setup in move.setups.items():
            other.as_planned = other.as_planned if setup is other.setup else []
            take(other.setup.bookings, -1)
            take(setup.bookings)
            other.setup = setup
        run.machine, run.setup, run.work = move.run.machine, move.run.setup, move.run.work
        run.start, run.end = move.run.start, move.run.end
        return bisect_right(self._queues[run.machine], run.place, key=_PLACE)

    def _enter(self, run: Run, place: int) -> None:
        take([*run.setup.bookings, *run.work])
        if run.machine not in self._problem.unlimited_machines:
            self._queues[run.machine].insert(place, run)

    def _closing_up(self, run: Run, place: int, ready_of: _Ready) -> dict[Run, Setup] | None:
        """The new setup of the run behind one that has left its place. None if it could not be set up without it."""
        queue = self._queues[run.machine]
        if place >= len(queue):
            return {}
        setup = self._behind(queue[place], queue[place - 1] if place else None, ready_of)
        return setup and {queue[place]: setup}

    def _earliest(self, run: Run, ready: int, opens: Mapping[str, int], ready_of: _Ready) -> _Move | None:
        """The latest slot that ends by a time is the earliest of all, for the first time that has one."""
        best = None
        for machine in run.tasks[0].seconds:
            since, by = max(ready, opens.get(machine, ready)), best.run.end if best else run.end

            def slot(end: int, machine: str = machine, since: int = since) -> _Move | None:
                return self._latest(run, machine, Limits(since, end, end, []), since - 1, ready_of)

            if (end := since + bisect_left(range(since, by), True, key=lambda end: slot(end) is not None)) < by:
                best = slot(end)
        return best

    def _best(self, run: Run, place: int, limits: Limits, ready_of: _Ready) -> _Move | None:
        """For a run that has been taken from its place in its machine's queue."""
        queue, best = self._queues[run.machine], None
        keeps_turn, after = run.keeps_turn and not limits.may_leave, max(run.start, limits.after)
        barrier = next((each for each in queue[place:] if each.keeps_turn), None) if keeps_turn else None
        if (closed := self._closing_up(run, place, ready_of)) is None:
            closed, barrier = {}, queue[place]
        if barrier:
            limits = limits._replace(end=min(limits.end, barrier.setup.start))
        stays = barrier or keeps_turn or self._is_oven(run.machine)
        others = (name for name in run.tasks[0].seconds if name != run.machine and not self._is_oven(name))
        for machine in (run.machine, *(() if stays else others)):
            best = self._latest(run, machine, limits, best.run.start if best else after, ready_of) or best
        return best and best._replace(setups=closed | best.setups)

    def _too_late(self, run: Run, move: _Move, ready_of: _Ready) -> int:
        """By how much a run would end too late for its own next step, whose setup the move has lengthened."""
        end, run.end, late = run.end, move.run.end, 0
        for other, setup in move.setups.items():
            if setup.start < other.setup.start and not self._problem.stage_by_id[other.tasks[0].stage].setup_ahead:
                late = max(late, ready_of(other) - setup.start)
        run.end = end
        return late

    def _latest(self, run: Run, machine: str, limits: Limits, after: int, ready_of: _Ready) -> _Move | None:
        """To a machine, if it can start there `after` a time."""
        task, queue = run.tasks[0], self._queues[machine]
        (clock, needs), seconds = self.clock(task, machine), max(each.seconds[machine] for each in run.tasks)
        starts = [limits.start, *(clock.begin(at, task.seconds_for(machine, part)) or 0 for part, at in limits.heads)]
        end = (
            limits.end
            if min(starts) >= limits.end
            else min(limits.end, clock.finish(min(starts), seconds) or limits.end)
        )
        while (start := clock.begin(end, seconds)) is not None and start > after:
            end, place = clock.finish(start, seconds) or end, bisect_left(queue, (end,), key=_PLACE)
            ahead, behind = queue[place - 1] if place else None, queue[place] if place < len(queue) else None
            if ahead and ahead.end > start:
                end = ahead.setup.start
                continue
            spans = clock.between(start, end)
            if task.step.unbroken and len(spans) > 1:
                end = spans[-1][0]
                continue
            moved = Run(run.tasks, machine, run.setup, start, end, [], run.regulars)
            if isinstance(obstacle := self._book(moved, ahead, limits.ready, needs), int):
                end = min(obstacle, end - 1)
            elif behind is None:
                return _Move(moved, {})
            elif (setup := self._behind(behind, moved, ready_of)) is None:
                end = self._room_for_setup(behind, moved)
            else:
                return _Move(moved, {behind: setup})
        return None

    def _book(self, run: Run, ahead: Run | None, ready: int, needs: dict[Pool, Decimal]) -> int | None:
        """Fill in a run's setup and work. Gives a time by which it would have to end, if something is in their way."""
        if isinstance(setup := self._set_up(run, ahead, ready, []), int):
            return setup
        run.setup, task = setup, run.tasks[0]
        spans = self.clock(task, run.machine)[0].between(run.start, run.end)
        if isinstance(work := self._roster.man(needs, spans, run.people, run.regulars), int):
            return work
        if task.step.tool and run.start < run.end:
            if (lacks := (tool := self._roster.tools[task.step.tool]).lacks_from(run.start, run.end, 1)) is not None:
                return lacks
            work.append(Booking(tool, run.start, run.end, 1))
        run.work = work
        return None

    def _set_up(self, run: Run, ahead: Run | None, ready: int, team: list[str]) -> Setup | int:
        """A setup that ends as the run starts; or else a time by which the run would have to end."""
        problem, task, name = self._problem, run.tasks[0], run.tasks[0].step.tool
        seconds, held = problem.changeover(run.machine, ahead.tasks[0] if ahead else None, run.tasks), None
        if name and ahead and ahead.tasks[0].step.tool == name:
            held = ahead.end if self._roster.tools[name].lacks_from(ahead.end, run.start, 1) is None else None
        seconds += problem.tool_by_id[name].mount_seconds if name and held is None else 0
        clock, needs = self.clock(task, run.machine, "setup")
        start = clock.begin(run.start, seconds)
        if start is None or (start < ready and not problem.stage_by_id[task.stage].setup_ahead):
            return 0
        if ahead and start < ahead.end:
            return ahead.setup.start
        if isinstance(bookings := self._roster.man(needs, clock.between(start, run.start), team, run.regulars), int):
            # The run may still cover that time: only its setup must be done by then.
            return (
                self.clock(task, run.machine)[0].finish(bookings, max(t.seconds[run.machine] for t in run.tasks)) or 0
            )
        if name and (since := start if held is None else held) < run.start:
            if (lacks := self._roster.tools[name].lacks_from(since, run.start, 1)) is not None:
                return lacks
            bookings.append(Booking(self._roster.tools[name], since, run.start, 1))
        return Setup(start, seconds, bookings, held is not None)

    def _behind(self, run: Run, ahead: Run | None, ready_of: _Ready) -> Setup | None:
        """The setup of a run that keeps its start, and now follows another. None if there is no room for it."""
        changeover = self._problem.changeover(run.machine, ahead.tasks[0] if ahead else None, run.tasks)
        has_tool = run.tasks[0].step.tool is not None
        if changeover == run.setup.seconds and not has_tool:
            return run.setup
        take(run.setup.bookings, -1)
        setup = self._set_up(run, ahead, min(run.setup.start, ready_of(run)), run.people)
        take(run.setup.bookings)
        if isinstance(setup, int):
            return None if has_tool or changeover > run.setup.seconds else run.setup._replace(seconds=changeover)
        return setup

    def _room_for_setup(self, run: Run, ahead: Run) -> int:
        """When the run ahead would have to end."""
        tool = run.tasks[0].step.tool
        seconds = self._problem.changeover(run.machine, ahead.tasks[0], run.tasks)
        seconds += self._problem.tool_by_id[tool].mount_seconds if tool and tool != ahead.tasks[0].step.tool else 0
        begins = self.clock(run.tasks[0], run.machine, "setup")[0].begin(run.start, seconds) or 0
        queue = self._queues[run.machine]
        place = _index(queue, run)
        # If time was not what it lacked, no other place in this gap will do.
        return begins if begins < ahead.end else min(ahead.end - 1, queue[place - 1].setup.start) if place else 0

    def _is_oven(self, machine: str) -> bool:
        return self._problem.machine_by_id[machine].batch_quantity is not None

    def _as_planned(self, tasks: list[Task], op: Operation, end_of_last: int) -> Run:
        usage, roster, task = self._usage, self._roster, tasks[0]

        def bookings(phase: _Phase) -> list[Booking]:
            found, needs = [], self.clock(task, op.machine, phase)[1]
            for start, end in (usage.setup_spans if phase == "setup" else usage.work_spans)(op) if needs else ():
                for pool, count in needs.items():
                    found += [] if pool.is_skill else [Booking(roster.crews[pool], start, end, float(count))]
                    found += [
                        Booking(
                            roster.people[each.person],
                            max(start, each.start),
                            min(end, each.end),
                            min(1, float(count)),
                            pool.name,
                        )
                        for each in op.assignments
                        if pool == Pool(each.skill, True) and each.start < end and start < each.end
                    ]
            since = end_of_last if op.tool_kept else op.setup_start
            start, end = (since, op.start) if phase == "setup" else (op.start, op.end)
            return found + ([Booking(roster.tools[task.step.tool], start, end, 1)] if task.step.tool else [])

        setup = Setup(op.setup_start, usage.setup_seconds(op), bookings("setup"), op.tool_kept)
        return Run(tasks, op.machine, setup, op.start, op.end, bookings("processing"))


def _index(queue: list[Run], run: Run) -> int:
    """On an unlimited machine, whose queue is empty, it is 0."""
    return queue.index(run, bisect_left(queue, run.place, key=_PLACE)) if queue else 0
