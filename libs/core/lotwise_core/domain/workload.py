"""The work that a problem leaves to do, in the form that solvers want."""

from collections import Counter
from dataclasses import dataclass

from lotwise_core import limits
from lotwise_core.domain.calendars import WorkingTime, working_times
from lotwise_core.domain.instants import local_date
from lotwise_core.domain.model import Machine, Order, Problem
from lotwise_core.errors import UnplannableError

_WEEK = 7 * limits.DAY


@dataclass(frozen=True, slots=True)
class Visit:
    """A lot's call at one stage: the processing seconds on each machine that could take it."""

    stage: str
    seconds: dict[str, int]


@dataclass(frozen=True, slots=True)
class Lot:
    order: Order
    family: str
    weight: float
    release: int
    visits: tuple[Visit, ...]


@dataclass(frozen=True)
class Workload:
    """Lots in the problem's order, and working time up to a horizon that no sensible schedule passes.

    A running, frozen or pinned operation has only its own machine, and a running one only its remainder.
    A machine is left out of a visit when it has too little working time to finish it.
    """

    problem: Problem
    lots: tuple[Lot, ...]
    working: dict[str, WorkingTime]
    horizon: int


def workload_of(problem: Problem) -> Workload:
    """Raises `UnplannableError` for the orders that could not be finished even in an empty plant."""
    lots = _lots(problem)
    horizon = _horizon(problem, lots)
    working = working_times(problem, horizon)
    reasons = {lot.order.id: reason for lot in lots if (reason := _drop_hopeless_machines(problem, lot, working))}
    if reasons:
        raise UnplannableError(reasons)
    return Workload(problem, lots, working, horizon)


def _lots(problem: Problem) -> tuple[Lot, ...]:
    held = {(placement.order, placement.stage): placement.machine for placement in (*problem.pins, *problem.frozen)}
    lots = []
    for order in problem.orders:
        visits = []
        for step in problem.open_steps(order):
            only = held.get((order.id, step.stage))
            if order.running and order.running.stage == step.stage:
                seconds = {order.running.machine: order.running.remaining_seconds}
            else:
                seconds = {o.machine: o.duration(order.quantity) for o in step.options if only in (None, o.machine)}
            visits.append(Visit(step.stage, seconds))
        lots.append(Lot(order, problem.family(order), problem.weight(order), problem.release(order), tuple(visits)))
    return tuple(lots)


def _horizon(problem: Problem, lots: tuple[Lot, ...]) -> int:
    """Time for the stages to work one after another, each machine taking every lot that it could."""
    limit = problem.start + limits.HORIZON_SECONDS
    seconds: Counter[str] = Counter()
    calls: Counter[str] = Counter()
    for lot in lots:
        for visit in lot.visits:
            for machine_id, duration in visit.seconds.items():
                seconds[machine_id] += duration
                calls[machine_id] += 1

    def span(machine: Machine) -> int:
        stage = problem.stage_of_machine[machine.id]
        setup = max([stage.default_setup_seconds, 1, *(row.seconds for row in stage.setups + machine.setups)])
        need = seconds[machine.id] + calls[machine.id] * setup
        if machine.calendar is None:
            return need
        calendar = problem.calendar_by_id[machine.calendar]
        # Shifts may overlap, so only a day's longest is sure to count. The clocks may shorten it, too.
        longest: dict[str, int] = {}
        for shift in calendar.shifts:
            ends = [clock.hour * 3600 + clock.minute * 60 + clock.second for clock in (shift.start, shift.end)]
            length = (ends[1] - ends[0]) % limits.DAY or limits.DAY
            longest.update({day: max(longest.get(day, 0), length) for day in shift.days})
        if not longest:
            return 0
        holidays = sum(day >= local_date(problem.start, problem.zone) for day in calendar.holidays)
        return (2 * need // sum(longest.values()) + holidays + 3) * _WEEK

    events = [lot.release for lot in lots] + [held.start or 0 for held in (*problem.pins, *problem.frozen)]
    events += [gap.end for machine in problem.machine_by_id.values() for gap in machine.downtime + machine.overtime]
    busy = sum(max(map(span, stage.machines), default=0) for stage in problem.stages)
    return min(max([problem.start, *events]) + busy + limits.DAY, limit)


def _drop_hopeless_machines(problem: Problem, lot: Lot, working: dict[str, WorkingTime]) -> str | None:
    """Narrow the lot's visits to machines that could finish them. Gives the reason if a visit has none left."""
    ready = lot.release
    if ready >= problem.start + limits.HORIZON_SECONDS:
        return f"its release is more than {limits.HORIZON_SECONDS // limits.DAY} days after the start"
    for visit in lot.visits:
        ends = {machine: working[machine].finish(ready, seconds) for machine, seconds in visit.seconds.items()}
        possible = [end for end in ends.values() if end is not None]
        if not possible:
            return (
                f"no machine of stage {visit.stage} that can run it ({', '.join(ends)}) has the working time "
                f"to finish it within {limits.HORIZON_SECONDS // limits.DAY} days; see their calendars and downtime"
            )
        for machine in [machine for machine, end in ends.items() if end is None]:
            del visit.seconds[machine]
        ready = min(possible)
    return None
