"""Why late: each late order's time from the problem's start to its end, split to the second."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from heapq import nlargest
from typing import Literal

from lotwise_core.domain.calendars import WorkingTime, working_times
from lotwise_core.domain.fields import Instant
from lotwise_core.domain.kpis import HOUR, LateOrder, late_orders, setup_times
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Operation, Schedule, machine_queues
from lotwise_core.errors import InputError

Cause = Literal["overdue", "release", "queue", "held", "setup", "off_shift", "downtime", "processing"]
_LOTS_NAMED = 3
# In an overloaded plant, listing them all would grow with the square of the orders.
_LOTS_LISTED = 50


@dataclass(frozen=True, slots=True)
class Ahead:
    """A lot that had the machine for this much of the wait."""

    order: str
    seconds: int


@dataclass(frozen=True, slots=True)
class Stay:
    """A lot's time at one stage, from `arrival` to `end`: queue + setup + off-shift + processing.

    The queue is working time: behind other lots, or `held_seconds` while the machine was free.
    `downtime_seconds` is the part of the off-shift time in which the machine should have been working.
    Of the `lots_ahead`, `behind` lists up to 50, the longest first.
    """

    stage: str
    machine: str
    arrival: Instant
    end: Instant
    queue_seconds: int
    setup_seconds: int
    off_shift_seconds: int
    processing_seconds: int
    held_seconds: int
    downtime_seconds: int
    lots_ahead: int
    behind: tuple[Ahead, ...]


@dataclass(frozen=True, slots=True)
class MainCause:
    """The largest share of a delay. `machine` is where most of it arose, and `machine_seconds` how much."""

    kind: Cause
    seconds: int
    machine: str
    machine_seconds: int
    behind: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Explanation:
    """The five times, from release to processing, add up to the time from the problem's start to `end`."""

    order: str
    product: str
    priority: str
    due: Instant
    end: Instant
    late_seconds: int
    release_seconds: int
    queue_seconds: int
    setup_seconds: int
    off_shift_seconds: int
    processing_seconds: int
    cause: MainCause
    sentence: str
    stays: tuple[Stay, ...]


@dataclass(frozen=True, slots=True)
class Lateness:
    """The late orders, the most costly first."""

    orders: tuple[Explanation, ...]


def why_late(problem: Problem, schedule: Schedule, order: str | None = None) -> Lateness:
    """Explain every late order of a valid schedule, or only `order`."""
    if order is not None and order not in problem.order_by_id:
        raise InputError(f"order {order!r:.200} is not in the plan")
    late = [each for each in late_orders(problem, schedule) if order in (None, each.order.id)]
    if not late:
        return Lateness(())
    floor = _Floor(problem, schedule, max(each.end for each in late))
    return Lateness(tuple(_explain(problem, floor, each) for each in late))


class _Floor:
    def __init__(self, problem: Problem, schedule: Schedule, until: int) -> None:
        self._working = working_times(problem, until)
        self._rostered = _without_downtime(problem, until)
        self._queues = machine_queues(problem, schedule)
        self._occupied = {
            machine: [self._working[machine].worked(op.setup_start, op.end) for op in queue]
            for machine, queue in self._queues.items()
        }
        self._setups = setup_times(problem, schedule)
        self._placed = {(operation.order, operation.stage): operation for operation in schedule.operations}

    def stay(self, order: str, stage: str, arrival: int) -> Stay:
        operation = self._placed[order, stage]
        machine, end = operation.machine, operation.end
        worked = self._working[machine].worked
        # A setup made ahead delays the lot only by what is left of it when the lot comes.
        setup = max(0, self._setups[operation] - max(0, worked(operation.setup_start, arrival)))
        queue = worked(arrival, operation.start) - setup
        ahead, seconds = self._ahead(operation, arrival)
        longest = nlargest(_LOTS_LISTED, range(len(ahead)), key=seconds.__getitem__)
        return Stay(
            stage,
            machine,
            arrival,
            end,
            queue_seconds=queue,
            setup_seconds=setup,
            off_shift_seconds=end - arrival - worked(arrival, end),
            processing_seconds=worked(operation.start, end),
            held_seconds=queue - sum(seconds),
            downtime_seconds=self._rostered[machine].worked(arrival, end) - worked(arrival, end),
            lots_ahead=len(seconds) - seconds.count(0),
            behind=tuple(Ahead(ahead[index].order, seconds[index]) for index in longest if seconds[index]),
        )

    def _ahead(self, operation: Operation, arrival: int) -> tuple[list[Operation], list[int]]:
        """The operations that have the machine between a lot's arrival and its turn, and for how long."""
        queue = self._queues[operation.machine]
        first, last = (bisect_right(queue, at, key=lambda op: op.end) for at in (arrival, operation.setup_start))
        seconds = self._occupied[operation.machine][first:last]
        if seconds:
            seconds[0] -= max(0, self._working[operation.machine].worked(queue[first].setup_start, arrival))
        return queue[first:last], seconds


