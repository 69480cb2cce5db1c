"""How far a replan puts off work that has been released.

If each run took every minute that it could, one small change would retime the whole plan.
"""

from collections.abc import Iterator
from dataclasses import replace

from lotwise_core.domain.kpis import HOUR, moved_operations, objective, prices_moves
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Schedule
from lotwise_simulator.just_in_time.runs import Floor, Limits, Run

# In its machine's working time, so that a weekend is no gain.
_WORTH_PUTTING_OFF = 24 * HOUR
# With more than this share of the release moved, the plan is a new one, and has no times to keep.
_NEW_PLAN = 1 / 3


class Release:
    """It is empty unless moves have a price."""

    def __init__(self, problem: Problem, schedule: Schedule, floor: Floor) -> None:
        self._floor, self._lines, self._starts, self._far = floor, problem.line_by_id, dict[Run, int](), set[Run]()
        if not ((baseline := problem.baseline) and prices_moves(problem)):
            return
        planned = {was.id: was for was in baseline.operations}
        is_new = len(moved_operations(problem, schedule)) > _NEW_PLAN * len(planned)
        for run in floor.runs:
            if not (own := [planned[task.id] for task in run.tasks if task.id in planned]):
                continue
            if all(map(baseline.is_far, own)):
                self._far.add(run)
            run.keeps_turn = run.keeps_turn or not (is_new and run in self._far)
            if own[0].start is not None and not is_new:
                self._starts[run], run.regulars = own[0].start, own[0].people

    def start(self, run: Run) -> int:
        """As released, or as it is if that is later."""
        return max(run.start, self._starts.get(run, 0))

    def ways(self, run: Run, limits: Limits) -> Iterator[Limits]:
        """A released run goes back to its start. It goes past that only by days, as when its line is postponed."""
        if (start := self._starts.get(run)) is None:
            yield limits
            return
        if run.start < start:
            yield limits._replace(start=min(limits.start, start))
        clock, _ = self._floor.clock(run.tasks[0], run.machine)
        after, line = clock.finish(run.start, _WORTH_PUTTING_OFF), self._lines.get(run.tasks[0].order.pegged_to or "")
        # Any lot of the product could make way, but it is to be the postponed line's own.
        if after is not None and not (line and line.due is not None and line.due <= after):
            yield limits._replace(after=after, may_leave=run in self._far)


def near_cost(problem: Problem, schedule: Schedule) -> float:
    """Without the price of far moves. That only breaks ties, and would keep a postponed line where it was."""
    if baseline := problem.baseline:
        near = tuple(was for was in baseline.operations if not baseline.is_far(was))
        problem = problem.holding(baseline=replace(baseline, operations=near))
    return objective(problem, schedule)[0]
