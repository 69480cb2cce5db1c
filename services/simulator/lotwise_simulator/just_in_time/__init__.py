"""Just in time: start all work toward a date as late as it can, at no cost.

Runs are put off one at a time, the last first, each into the latest slot that is free. The timing cannot do that: it
goes forward, and gives people to whatever it places first. So the checker judges what comes out.
"""

import numpy as np

from lotwise_core.domain.checker import sorted_faults
from lotwise_core.domain.kpis import objective, spare_buffer
from lotwise_core.domain.lots import OperationId
from lotwise_core.domain.schedule import Schedule, placements
from lotwise_core.domain.usage import Usage
from lotwise_simulator.encoding import Encoding
from lotwise_simulator.encoding.schedules import to_schedule
from lotwise_simulator.graph import Solution
from lotwise_simulator.just_in_time.keeping import with_planned_starts
from lotwise_simulator.just_in_time.limits import Dependencies
from lotwise_simulator.just_in_time.operations import operations_of
from lotwise_simulator.just_in_time.release import Release, near_cost
from lotwise_simulator.just_in_time.runs import Floor
from lotwise_simulator.lines import lines_of, pegged

_MOST_PASSES, _MOST_TRIES = 6, 5
# Another pass is made only if the last one gained this share of what all have.
_LEAST_GAIN = 0.02


def just_in_time(encoding: Encoding, solution: Solution, given: Schedule | None = None) -> Schedule:
    """`given` is the schedule that the solution was made from. Raises `UnplannableError` as `to_schedule` does."""
    problem, operations = encoding.problem, encoding.graph.shop.operations
    planned = placements(problem, given) if given else problem.baseline.operations if problem.baseline else ()
    schedule = to_schedule(encoding, with_planned_starts(encoding, solution, planned), is_listed=False)
    most = objective(problem, schedule)[0] + spare_buffer(problem) if given else 0
    if given and not any(sorted_faults(problem, given)) and objective(problem, given)[0] <= most:
        schedule = given
    is_fixed = operations["is_placed"] | (operations["delay_price"] > 0)
    held = {encoding.tasks[index].id for index in np.flatnonzero(is_fixed)}
    for _ in range(_MOST_TRIES if len(encoding.open_operations) else 0):
        late = _put_off(encoding, schedule, held)
        faults, of_stock = sorted_faults(problem, late)
        if not (faults or of_stock):
            return late if near_cost(problem, late) <= near_cost(problem, schedule) else schedule
        # A step before a longest wait could not follow, for example. Such lots stay where they were in the next try.
        if not (more := _to_blame({name for name, _ in faults}, late, held)):
            break
        held |= more
    return schedule


def _to_blame(broken: set[OperationId], schedule: Schedule, held: set[OperationId]) -> set[OperationId]:
    """Their lots' operations or, if those are held already, all that run at the same time."""
    lots, spans = (
        {name[:2] for name in broken},
        [(op.setup_start, op.end) for op in schedule.operations if op.id in broken],
    )
    own = {op.id for op in schedule.operations if op.id[:2] in lots} - held
    return (
        own
        or {op.id for op in schedule.operations if any(a <= op.end and op.setup_start <= b for a, b in spans)} - held
    )


def _put_off(encoding: Encoding, schedule: Schedule, held: set[OperationId]) -> Schedule:
    problem, shop, index_of = encoding.problem, encoding.graph.shop, encoding.index_of
    dues = (order.due for order in problem.orders if order.due is not None and order.due < encoding.workload.horizon)
    usage = Usage(problem, schedule, max(dues, default=0))
    floor = Floor(usage, {task.id: task for task in encoding.tasks})
    dependencies = Dependencies(encoding.workload, floor, usage.ends, held)
    for run in floor.runs:
        run.keeps_turn = bool(shop.setup_price)
    release = Release(problem, schedule, floor)
    runs, total = [run for run in floor.runs if held.isdisjoint(task.id for task in run.tasks)], 0
    runs.sort(key=lambda run: (release.start(run), run.end), reverse=True)
    if not any(run.keeps_turn for run in runs):
        # At first by latest start, so that what could be last has the first choice. Of two such, that is the shorter.
        latest = pegged(encoding.graph, lines_of(encoding.graph)).latest.tolist()
        runs.sort(key=lambda run: min(latest[index_of[task.id]] for task in run.tasks), reverse=True)
    for _ in range(_MOST_PASSES):
        gain = 0
        for run in runs:
            start, limits = run.start, dependencies.limits(run)
            for way in release.ways(run, limits) if limits else ():
                if floor.put_off(run, way, dependencies.ready):
                    dependencies.moved(run)
            gain += run.start - start
        if gain <= _LEAST_GAIN * (total := total + gain):
            break
        runs.sort(key=lambda run: (release.start(run), run.end), reverse=True)
    turns = {op.id: turn for turn, op in enumerate(schedule.operations)}
    found = (op for run in floor.runs for op in operations_of(run, floor, usage))
    return Schedule(tuple(sorted(found, key=lambda op: (op.start, op.end, turns[op.id]))))
