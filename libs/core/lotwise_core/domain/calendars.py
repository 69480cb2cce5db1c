"""When machines and people work."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import accumulate
from zoneinfo import ZoneInfo

from lotwise_core.domain.fields import WEEKDAYS
from lotwise_core.domain.instants import local_date, local_instant
from lotwise_core.domain.model import Calendar, Crew, Machine, Problem

Window = tuple[int, int]


@dataclass(frozen=True, slots=True)
class WorkedShift:
    """One entry of a calendar on one date, which is the date on which it starts."""

    day: date
    name: str
    start: int
    end: int


def shifts_between(calendar: Calendar, zone: ZoneInfo, first: date, last: date) -> Iterator[WorkedShift]:
    """The shifts that start from `first` to `last`, both included, day by day."""
    holidays = set(calendar.holidays)
    by_weekday = [[shift for shift in calendar.shifts if weekday in shift.days] for weekday in WEEKDAYS]
    for offset in range((last - first).days + 1):
        day = first + timedelta(days=offset)
        if day in holidays:
            continue
        for shift in by_weekday[day.weekday()]:
            end_day = day + timedelta(days=shift.end <= shift.start)
            yield WorkedShift(
                day, shift.name, local_instant(day, shift.start, zone), local_instant(end_day, shift.end, zone)
            )


class WorkingTime:
    """Disjoint working windows in order, as a clock that stands still between them."""

    def __init__(self, windows: list[Window]) -> None:
        self.windows = windows
        self._opens = [start for start, _ in windows]
        self._before = [0, *accumulate(end - start for start, end in windows)]
        self.total = self._before[-1]

    def worked_by(self, instant: int) -> int:
        """Working seconds before an instant."""
        index = bisect_right(self._opens, instant) - 1
        if index < 0:
            return 0
        start, end = self.windows[index]
        return self._before[index] + min(instant, end) - start

    def worked(self, start: int, end: int) -> int:
        """Working seconds between two instants."""
        return self.worked_by(end) - self.worked_by(start)

    def finish(self, start: int, seconds: int) -> int | None:
        """When work that may begin at `start` is done; None if the windows run out first."""
        if seconds == 0:
            return start
        target = self.worked_by(start) + seconds
        if target > self.total:
            return None
        index = bisect_right(self._before, target - 1) - 1
        return self._opens[index] + target - self._before[index]

    def without(self, gaps: Iterable[Window]) -> "WorkingTime":
        return WorkingTime(_without(self.windows, _merged(gaps)))

    def between(self, start: int, end: int) -> list[Window]:
        """The working windows, cut to an interval."""
        near = self.windows[max(0, bisect_right(self._opens, start) - 1) : bisect_right(self._opens, end)]
        return _merged((max(opens, start), min(closes, end)) for opens, closes in near)


def working_times(problem: Problem, until: int) -> dict[str, WorkingTime]:
    """Each machine's working time from the problem's start to `until`. Machines that work alike share one object."""
    first = local_date(problem.start, problem.zone) - timedelta(days=1)
    last = local_date(until, problem.zone)
    shifts: dict[str | None, list[Window]] = {None: [(problem.start, until)]}
    alike: dict[object, WorkingTime] = {}

    def of(machine: Machine) -> WorkingTime:
        if machine.calendar is not None and machine.calendar not in shifts:
            worked = shifts_between(problem.calendar_by_id[machine.calendar], problem.zone, first, last)
            shifts[machine.calendar] = [(shift.start, shift.end) for shift in worked]
        key = (machine.calendar, machine.overtime, machine.downtime)
        if key not in alike:
            opened = shifts[machine.calendar] + [(span.start, span.end) for span in machine.overtime]
            clipped = _merged((max(start, problem.start), min(end, until)) for start, end in opened)
            alike[key] = WorkingTime(_without(clipped, _merged((span.start, span.end) for span in machine.downtime)))
        return alike[key]

    return {machine.id: of(machine) for machine in problem.machine_by_id.values()}


def crew_sizes(problem: Problem, crew: Crew, until: int) -> list[tuple[int, Decimal]]:
    """Each instant from the problem's start at which the crew's size changes, with the new size. It is 0 at `until`."""
    changes: dict[int, Decimal] = defaultdict(Decimal, {problem.start: Decimal(0)})
    for entry in crew.staffing:
        start = problem.start if entry.start is None else max(problem.start, entry.start)
        end = until if entry.end is None else min(until, entry.end)
        spans = [(start, end)]
        if entry.calendar is not None and start < end:
            days = local_date(start, problem.zone) - timedelta(days=1), local_date(end, problem.zone)
            shifts = shifts_between(problem.calendar_by_id[entry.calendar], problem.zone, *days)
            spans = [(max(shift.start, start), min(shift.end, end)) for shift in shifts]
        for opens, closes in _merged(spans):
            changes[opens] += entry.size
            changes[closes] -= entry.size
    sizes: list[tuple[int, Decimal]] = []
    total = Decimal(0)
    for instant in sorted(changes):
        total += changes[instant]
        if not sizes or sizes[-1][1] != max(total, 0):
            sizes.append((instant, max(total, Decimal(0))))
    return sizes


def _merged(windows: Iterable[Window]) -> list[Window]:
    merged: list[Window] = []
    for start, end in sorted(windows):
        if start >= end:
            continue
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged


def _without(windows: list[Window], stops: list[Window]) -> list[Window]:
    left: list[Window] = []
    resumes = [end for _, end in stops]
    for start, end in windows:
        index = bisect_right(resumes, start)
        while index < len(stops) and stops[index][0] < end:
            if start < stops[index][0]:
                left.append((start, stops[index][0]))
            start = stops[index][1]
            index += 1
        if start < end:
            left.append((start, end))
    return left
