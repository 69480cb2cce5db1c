"""A schedule as the floor reads it: the work of each production day, shift and machine, in sequence."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from typing import Literal

from lotwise_core import limits
from lotwise_core.domain.calendars import WorkedShift, WorkingTime, shifts_between, working_times
from lotwise_core.domain.instants import local_date, local_instant
from lotwise_core.domain.kpis import setup_times
from lotwise_core.domain.model import Calendar, Machine, Order, Problem
from lotwise_core.domain.schedule import Operation, Schedule, machine_queues

OVERTIME = "overtime"
# After a longer pause, an entry of the same name is a new shift and not the rest of the last.
_LONGEST_BREAK = 3 * 3600

Status = Literal["running", "frozen", "pinned", "planned"]


@dataclass(frozen=True, slots=True)
class Job:
    """An operation on a list. One that spans shifts is on each of their lists, `continued` on all but the first."""

    sequence: int
    operation: Operation
    order: Order
    family: str
    setup_seconds: int
    status: Status
    continued: bool


@dataclass(frozen=True, slots=True)
class MachineList:
    """One machine's jobs in one shift. `day` is the production day: the date on which the shift starts.

    A machine with no calendar has one shift a day, named "". Work outside a calendar is in the shift `OVERTIME`.
    """

    day: date
    shift: str
    stage: str
    machine: str
    start: int
    end: int
    jobs: tuple[Job, ...]


def dispatch_lists(problem: Problem, schedule: Schedule) -> list[MachineList]:
    """Every list that has work, by day, then by the plant's order of machines, then by the shift's start."""
    until = max((operation.end for operation in schedule.operations), default=problem.start) + 1
    working = working_times(problem, until)
    queues = machine_queues(problem, schedule)
    setups = setup_times(problem, schedule)
    status: dict[tuple[str, str], Status] = {(pin.order, pin.stage): "pinned" for pin in problem.pins}
    status |= {(held.order, held.stage): "frozen" for held in problem.frozen}
    status |= {(order.id, order.running.stage): "running" for order in problem.orders if order.running}

    def job(sequence: int, operation: Operation, continued: bool) -> Job:
        order = problem.order_by_id[operation.order]
        held = status.get((order.id, operation.stage), "planned")
        return Job(sequence, operation, order, problem.family(order), setups[operation], held, continued)

    lists = []
    for machine in problem.machine_by_id.values():
        stage = problem.stage_of_machine[machine.id].id
        for shift, work in _work_by_shift(problem, machine, queues.get(machine.id, []), working[machine.id]):
            jobs = tuple(job(sequence, *each) for sequence, each in enumerate(work, 1))
            lists.append(MachineList(shift.day, shift.name, stage, machine.id, shift.start, shift.end, jobs))
    return sorted(lists, key=lambda each: each.day)


def production_day(problem: Problem, instant: int) -> date:
    """The day of the shift that is under way, which is yesterday in the small hours of a night shift."""
    today = local_date(instant, problem.zone)
    yesterday = today - timedelta(days=1)
    for calendar in problem.calendars:
        entries = _calendar_entries(problem, calendar, yesterday, today)
        if any(entry.day == yesterday and instant < entry.end for entry in entries):
            return yesterday
    return today


def _work_by_shift(
    problem: Problem, machine: Machine, queue: list[Operation], working: WorkingTime
) -> Iterator[tuple[WorkedShift, list[tuple[Operation, bool]]]]:
    if not queue:
        return
    entries = _entries(problem, machine, queue[0].setup_start, queue[-1].end)
    ends = [entry.end for entry in entries]
    whole: dict[tuple[date, str], WorkedShift] = {}
    for entry in entries:
        whole[entry.day, entry.name] = replace(whole.get((entry.day, entry.name), entry), end=entry.end)
    work: dict[WorkedShift, list[tuple[Operation, bool]]] = defaultdict(list)
    for operation in queue:
        first = bisect_left(ends, operation.setup_start)
        near = entries[first : bisect_left(ends, operation.end) + 1]
        worked = [e for e in near if working.worked(max(e.start, operation.setup_start), min(e.end, operation.end)) > 0]
        # An operation that takes no time needs no working time, but must still be on a list.
        shifts = dict.fromkeys(whole[entry.day, entry.name] for entry in worked or near[:1] or entries[-1:])
        for index, shift in enumerate(shifts or [_whole_day(problem, local_date(operation.start, problem.zone))]):
            work[shift].append((operation, index > 0))
    yield from sorted(work.items(), key=lambda item: item[0].start)


def _entries(problem: Problem, machine: Machine, start: int, end: int) -> list[WorkedShift]:
    """The machine's shift entries and overtime around an interval, disjoint and in order."""
    first, last = local_date(start, problem.zone) - timedelta(days=1), local_date(end, problem.zone)
    if machine.calendar is None:
        return [_whole_day(problem, first + timedelta(days=offset)) for offset in range(1, (last - first).days + 1)]
    entries = _calendar_entries(problem, problem.calendar_by_id[machine.calendar], first, last)
    for span in machine.overtime:
        skipped = max(0, start - span.start) // limits.DAY * limits.DAY
        for opens in range(span.start + skipped, min(span.end, end + 1), limits.DAY):
            for gap in _gaps(entries, opens, min(opens + limits.DAY, span.end)):
                entries.append(WorkedShift(local_date(gap[0], problem.zone), OVERTIME, *gap))
    disjoint: list[WorkedShift] = []
    for entry in sorted(entries, key=lambda each: each.start):
        opens = max(entry.start, disjoint[-1].end) if disjoint else entry.start
        if opens < entry.end:
            disjoint.append(replace(entry, start=opens))
    return disjoint


def _calendar_entries(problem: Problem, calendar: Calendar, first: date, last: date) -> list[WorkedShift]:
    """Entries in order. One that resumes a shift after a break at midnight gets that shift's day."""
    entries = []
    begun: dict[str, WorkedShift] = {}
    found = shifts_between(calendar, problem.zone, first - timedelta(days=1), last)
    for entry in sorted(found, key=lambda each: each.start):
        shift = begun.get(entry.name)
        if shift and entry.start - shift.end <= _LONGEST_BREAK and entry.end - shift.start < limits.DAY:
            begun[entry.name] = replace(shift, end=entry.end)
            entries.append(replace(entry, day=shift.day))
        else:
            begun[entry.name] = entry
            entries.append(entry)
    return entries


def _gaps(entries: list[WorkedShift], start: int, end: int) -> list[tuple[int, int]]:
    gaps = []
    for entry in sorted((e for e in entries if e.start < end and start < e.end), key=lambda each: each.start):
        gaps.append((start, entry.start))
        start = max(start, entry.end)
    return [(opens, closes) for opens, closes in [*gaps, (start, end)] if opens < closes]


def _whole_day(problem: Problem, day: date) -> WorkedShift:
    start, end = (local_instant(each, time(), problem.zone) for each in (day, day + timedelta(days=1)))
    return WorkedShift(day, "", start, end)
