"""Make a just-in-time plan one that the next replan leaves alone. Timing it again seldom gives its very times."""

from dataclasses import replace

from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.kpis import objective, prices_moves, spare_buffer
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Schedule
from lotwise_core.solving.ports import Simulator
from lotwise_gateway.domain.releases.carrying_over import renamed_schedule, with_same_times

_MOST_ROUNDS = 3


def settled(simulator: Simulator, problem: Problem, found: Schedule, release: Schedule | None) -> Schedule:
    """The release's own times if they are as good as those that the search has `found`."""
    if not (release and prices_moves(problem)):
        return _put_off_in_full(simulator, problem, found)
    release = renamed_schedule(problem, release)
    was = {op.id: op for op in release.operations}
    if any(op.id not in was for op in found.operations):
        return found
    own = {op.id: op if problem.task_by_id[op.id].has_begun else was[op.id] for op in found.operations}
    kept = with_same_times(problem, replace(release, operations=tuple(own[name] for name in was if name in own)))
    if find_faults(problem, kept):
        return found
    if objective(problem, kept)[0] > objective(problem, found)[0] + spare_buffer(problem):
        return found
    # A line may have been postponed.
    return kept if find_faults(problem, later := simulator.retime(problem, kept)) else later


def _put_off_in_full(simulator: Simulator, problem: Problem, schedule: Schedule) -> Schedule:
    for _ in range(_MOST_ROUNDS):
        again = simulator.retime(problem, schedule)
        if objective(problem, again) >= objective(problem, schedule) or find_faults(problem, again):
            break
        schedule = again
    return schedule
