"""Advise: find the remedies that the late orders' waits point to, and try each as a what-if."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from lotwise_core.domain.calendars import Window, WorkingTime, working_times
from lotwise_core.domain.kpis import HOUR, Kpis, measure, objective
from lotwise_core.domain.model import Order, Problem
from lotwise_core.domain.schedule import Schedule, machine_queues, order_ends
from lotwise_workbench.analysis.changes import Changes, MachineSpan, Qualification, apply_changes
from lotwise_workbench.analysis.search import Searcher
from lotwise_workbench.analysis.what_if import Comparison, Trial
from lotwise_workbench.analysis.why_late import Stay, why_late

ITERATIONS = 40_000
_TRIED_OF_EACH_KIND = 4
_OVERTIMES_SCREENED = 24
_LONGEST_OVERTIME = 4 * HOUR
_QUARTER_HOUR = HOUR // 4


@dataclass(frozen=True, slots=True)
class Remedy:
    """`changes` can be given to a what-if as they are.

    `saved_per_unit` is weighted hours saved per hour of overtime, or per qualification.
    """

    changes: Changes
    overtime_hours: float
    saved_hours: float
    saved_per_unit: float
    late_orders_saved: int


@dataclass(frozen=True, slots=True)
class Advice:
    """The remedies that clearly helped, the best of each kind first. Each was tried alone: savings do not add up."""

    current: Kpis
    tried: int
    overtime: tuple[Remedy, ...]
    qualifications: tuple[Remedy, ...]


@dataclass(frozen=True, slots=True)
class _Wait:
    """A late order's stay at a stage, and what it would be worth to shorten it."""

    order: Order
    stay: Stay
    weight: float
    late_seconds: int

    def worth(self, seconds: int) -> float:
        return self.weight * min(seconds, self.late_seconds)


def advise(problem: Problem, schedule: Schedule, searcher: Searcher) -> Advice:
    trial = Trial(problem, schedule, searcher)
    current = measure(problem, schedule)
    if current.late_orders:
        schedule = trial.start
    waits = [
        _Wait(order, stay, problem.weight(order), late.late_seconds)
        for late in why_late(problem, schedule).orders
        if problem.weight(order := problem.order_by_id[late.order])
        for stay in late.stays
    ]
    working = working_times(problem, max(order_ends(problem, schedule).values(), default=problem.start))
    candidates = [
        *_screened(trial.problem, schedule, _likely_overtime(problem, waits, working), searcher),
        *_likely_qualifications(problem, schedule, waits, working),
    ]
    remedies = [_remedy(changes, gain) for changes in candidates if (gain := trial.gain(changes))]
    remedies.sort(key=lambda remedy: -remedy.saved_per_unit)
    return Advice(
        current,
        len(candidates),
        overtime=tuple(remedy for remedy in remedies if remedy.changes.overtime),
        qualifications=tuple(remedy for remedy in remedies if remedy.changes.qualifications),
    )


def _remedy(changes: Changes, comparison: Comparison) -> Remedy:
    changes = replace(changes, overtime=tuple(_part_worked(span, comparison) for span in changes.overtime))
    hours = sum(span.end - span.start for span in changes.overtime) / HOUR
    saved = comparison.saved_hours
    fewer_late = comparison.base.late_orders - comparison.variant.late_orders
    return Remedy(changes, hours, saved, round(saved / (hours or 1), 6), fewer_late)


