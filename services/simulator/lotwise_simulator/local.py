"""The simulator, in this process."""

import time
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from threading import Event

from lotwise_core import limits
from lotwise_core.domain.demands.as_orders import as_operations, as_orders, as_stated
from lotwise_core.domain.demands.leftovers import Claim, claims, leftovers
from lotwise_core.domain.demands.netting import with_firm_proposals, with_proposals
from lotwise_core.domain.lots import OperationId, has_begun
from lotwise_core.domain.model import Baseline, Problem
from lotwise_core.domain.schedule import Schedule, placements, with_proposals_of
from lotwise_core.errors import UnplannableError
from lotwise_core.solving.forecast import Forecast
from lotwise_core.solving.load_plan import LoadPlan
from lotwise_core.solving.ports import Improvement, Method, SearchOptions
from lotwise_core.solving.risk import OrderRisk, RiskOptions
from lotwise_core.solving.rules import DispatchRules
from lotwise_core.solving.waits import Waiting
from lotwise_simulator.dispatching import dispatch
from lotwise_simulator.encoding import Encoding, encode
from lotwise_simulator.encoding.schedules import to_schedule
from lotwise_simulator.expected import as_expected
from lotwise_simulator.graph import Graph, Solution, timed
from lotwise_simulator.insertion import insert
from lotwise_simulator.just_in_time import just_in_time
from lotwise_simulator.just_in_time.gaps import into_gaps
from lotwise_simulator.mending import with_held_times
from lotwise_simulator.repair import carry_over
from lotwise_simulator.replanning import mended_starts, needs_steadying, steady_search
from lotwise_simulator.risk import order_risks
from lotwise_simulator.search import robust
from lotwise_simulator.search.buffers import search_with_buffers
from lotwise_simulator.search.general import SMALL
from lotwise_simulator.search.parameters import Parameters
from lotwise_simulator.search.runner import Found
from lotwise_simulator.slack import with_noise, with_slack
from lotwise_simulator.starts import constructions
from lotwise_simulator.tree_insertion import LARGE, insert_trees
from lotwise_simulator.waits import find_waits

# One run of the pipeline asks about its problem five times, and a what-if turns from one to another.
_REMEMBERED_PROBLEMS = 4
_RULES_SHARE = 0.05
_MOMENT_SECONDS, _FEWEST_MOVES = 0.05, 3000


class LocalSimulator:
    """Implements `lotwise_core.solving.ports.Simulator`. Safe to call from several threads."""

    def __init__(self, parameters: Parameters | None = None) -> None:
        self._parameters = parameters or Parameters()
        self._encodings: deque[Encoding] = deque(maxlen=_REMEMBERED_PROBLEMS)

    def dispatch(self, problem: Problem, method: Method, plan: LoadPlan | None, rules: DispatchRules) -> Schedule:
        encoding = self._encode(problem)
        return _schedule(problem, encoding, dispatch(encoding, method, plan, rules))

    def improve(
        self, problem: Problem, start: Schedule | None, options: SearchOptions, stop: Event
    ) -> Iterator[Improvement]:
        began = time.monotonic()
        encoding = self._encode(problem if start is None else _in_its_turns(problem, start))
        starts = [carry_over(encoding, baseline.operations)] if (baseline := encoding.problem.baseline) else []
        if start is not None:
            starts.append(carry_over(encoding, placements(encoding.problem, as_operations(problem, start))))
        graph, deadline = encoding.graph, began + options.seconds - Forecast.of(problem).putting_off

        def has_time() -> bool:
            return options.iterations is not None or time.monotonic() < began + options.seconds * _RULES_SHARE

        def fresh() -> Solution:
            if not self._parameters.uses_rule_starts:
                return starts[-1] if starts else dispatch(encoding, Method.DISPATCH, None, DispatchRules())
            return _best(constructions(encoding, has_time, stop.is_set))

        if needs_steadying(graph):
            kept, *others = starts
            found = steady_search(
                encoding, kept, lambda: _best([*others, fresh()]), options, deadline, self._parameters, stop
            )
        else:
            mended = mended_starts(encoding, starts[0], options.seed) if baseline else []
            found = self._search(encoding, [*mended, *starts, fresh()], options, deadline, stop)
        last = None
        for each in found:
            if each.is_last or each.solution.makespan <= graph.shop.horizon:
                if last is None or last[0] is not each.solution:
                    last = each.solution, _schedule(problem, encoding, each.solution)
                yield Improvement(last[1], each.moves, each.optimal)

    def _search(
        self, encoding: Encoding, starts: list[Solution], options: SearchOptions, deadline: float, stop: Event
    ) -> Iterator[Found]:
        """The last of the starts is the best construction."""
        graph, fallback = encoding.graph, _best(starts)
        if options.slack_share:
            graph = with_slack(graph, options.slack_share)
            if robust.suits(graph, _best(timed(graph, each.sequence) for each in starts), self._parameters):
                graph = with_noise(_expected_graph(encoding, options), options.slack_share)
            starts = [timed(graph, each.sequence) for each in starts]
        options = replace(options, seconds=deadline - time.monotonic())
        if options.iterations is None and options.seconds < _MOMENT_SECONDS and len(encoding.open_operations) <= SMALL:
            # On a small shop any one rule can be lucky, a planner's too. A few moves take no time, and see to that.
            options = replace(options, seconds=limits.TIME_LIMIT_SECONDS, workers=1, iterations=_FEWEST_MOVES)
        for found in search_with_buffers(graph, _best(starts), starts[-1], options, self._parameters, stop):
            solution = timed(encoding.graph, found.solution.sequence) if graph.noise else found.solution
            # What fits at a quicker pace may not at the stated times.
            if graph.noise and found.is_last and solution.makespan > encoding.graph.shop.horizon:
                solution = fallback
            yield replace(found, solution=solution, optimal=found.optimal and not options.slack_share)

    def retime(self, problem: Problem, schedule: Schedule) -> Schedule:
        encoding = self._encode(_in_its_turns(problem, schedule))
        planned = placements(encoding.problem, as_operations(problem, schedule))
        solution = carry_over(encoding, planned)
        solution = _best([*with_held_times(encoding, solution, planned), solution])
        if solution.makespan > encoding.graph.shop.horizon:
            solution = _best([solution, dispatch(encoding, Method.DISPATCH, None, DispatchRules())])
        return _schedule(problem, encoding, solution, schedule)

    def insert(
        self,
        problem: Problem,
        schedule: Schedule,
        operations: Collection[OperationId] = (),
        deadlines: Mapping[str, int] | None = None,
    ) -> Schedule:
        listed = placements(problem, schedule)
        if problem.baseline and not problem.baseline.operations:
            problem = problem.holding(baseline=replace(problem.baseline, operations=listed))
        encoding = self._encode(_in_its_turns(problem, schedule))
        others = as_operations(problem, schedule)
        if deadlines is not None and not operations and (claimed := _new_trees(problem, encoding, schedule)):
            if problem.due_buffer_seconds is not None and (fitted := into_gaps(encoding, others, claimed)):
                return as_stated(problem, fitted)
            solution = insert_trees(encoding, others, deadlines, claimed)
        else:
            planned = listed if others is schedule else placements(encoding.problem, others)
            solution = insert(encoding, others, planned, set(operations), deadlines)
        return _schedule(problem, encoding, solution, schedule)

    def waits(self, problem: Problem, schedule: Schedule, orders: Collection[str]) -> dict[OperationId, Waiting]:
        made = [order for order in orders if order not in problem.demand_by_id]
        return find_waits(*_restated(problem, schedule), made)

    def risk(self, problem: Problem, schedule: Schedule, options: RiskOptions, stop: Event) -> tuple[OrderRisk, ...]:
        return order_risks(*_restated(problem, schedule), options, stop)

    def _encode(self, problem: Problem) -> Encoding:
        problem = as_orders(problem)
        encoding = next((known for known in self._encodings.copy() if known.problem is problem), None)
        if encoding is None:
            self._encodings.append(encoding := encode(problem))
        return encoding