def _without_downtime(problem: Problem, until: int) -> dict[str, WorkingTime]:
    stages = (replace(s, machines=tuple(replace(m, downtime=()) for m in s.machines)) for s in problem.stages)
    return working_times(replace(problem, stages=tuple(stages)), until)


def _explain(problem: Problem, floor: _Floor, late: LateOrder) -> Explanation:
    order, due = late.order, late.end - late.seconds
    stays: list[Stay] = []
    for step in problem.open_steps(order):
        stays.append(floor.stay(order.id, step.stage, stays[-1].end if stays else problem.release(order)))
    release = problem.release(order) - problem.start
    cause = _main_cause(stays, release, allowed=due - problem.start)
    return Explanation(
        order.id,
        order.product,
        order.priority,
        due,
        late.end,
        late.seconds,
        release_seconds=release,
        queue_seconds=sum(stay.queue_seconds for stay in stays),
        setup_seconds=sum(stay.setup_seconds for stay in stays),
        off_shift_seconds=sum(stay.off_shift_seconds for stay in stays),
        processing_seconds=sum(stay.processing_seconds for stay in stays),
        cause=cause,
        sentence=f"{order.id} is {duration_text(late.seconds)} late, mainly because {_reason(cause)}.",
        stays=tuple(stays),
    )


def _main_cause(stays: list[Stay], release: int, allowed: int) -> MainCause:
    """Processing has to happen, so it counts only by as much as it exceeds the time allowed."""
    processing = sum(stay.processing_seconds for stay in stays)
    causes = [
        MainCause("overdue", max(0, -allowed), "", 0, ()),
        MainCause("release", release, "", 0, ()),
        MainCause("processing", processing - max(0, allowed), "", 0, ()),
    ]
    waits: dict[Cause, list[int]] = {
        "queue": [stay.queue_seconds - stay.held_seconds for stay in stays],
        "held": [stay.held_seconds for stay in stays],
        "setup": [stay.setup_seconds for stay in stays],
        "off_shift": [stay.off_shift_seconds - stay.downtime_seconds for stay in stays],
        "downtime": [stay.downtime_seconds for stay in stays],
    }
    for kind, seconds in waits.items():
        worst = stays[seconds.index(max(seconds))]
        longest = worst.behind[:_LOTS_NAMED] if kind == "queue" else ()
        causes.append(MainCause(kind, sum(seconds), worst.machine, max(seconds), tuple(a.order for a in longest)))
    return max(causes, key=lambda cause: cause.seconds)


def _reason(cause: MainCause) -> str:
    total = duration_text(cause.seconds)
    share = "" if cause.machine_seconds == cause.seconds else f", {duration_text(cause.machine_seconds)} of it"
    where = f"{share} at {cause.machine}"
    return {
        "overdue": f"it was due {total} before the plan starts",
        "release": f"it waits {total} for its release",
        "processing": f"its processing alone takes {total} more than its due date allows",
        "queue": f"it queues for {total}{where} behind {', '.join(cause.behind)}",
        "held": f"the plan holds it back for {total}{where}",
        "setup": f"its setups take {total}{where}",
        "off_shift": f"it stands off shift for {total}{where}",
        "downtime": f"downtime stops it for {total}{where}",
    }[cause.kind]


def duration_text(seconds: int) -> str:
    """A length of time in the unit that suits it, so that a short one never reads as 0."""
    if seconds < 60:
        return f"{seconds} s"
    return f"{seconds // 60} min" if seconds < HOUR else f"{seconds / HOUR:.1f} h"