def _part_worked(span: MachineSpan, comparison: Comparison) -> MachineSpan:
    """Overtime less the quarter hours at its ends in which the machine would stand idle."""
    on_machine = (op for op in comparison.operations if op.machine == span.machine)
    work = [op for op in on_machine if op.setup_start < span.end and span.start < op.end]
    idle_before = min((op.setup_start for op in work), default=span.start) - span.start
    idle_after = span.end - max((op.end for op in work), default=span.end)
    before, after = (max(0, idle) // _QUARTER_HOUR * _QUARTER_HOUR for idle in (idle_before, idle_after))
    return (
        MachineSpan(span.machine, span.start + before, span.end - after)
        if before + after < span.end - span.start
        else span
    )


def _likely_overtime(problem: Problem, waits: list[_Wait], working: dict[str, WorkingTime]) -> list[Changes]:
    """The breaks through which the most lateness stands waiting, each cut to a length that a crew could stay."""
    worth: dict[MachineSpan, float] = defaultdict(float)
    breaks = {machine: list(_breaks(problem, machine, working[machine])) for machine in working}
    for wait in waits:
        for start, end in breaks[wait.stay.machine]:
            if start < wait.stay.end and wait.stay.arrival < end:
                # Overtime follows on from a shift, unless the lot comes too late for that.
                begin = start if wait.stay.arrival < start + _LONGEST_OVERTIME else max(start, end - _LONGEST_OVERTIME)
                span = MachineSpan(wait.stay.machine, begin, min(end, begin + _LONGEST_OVERTIME))
                worth[span] += wait.worth(span.end - max(begin, wait.stay.arrival)) / (span.end - begin)
    return [Changes(overtime=(span,)) for span in sorted(worth, key=lambda span: -worth[span])[:_OVERTIMES_SCREENED]]


def _breaks(problem: Problem, machine: str, working: WorkingTime) -> Iterator[Window]:
    """The gaps between working windows, up to any downtime in them: overtime cannot lift that."""
    downtime = problem.machine_by_id[machine].downtime
    for (_, start), (end, _) in pairwise([(problem.start, problem.start), *working.windows]):
        end = min([end, *(down.start for down in downtime if down.end > start)])
        if start < end:
            yield start, end


def _screened(problem: Problem, schedule: Schedule, candidates: list[Changes], searcher: Searcher) -> list[Changes]:
    """The overtime that saves most per hour with every sequence left as it is."""
    if len(candidates) <= _TRIED_OF_EACH_KIND:
        return candidates
    before = objective(problem, searcher.retime(problem, schedule))[0]

    def cost_per_second(changes: Changes) -> float:
        variant, (span,) = apply_changes(problem, changes), changes.overtime
        return (objective(variant, searcher.retime(variant, schedule))[0] - before) / (span.end - span.start)

    return sorted(candidates, key=cost_per_second)[:_TRIED_OF_EACH_KIND]


def _likely_qualifications(
    problem: Problem, schedule: Schedule, waits: list[_Wait], working: dict[str, WorkingTime]
) -> list[Changes]:
    """For the late lots and those that hold them up, the other machine of the stage with most time to spare."""
    worth: dict[tuple[str, str], float] = defaultdict(float)
    needed_by: dict[tuple[str, str], int] = {}
    for wait in waits:
        stay = wait.stay
        delays = [(wait.order.id, stay.queue_seconds + stay.off_shift_seconds)]
        for order, seconds in delays + [(ahead.order, ahead.seconds) for ahead in stay.behind]:
            step = (problem.order_by_id[order].product, stay.stage)
            worth[step] += wait.worth(seconds)
            needed_by.setdefault(step, stay.end)
    queues = machine_queues(problem, schedule)

    def spare(machine: str, until: int) -> int:
        worked = working[machine].worked
        busy = sum(worked(min(op.setup_start, until), min(op.end, until)) for op in queues.get(machine, []))
        return worked(problem.start, until) - busy

    found = []
    for product, stage in sorted(worth, key=lambda step: -worth[step]):
        route = problem.product_by_id[product].route
        able = {option.machine for step in route if step.stage == stage for option in step.options}
        others = [machine.id for machine in problem.stage_by_id[stage].machines if machine.id not in able]
        if others and worth[product, stage]:
            until = needed_by[product, stage]
            best = max((spare(machine, until), working[machine].total, machine) for machine in others)[-1]
            found.append(Changes(qualifications=(Qualification(product, best),)))
        if len(found) == _TRIED_OF_EACH_KIND:
            break
    return found
