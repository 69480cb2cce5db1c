"""The planner in this process."""

import time
from threading import Event, Lock

from lotwise_core.domain.model import Problem
from lotwise_core.domain.offers import with_accepted
from lotwise_core.domain.workload import Workload, workload_of
from lotwise_core.solving.load_plan import Bound, LoadPlan, PlanOptions
from lotwise_planner.bound.proving import lower_bound
from lotwise_planner.plan.planning import load_plan


class LocalPlanner:
    """A `ports.Planner`. Threads can share one."""

    def __init__(self) -> None:
        self._last: Workload | None = None
        self._lock = Lock()

    def plan(self, problem: Problem, options: PlanOptions, seconds: float, stop: Event) -> LoadPlan:
        deadline = time.monotonic() + seconds
        if options.buys_overtime:
            problem = with_accepted(problem, {offer.id for offer in problem.overtime_offers})
        return load_plan(self._workload(problem), options, deadline, stop)

    def bound(self, problem: Problem, seconds: float, stop: Event) -> Bound:
        deadline = time.monotonic() + seconds
        return lower_bound(self._workload(problem), deadline, stop)

    def _workload(self, problem: Problem) -> Workload:
        """A solve asks for its plan and its bound at once, and working out calendars costs more than either."""
        with self._lock:
            if self._last is None or self._last.problem is not problem:
                self._last = workload_of(problem)
            return self._last
