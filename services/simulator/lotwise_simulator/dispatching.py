"""Set up the event model for a method and its rules, and run it."""

import numpy as np

from lotwise_core.errors import InputError
from lotwise_core.solving.load_plan import LoadPlan
from lotwise_core.solving.ports import Method
from lotwise_core.solving.rules import DEFAULT_SCALES, DispatchRules, Rule, Scoring
from lotwise_simulator.encoding import Encoding
from lotwise_simulator.encoding.shop import stages_of_options
from lotwise_simulator.features import PLAIN, Feature
from lotwise_simulator.graph import Solution, timed
from lotwise_simulator.kernels import events
from lotwise_simulator.kernels.resources import copied
from lotwise_simulator.kernels.shop import NONE, Records, Sequence
from lotwise_simulator.kernels.timing import END
from lotwise_simulator.repair import carry_over

_CODES = {
    Rule.MDD: events.MDD,
    Rule.MAM: events.MAM,
    Rule.MSET: events.MSET,
    Rule.WINQ: events.WINQ,
    Rule.EDD: events.EDD,
    Rule.MST: events.MST,
    Rule.ATCS: events.ATCS,
}


def dispatch(encoding: Encoding, method: Method, plan: LoadPlan | None, rules: DispatchRules) -> Solution:
    graph, shop, problem = encoding.graph, encoding.graph.shop, encoding.problem
    stages, terms = _rules(encoding, rules)
    known = [None if lot.order.due is None else lot.order.due - problem.start for lot in encoding.workload.lots]
    last = max([shop.horizon, *(due for due in known if due is not None)])
    dues = np.array([last + 1 if due is None else due for due in known], np.int64)
    policy = events.Policy(stages, terms, _guides(encoding, method, plan), dues, not graph.is_within(PLAIN))

    room = np.bincount(shop.options["machine"], minlength=len(shop.machines))
    queues = np.zeros(len(shop.machines), events.QUEUE)
    queues["first"] = queues["stop"] = np.cumsum(room) - room
    floor = events.Floor(
        states=shop.initial.copy(),
        queues=queues,
        entries=np.zeros(len(shop.options), events.ENTRY),
        arrivals=np.zeros(len(shop.lots), events.ARRIVAL),
        ends=np.zeros(len(shop.operations), END),
    )
    sequence = Sequence(np.zeros_like(encoding.open_operations), np.full(len(shop.operations), NONE, np.int32))
    events.simulate(shop, copied(graph.resources), policy, floor, sequence)
    solution = timed(graph, sequence)
    if solution.makespan > shop.horizon and graph.has(Feature.MATERIALS):
        # The rules may have given away what was needed to make more. Order by order, there is enough.
        return min(solution, carry_over(encoding, ()), key=lambda each: each.score)
    return solution


def _rules(encoding: Encoding, rules: DispatchRules) -> tuple[Records, Records]:
    shop = encoding.graph.shop
    stage_of_option = stages_of_options(shop)
    stages: list[tuple[int, int, float, float, bool]] = []
    terms: list[tuple[int, float, float]] = []
    for position, stage in enumerate(encoding.problem.stages):
        own = rules.of(stage.id)
        seconds = shop.options["seconds"][stage_of_option == position]
        mean = float(seconds.mean()) if len(seconds) else 0.0
        reaches = (max(own.slack_reach * mean, 1e-3), max(own.setup_reach * mean, 1e-3))
        stages.append((len(terms), len(terms) + len(own.terms), *reaches, own.scoring is Scoring.WEIGHTED))
        terms += [(_CODES[term.rule], term.weight, term.scale or DEFAULT_SCALES[term.rule]) for term in own.terms]
    return np.array(stages, events.STAGE_RULES), np.array(terms, events.TERM)


def _guides(encoding: Encoding, method: Method, plan: LoadPlan | None) -> Records:
    guides = np.zeros(len(encoding.graph.shop.operations), events.GUIDE)
    guides["machine"] = NONE
    if method is Method.DISPATCH:
        return guides
    if plan is None or method is Method.BEST:
        raise InputError(f"method {method} cannot be simulated" + (" without a load plan" if plan is None else ""))
    stages = encoding.graph.shop.operations["stage"]
    first_stage = stages.min() if len(stages) else NONE
    last_periods = {(each.order, each.lot): each.period for each in plan.assignments}
    for assignment in plan.assignments:
        if (index := encoding.index_of.get(assignment.id)) is None:
            continue
        is_first = stages[index] == first_stage
        if assignment.period is not None:
            guides["rank"][index] = last_periods[assignment.order, assignment.lot]
        elif is_first:
            guides["rank"][index] = assignment.day
        takes_machine = method is Method.ALL or (method is Method.STAGE1 and is_first)
        if takes_machine and encoding.option_of(index, assignment.machine) != NONE:
            guides["machine"][index] = encoding.machine_index[assignment.machine]
    return guides
