"""The simulator, in this process."""

import time
from collections.abc import Iterator
from dataclasses import replace
from threading import Event

from lotwise_core.load_plan import LoadPlan
from lotwise_core.model import Placement, Problem
from lotwise_core.ports import Improvement, Method, SearchOptions
from lotwise_core.rules import DispatchRules
from lotwise_core.schedule import Schedule, machine_queues
from lotwise_simulator.dispatching import dispatch
from lotwise_simulator.encoding import Encoding, encode
from lotwise_simulator.repair import carry_over
from lotwise_simulator.search import search
from lotwise_simulator.solution import to_schedule


class LocalSimulator:
    """Implements `lotwise_core.ports.Simulator`. Safe to call from several threads."""

    def __init__(self) -> None:
        self._last: Encoding | None = None

    def dispatch(self, problem: Problem, method: Method, plan: LoadPlan | None, rules: DispatchRules) -> Schedule:
        encoding = self._encode(problem)
        return to_schedule(encoding, dispatch(encoding, method, plan, rules))

    def improve(
        self, problem: Problem, start: Schedule | None, options: SearchOptions, stop: Event
    ) -> Iterator[Improvement]:
        began = time.monotonic()
        encoding = self._encode(problem)
        starts = [carry_over(encoding, problem.baseline.operations)] if problem.baseline else []
        if start is not None:
            queues = machine_queues(problem, start).values()
            placements = (Placement(op.order, op.stage, op.machine, op.start) for queue in queues for op in queue)
            starts.append(carry_over(encoding, placements))
        if not starts:
            starts.append(dispatch(encoding, Method.DISPATCH, None, DispatchRules()))
        options = replace(options, seconds=options.seconds - (time.monotonic() - began))
        for found in search(encoding, min(starts, key=lambda solution: solution.score), options, stop):
            if found.is_last or found.solution.makespan <= encoding.shop.horizon:
                yield Improvement(to_schedule(encoding, found.solution), found.moves, found.optimal)

    def _encode(self, problem: Problem) -> Encoding:
        # One run of the pipeline asks about the same problem five times.
        last = self._last
        if last is None or last.problem is not problem:
            last = self._last = encode(problem)
        return last
