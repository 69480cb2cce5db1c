"""How busy each machine is on each production day."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date, time, timedelta
from itertools import pairwise

from lotwise_core.domain.calendars import WorkingTime, shifts_between
from lotwise_core.domain.instants import local_date, local_instant
from lotwise_core.domain.kpis import setup_times
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Schedule


@dataclass(frozen=True, slots=True)
class Load:
    """For each machine and each of `days`: seconds of setup and processing, and seconds of working time."""

    days: list[date]
    busy: dict[str, list[int]]
    capacity: dict[str, list[int]]


def day_starts(problem: Problem, until: int) -> dict[date, int]:
    """When each production day begins, up to the first after `until`: at midnight, or once the night shifts end."""
    first = local_date(problem.start, problem.zone) - timedelta(days=1)
    last = local_date(until, problem.zone) + timedelta(days=1)
    days = [first + timedelta(days=offset) for offset in range((last - first).days + 1)]
    starts = {day: local_instant(day, time(), problem.zone) for day in days}
    for calendar in {machine.calendar for machine in problem.machine_by_id.values() if machine.calendar}:
        for shift in shifts_between(problem.calendar_by_id[calendar], problem.zone, first, days[-2]):
            following = shift.day + timedelta(days=1)
            starts[following] = max(starts[following], shift.end)
    begun = [bisect_right(list(starts.values()), instant) for instant in (problem.start, max(problem.start, until - 1))]
    return {day: starts[day] for day in days[begun[0] - 1 : begun[1] + 1]}


def load_by_day(problem: Problem, schedule: Schedule, starts: dict[date, int], working: dict[str, WorkingTime]) -> Load:
    """`working` must reach the last of `starts`."""
    bounds = list(starts.values())
    busy = {machine: [0] * (len(bounds) - 1) for machine in working}
    for operation, setup in setup_times(problem, schedule).items():
        clock = working[operation.machine]
        set_up = clock.finish(operation.setup_start, setup) or operation.start
        for start, end in ((operation.setup_start, set_up), (operation.start, operation.end)):
            for day in range(bisect_right(bounds, start) - 1, min(bisect_right(bounds, end), len(bounds) - 1)):
                busy[operation.machine][day] += clock.worked(max(start, bounds[day]), min(end, bounds[day + 1]))
    capacity = {machine: [clock.worked(*day) for day in pairwise(bounds)] for machine, clock in working.items()}
    return Load(list(starts)[:-1], busy, capacity)
