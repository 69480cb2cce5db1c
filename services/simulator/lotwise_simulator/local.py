"""The simulator, in this process."""

import time
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from threading import Event

from lotwise_core.domain.lots import OperationId
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Schedule, placements
from lotwise_core.errors import UnplannableError
from lotwise_core.solving.load_plan import LoadPlan
from lotwise_core.solving.ports import Improvement, Method, SearchOptions
from lotwise_core.solving.risk import OrderRisk, RiskOptions
from lotwise_core.solving.rules import DispatchRules, Rule, StageRules, Term
from lotwise_core.solving.waits import Waiting
from lotwise_simulator.dispatching import dispatch
from lotwise_simulator.encoding import Encoding, encode
from lotwise_simulator.encoding.schedules import to_schedule
from lotwise_simulator.expected import as_expected
from lotwise_simulator.futures import order_risks
from lotwise_simulator.graph import Graph, Solution, timed
from lotwise_simulator.insertion import insert
from lotwise_simulator.repair import carry_over
from lotwise_simulator.search import robust
from lotwise_simulator.search.parameters import Parameters
from lotwise_simulator.search.runner import search
from lotwise_simulator.slack import with_noise, with_slack
from lotwise_simulator.waits import find_waits

# One run of the pipeline asks about its problem five times, and a what-if turns from one to another.
_REMEMBERED_PROBLEMS = 4
# The paper's rules do not see an order's weight. These do, and each costs about a millisecond on a week.
_STARTING_RULES = tuple(
    DispatchRules(StageRules((Term(Rule.ATCS),), slack_reach=slack, setup_reach=setup))
    for slack, setup in ((4.0, 0.5), (2.0, 0.15), (8.0, 0.15))
)
_RULES_SHARE = 0.05


class LocalSimulator:
    """Implements `lotwise_core.solving.ports.Simulator`. Safe to call from several threads."""

    def __init__(self, parameters: Parameters | None = None) -> None:
        self._parameters = parameters or Parameters()
        self._encodings: deque[Encoding] = deque(maxlen=_REMEMBERED_PROBLEMS)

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
            starts.append(carry_over(encoding, placements(problem, start)))
        if all(each.makespan > encoding.graph.shop.horizon for each in starts):
            starts.append(dispatch(encoding, Method.DISPATCH, None, DispatchRules()))
        by_rules = starts[-1]
        if self._parameters.uses_rule_starts and options.seconds > 0 and options.iterations != 0:
            by_rules = _best(_by_rules(encoding, began + options.seconds * _RULES_SHARE, options))
        graph, starts = encoding.graph, [*starts, by_rules]
        fallback = _best(starts)
        if options.slack_share:
            graph = with_slack(graph, options.slack_share)
            if robust.suits(graph, _best(timed(graph, each.sequence) for each in starts), self._parameters):
                graph = with_noise(_expected_graph(encoding, options), options.slack_share)
            starts = [timed(graph, each.sequence) for each in starts]
        options = replace(options, seconds=options.seconds - (time.monotonic() - began))
        for found in search(graph, _best(starts), starts[-1], options, self._parameters, stop):
            solution = timed(encoding.graph, found.solution.sequence) if graph.noise else found.solution
            fits = solution.makespan <= encoding.graph.shop.horizon
            if found.is_last or fits:
                # What fits at a quicker pace may not at the stated times.
                schedule = to_schedule(encoding, fallback if graph.noise and not fits else solution)
                yield Improvement(schedule, found.moves, found.optimal and not options.slack_share)

    def retime(self, problem: Problem, schedule: Schedule) -> Schedule:
        encoding = self._encode(problem)
        solution = carry_over(encoding, placements(problem, schedule))
        if solution.makespan > encoding.graph.shop.horizon:
            solution = _best([solution, dispatch(encoding, Method.DISPATCH, None, DispatchRules())])
        return to_schedule(encoding, solution)

    def insert(
        self,
        problem: Problem,
        schedule: Schedule,
        operations: Collection[OperationId] = (),
        deadlines: Mapping[str, int] | None = None,
    ) -> Schedule:
        encoding = self._encode(problem)
        return to_schedule(encoding, insert(encoding, schedule, set(operations), deadlines))

    def waits(self, problem: Problem, schedule: Schedule, orders: Collection[str]) -> dict[OperationId, Waiting]:
        return find_waits(problem, schedule, orders)

    def risk(self, problem: Problem, schedule: Schedule, options: RiskOptions, stop: Event) -> tuple[OrderRisk, ...]:
        return order_risks(problem, schedule, options, stop)

    def _encode(self, problem: Problem) -> Encoding:
        encoding = next((known for known in self._encodings.copy() if known.problem is problem), None)
        if encoding is None:
            self._encodings.append(encoding := encode(problem))
        return encoding


def _expected_graph(encoding: Encoding, options: SearchOptions) -> Graph:
    if options.paces or options.back_at:
        with suppress(UnplannableError):  # A slower pace may not fit the working time that is left.
            expected = encode(as_expected(encoding.problem, options))
            # Other times may rule a machine in or out, and a sequence of one graph then means nothing in the other.
            if [list(task.seconds) for task in expected.tasks] == [list(task.seconds) for task in encoding.tasks]:
                return expected.graph
    return encoding.graph


def _by_rules(encoding: Encoding, deadline: float, options: SearchOptions) -> Iterator[Solution]:
    for rules in _STARTING_RULES:
        yield dispatch(encoding, Method.DISPATCH, None, rules)
        if options.iterations is None and time.monotonic() > deadline:
            return


def _best(solutions: Iterable[Solution]) -> Solution:
    return min(solutions, key=lambda solution: solution.score)
