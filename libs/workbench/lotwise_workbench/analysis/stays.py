"""A lot's time at each step of its route, with every second given to one cause."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from heapq import nlargest
from typing import Literal

from lotwise_core.domain.calendars import Window, WorkingTime, working_times
from lotwise_core.domain.fields import Instant
from lotwise_core.domain.lots import Lot, OperationId
from lotwise_core.domain.schedule import Operation
from lotwise_core.domain.usage import Usage

Obstacle = Literal["order", "material", "tool", "crew", "batch", "unbroken"]
_Named = tuple[Obstacle, str]
# In an overloaded plant, listing them all would grow with the square of the orders.
_LOTS_LISTED = 50


@dataclass(frozen=True, slots=True)
class Ahead:
    """A lot that had the machine for this much of the wait. A batch goes by its first lot."""

    order: str
    seconds: int
    lot: int = 1


@dataclass(frozen=True, slots=True)
class WaitedFor:
    """`name` is the order, material, tool or crew; for a batch, the order that joins it last; else the step."""

    kind: Obstacle
    name: str
    seconds: int


@dataclass(frozen=True, slots=True)
class Stay:
    """A lot's time at one step, from `arrival` to `end`: queue + blocked + setup + off-shift + processing.

    It arrives with its last pieces, so an overlap counts at the step before. After `end` it waits `wait_seconds`.
    The queue is working time: behind other lots, or `held_seconds` while the machine was free.
    `waited_for` splits the blocked time, the longest first.
    `downtime_seconds` is the part of the off-shift time in which the machine should have been working.
    Of the `lots_ahead`, `behind` lists up to 50, the longest first.
    """

    stage: str
    step: str
    machine: str
    arrival: Instant
    end: Instant
    queue_seconds: int
    blocked_seconds: int
    setup_seconds: int
    off_shift_seconds: int
    processing_seconds: int
    wait_seconds: int
    held_seconds: int
    downtime_seconds: int
    lots_ahead: int
    behind: tuple[Ahead, ...]
    waited_for: tuple[WaitedFor, ...]


def longest_first(seconds: Counter[_Named]) -> tuple[WaitedFor, ...]:
    return tuple(WaitedFor(kind, name, total) for (kind, name), total in seconds.most_common() if total)


def _common(time: WorkingTime, windows: list[Window]) -> WorkingTime:
    return time.without(time.without(windows).windows)


class Stays:
    def __init__(self, usage: Usage) -> None:
        self._usage, self._problem = usage, usage.problem
        problem = usage.problem
        stages = (replace(s, machines=tuple(replace(m, downtime=()) for m in s.machines)) for s in problem.stages)
        self._rostered = working_times(replace(problem, stages=tuple(stages)), usage.until)
        self._queues = {machine: [run[0] for run in runs] for machine, runs in usage.runs.items()}
        self._occupied = {
            machine: [usage.working[machine].worked(op.setup_start, op.end) for op in queue]
            for machine, queue in self._queues.items()
        }
        self._idle = cache(self._idle_time)
        self._held_until = {held.id: held.start or 0 for held in (*problem.frozen, *problem.pins)}
        self._arrivals: dict[OperationId, int] = {}
        self._after = {lot.tasks[0].id: lot.after for lot in problem.lots if lot.tasks}
        for lot in problem.lots:
            arrival = lot.release
            for task in lot.tasks:
                self._arrivals[task.id], arrival = arrival, usage.placed[task.id].end + task.step.wait_seconds
        self._crew_short, self._tool_short = cache(usage.crew_short), cache(usage.tool_short)

    def of(self, lot: Lot) -> list[Stay]:
        return [self._stay(self._usage.placed[task.id]) for task in lot.tasks]

    def off_shift_before(self, lot: Lot, instant: int) -> int:
        """The part of a lot's off-shift time, downtime aside, that lies before an instant."""
        operations = [self._usage.placed[task.id] for task in lot.tasks]
        spans = ((op.machine, self._supplied_at(op), min(op.end, instant)) for op in operations)
        return sum(end - at - self._rostered[machine].worked(at, end) for machine, at, end in spans if at < end)

    def _stay(self, operation: Operation) -> Stay:
        usage, machine, end = self._usage, operation.machine, operation.end
        worked, arrival = usage.working[machine].worked, self._arrivals[operation.id]
        set_up = WorkingTime(usage.setup_spans(operation))
        blocked: Counter[_Named] = Counter()
        # A lot that lacks an order or a material could not run whatever its machine did, so nights count too.
        since = arrival
        for named, until in self._supplies(operation):
            if since < until:
                blocked[named] += until - since - set_up.worked(since, until)
                since = until
        processing = WorkingTime(usage.work_spans(operation)).worked(since, end)
        ahead, seconds = self._ahead(operation, since)
        held = worked(since, end) - processing - set_up.worked(since, end) - sum(seconds)
        if held:
            hindered = self._hindrances(operation, since, ahead)
            blocked.update(hindered)
            held -= hindered.total()
        for named, denied in self._kept_from_idle_machines(operation, since) if ahead else ():
            for at, other in enumerate(ahead):
                seconds[at] -= (part := denied.worked(other.setup_start, other.end))
                blocked[named] += part
        longest = nlargest(_LOTS_LISTED, range(len(ahead)), key=seconds.__getitem__)
        return Stay(
            operation.stage,
            operation.step,
            machine,
            arrival,
            end,
            queue_seconds=held + sum(seconds),
            blocked_seconds=blocked.total(),
            # A setup made ahead delays the lot only by what is left of it when the lot comes.
            setup_seconds=set_up.worked(arrival, end),
            off_shift_seconds=end - since - worked(since, end),
            processing_seconds=processing,
            wait_seconds=self._problem.task_by_id[operation.id].step.wait_seconds,
            held_seconds=held,
            downtime_seconds=self._rostered[machine].worked(since, end) - worked(since, end),
            lots_ahead=len(seconds) - seconds.count(0),
            behind=tuple(Ahead(ahead[at].order, seconds[at], ahead[at].lot) for at in longest if seconds[at]),
            waited_for=longest_first(blocked),
        )

    def _supplies(self, operation: Operation) -> Iterator[tuple[_Named, int]]:
        """The order that it follows and the material that it takes, each with when it is there. Only the last to
        come is named, since hastening another would gain nothing."""
        usage = self._usage
        if before := [(usage.ends[order], order) for order in self._after.get(operation.id, ()) if order in usage.ends]:
            yield ("order", max(before)[1]), max(before)[0]
        components = self._problem.task_by_id[operation.id].components.items()
        if there := [(usage.in_stock_since(name, amount, operation.start), name) for name, amount in components]:
            yield ("material", max(there)[1]), max(there)[0]

    def _supplied_at(self, operation: Operation) -> int:
        return max([self._arrivals[operation.id], *(until for _, until in self._supplies(operation))])

    def _ahead(self, operation: Operation, since: int) -> tuple[list[Operation], list[int]]:
        """The runs that have the machine between an instant and the lot's turn, and for how long."""
        queue = self._queues[operation.machine]
        first, last = (bisect_right(queue, at, key=lambda op: op.end) for at in (since, operation.setup_start))
        seconds = self._occupied[operation.machine][first:last]
        if seconds:
            seconds[0] -= max(0, self._usage.working[operation.machine].worked(queue[first].setup_start, since))
        return queue[first:last], seconds

    def _kept_from_idle_machines(self, operation: Operation, since: int) -> Iterator[tuple[_Named, WorkingTime]]:
        """When another machine could have taken the lot, but for a tool or people. Its queue is then not to blame."""
        task, until = self._problem.task_by_id[operation.id], operation.setup_start
        if operation.id in self._held_until:
            return
        left = WorkingTime(self._usage.working[operation.machine].between(since, until))
        for machine in (machine for machine in task.seconds if machine != operation.machine):
            people = self._problem.needs(task.step, machine, "processing").items()
            lacks: list[tuple[_Named, WorkingTime]] = [(("crew", c), self._crew_short(c, n)) for c, n in people]
            if task.step.tool:
                lacks.insert(0, (("tool", task.step.tool), self._tool_short(task.step.tool)))
            for named, short in lacks:
                both = _common(_common(left, short.between(since, until)), self._idle(machine).between(since, until))
                left = left.without(both.windows)
                yield named, both

    def _idle_time(self, machine: str) -> WorkingTime:
        return self._usage.working[machine].without((op.setup_start, op.end) for op in self._queues.get(machine, ()))

    def _hindrances(self, operation: Operation, since: int, ahead: list[Operation]) -> Counter[_Named]:
        """Why the lot stood still while its machine could have worked on it, as far as the schedule shows."""
        usage, found = self._usage, Counter[_Named]()
        if obstacles := list(self._obstacles(operation, since, ahead[-1].end if ahead else since)):
            taken = [(op.setup_start, op.end) for op in ahead] + usage.setup_spans(operation)
            idle = WorkingTime(usage.working[operation.machine].between(since, operation.end))
            idle = idle.without(taken + usage.work_spans(operation))
            for named, windows in obstacles:
                left = idle.without(windows)
                found[named] += idle.total - left.total
                idle = left
        return found

    def _obstacles(self, operation: Operation, since: int, turn: int) -> Iterator[tuple[_Named, list[Window]]]:
        """What stood in the way and when, the surest first. From `turn` on, the lot is the next on its machine."""
        usage, problem, start = self._usage, self._problem, operation.start
        step = problem.task_by_id[operation.id].step
        setting = problem.needs(step, operation.machine, "setup") if usage.setup_seconds(operation) else {}
        running = problem.needs(step, operation.machine, "processing")
        shortages: list[tuple[_Named, list[Window]]] = []
        if step.tool and not operation.tool_kept:
            shortages.append((("tool", step.tool), self._tool_short(step.tool).between(since, operation.setup_start)))
        set_up = max((end for _, end in usage.setup_spans(operation)), default=since)
        for people, until in ((setting, set_up), (running, operation.end)):
            shortages += [(("crew", c), self._crew_short(c, n).between(since, until)) for c, n in people.items()]
        for pause in operation.pauses:
            # The crew that shrank is the cause, though the pause may outlast the shortage.
            shrunk = (crew for crew in (*running, *setting) if self._shrinks(crew, pause.start))
            if crew := next(shrunk, next(iter(running | setting), None)):
                yield ("crew", crew), [(pause.start, pause.end)]
        yield from shortages
        if mates := [(self._supplied_at(op), op.order) for op in usage.run_of[operation.id] if op != operation]:
            yield ("batch", max(mates)[1]), [(turn, max(mates)[0])]
        turn = max(turn, self._held_until.get(operation.id, turn))
        if step.unbroken:
            closes = [end for _, end in usage.working[operation.machine].between(since, start) if end < start]
            yield ("unbroken", operation.step), [(turn, max(closes, default=turn))]
        # A gap between two shortages was too short to use.
        for named, windows in shortages:
            yield named, [(turn, max((end for _, end in windows), default=turn))]

    def _shrinks(self, crew: str, instant: int) -> bool:
        sizes = self._usage.crew_sizes[crew]
        index = bisect_right(sizes, instant, key=lambda size: size[0]) - 1
        return index > 0 and sizes[index][0] == instant and sizes[index][1] < sizes[index - 1][1]