def _in_its_turns(problem: Problem, schedule: Schedule) -> Problem:
    """Frozen work is timed first, and only a baseline says which of it has the people and the tools first.

    Other turns shift a few operations by hours, and a full shop passes that on to all that follow.
    """
    if problem.baseline or not (problem.frozen and (problem.pools or problem.tools)):
        return problem
    frozen = {each.id for each in problem.frozen}
    return problem.holding(baseline=Baseline(tuple(op.placement() for op in schedule.operations if op.id in frozen)))


def _new_trees(problem: Problem, encoding: Encoding, schedule: Schedule) -> dict[OperationId, list[Claim]]:
    """The claims of the sales lines that the schedule lacks. In a large plant new orders count too, with no claims."""
    if len(schedule.deliveries) < len(problem.demands or ()):
        return claims(stated := with_proposals(problem), schedule, leftovers(stated, schedule))
    if len(encoding.tasks) <= LARGE:
        return {}
    planned = {op.order for op in schedule.operations} | problem.demand_by_id.keys()
    new = [task for task in encoding.tasks if task.id.order not in planned]
    is_one_order = len({task.id.order for task in new}) == 1 and len(new) + len(schedule.operations) == len(
        problem.task_by_id
    )
    return {task.id: [] for task in new} if is_one_order and not has_begun(new[0].order) else {}


def _restated(problem: Problem, schedule: Schedule) -> tuple[Problem, Schedule]:
    problem = with_proposals_of(problem, schedule)
    # A schedule from elsewhere may cover the same needs with other proposals.
    problem = problem if with_proposals(problem) is problem else with_firm_proposals(problem)
    return as_orders(problem), as_operations(problem, schedule)


def _schedule(problem: Problem, encoding: Encoding, solution: Solution, given: Schedule | None = None) -> Schedule:
    """`given` is the schedule that it was made from."""
    if problem.due_buffer_seconds is None:
        return as_stated(problem, to_schedule(encoding, solution))
    restated = None if given is None else Schedule(as_operations(problem, given).operations)
    return as_stated(problem, just_in_time(encoding, solution, restated))


def _expected_graph(encoding: Encoding, options: SearchOptions) -> Graph:
    if options.paces or options.back_at:
        with suppress(UnplannableError):  # A slower pace may not fit the working time that is left.
            expected = encode(as_expected(encoding.problem, options))
            # Other times may rule a machine in or out, and a sequence of one graph then means nothing in the other.
            if [list(task.seconds) for task in expected.tasks] == [list(task.seconds) for task in encoding.tasks]:
                return expected.graph
    return encoding.graph


def _best(solutions: Iterable[Solution]) -> Solution:
    return min(solutions, key=lambda solution: solution.score)
