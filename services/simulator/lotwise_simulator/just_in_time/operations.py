"""A run that has been put off, as operations again."""

from bisect import bisect_right
from itertools import pairwise
from operator import itemgetter

from lotwise_core.domain.calendars import Window
from lotwise_core.domain.model import Pool, Span
from lotwise_core.domain.schedule import Assignment, Operation
from lotwise_core.domain.usage import Usage
from lotwise_simulator.just_in_time.runs import Floor, Run


def operations_of(run: Run, floor: Floor, usage: Usage) -> list[Operation]:
    if run.as_planned:
        return run.as_planned
    task, pauses = run.tasks[0], list[Span]()
    setters, needs = floor.clock(task, run.machine, "setup"), floor.clock(task, run.machine)
    setup_start = run.setup.start if run.setup.seconds else run.start
    set_up = setters[0].finish(setup_start, run.setup.seconds) or setup_start
    phases = (setters, (setup_start, set_up)), (needs, (run.start, run.end))
    # A run that only has a new setup may be one that waits for a person who is there, but busy.
    for (clock, pools), span in phases if run.pauses is None else phases[:1]:
        for (_, stops), (resumes, _) in pairwise(clock.between(*span) if pools else ()):
            if idle := usage.working[run.machine].between(stops, resumes):
                pauses.append(Span(_shrinks(usage, list(pools), (stops, idle[0][0])), resumes))
    pauses += run.pauses or ()
    times, people = (setup_start, run.start, run.end), _assignments(run)
    return [
        Operation(order, each.stage, run.machine, *times, step, lot, tuple(pauses), run.setup.tool_kept, people)
        for each in run.tasks
        for order, lot, step in [each.id]
    ]


def _shrinks(usage: Usage, pools: list[Pool], span: Window) -> int:
    """A pause begins when its people leave, which may be after the machine has stopped for the day."""
    for sizes in (usage.crew_sizes[pool] for pool in pools):
        first, stop = (bisect_right(sizes, at, key=itemgetter(0)) for at in (span[0] - 1, span[1]))
        for place in range(max(1, first), stop):
            if sizes[place][1] < sizes[place - 1][1]:
                return sizes[place][0]
    return span[1]


def _assignments(run: Run) -> tuple[Assignment, ...]:
    spans: dict[tuple[str, str], list[list[int]]] = {}
    for each in (each for each in (*run.setup.bookings, *run.work) if each.of.person):
        if (own := spans.setdefault((each.of.person, each.skill), [])) and own[-1][1] == each.start:
            own[-1][1] = each.end
        else:
            own.append([each.start, each.end])
    found = (Assignment(person, skill, start, end) for (person, skill), own in spans.items() for start, end in own)
    return tuple(sorted(found, key=lambda each: each.start))
