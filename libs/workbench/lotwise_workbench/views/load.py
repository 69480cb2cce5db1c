"""How busy each machine is on each production day."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from lotwise_workbench.analysis.usage import Usage


@dataclass(frozen=True, slots=True)
class Load:
    """For each machine and each of `days`: seconds of setup and processing, and seconds of working time."""

    days: list[date]
    busy: dict[str, list[int]]
    capacity: dict[str, list[int]]


def load_by_day(usage: Usage, starts: dict[date, int]) -> Load:
    """`usage` must reach the last of `starts`. A batch counts once, and a pause for want of people not at all."""
    bounds = list(starts.values())
    busy = {machine: [0] * (len(bounds) - 1) for machine in usage.working}
    for machine, runs in usage.runs.items():
        for start, end in (span for op, *_ in runs for span in usage.setup_spans(op) + usage.work_spans(op)):
            for day in range(bisect_right(bounds, start) - 1, min(bisect_right(bounds, end), len(bounds) - 1)):
                busy[machine][day] += min(end, bounds[day + 1]) - max(start, bounds[day])
    capacity = {machine: [clock.worked(*day) for day in pairwise(bounds)] for machine, clock in usage.working.items()}
    return Load(list(starts)[:-1], busy, capacity)
