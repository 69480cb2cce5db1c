from datetime import date
from threading import Event

import pytest
from hypothesis import given

from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.kpis import objective
from lotwise_core.formats.problem_file import read_problem
from lotwise_core.solving.load_plan import Assignment, LoadPlan
from lotwise_core.solving.pipeline import Settings, run
from lotwise_core.solving.ports import Method
from lotwise_core.solving.rules import DispatchRules, Rule, Scoring, StageRules, Term
from lotwise_planner.local import LocalPlanner
from lotwise_simulator.local import LocalSimulator
from tests.effort import examples
from tests.plants import problems

HOUR = 3600


def line(*lots):
    """Stage `cut` has C1, and C2 which is down all Monday; stage `pack` has P1 and P2. C1 is set up for family X."""
    monday = [{"start": "2027-01-04T00:00", "end": "2027-01-05T00:00"}]
    machines = [{"id": "C1", "initial_family": "X"}, {"id": "C2", "downtime": monday}]
    stages = [
        {"id": "cut", "default_setup_seconds": 600, "machines": machines},
        {"id": "pack", "machines": [{"id": "P1"}, {"id": "P2"}]},
    ]
    products, orders = [], []
    for name, hours, due, extras in lots:
        route = [
            {"stage": stage, "options": options}
            for stage in ("cut", "pack")
            if (
                options := [
                    {"machine": m, "seconds_per_lot": h * HOUR} for m, h in hours.items() if m[0].lower() == stage[0]
                ]
            )
        ]
        products.append({"id": name, "family": extras.get("family", "X"), "route": route})
        order = {"id": name, "product": name, "quantity": 1, "due": f"2027-01-04T{due:02}:00"}
        orders.append(order | {"priority": extras.get("priority", "AS")})
    return read_problem({"start": "2027-01-04T00:00", "stages": stages, "products": products, "orders": orders})


def simulate(problem, *terms, scoring=Scoring.LEXICOGRAPHIC, method=Method.DISPATCH, plan=None):
    rules = DispatchRules(StageRules(terms, scoring)) if terms else DispatchRules()
    return LocalSimulator().dispatch(problem, method, plan, rules).operations


def on(operations, machine):
    return [op.order for op in operations if op.machine == machine]


@pytest.mark.parametrize(
    ("rule", "first", "second"),
    [
        # A is due sooner, but cannot end before 5.
        (Rule.MDD, ("A", {"C1": 5}, 1, {}), ("B", {"C1": 1}, 3, {})),
        (Rule.EDD, ("A", {"C1": 1}, 3, {}), ("B", {"C1": 5}, 1, {})),
        # B is due later, but has 7 hours of work for its 9.
        (Rule.MST, ("A", {"C1": 1}, 5, {}), ("B", {"C1": 1, "P1": 6}, 9, {})),
        (Rule.MAM, ("A", {"C1": 1, "C2": 1}, 1, {}), ("B", {"C1": 1}, 9, {})),
        (Rule.MSET, ("A", {"C1": 1}, 1, {"family": "Y"}), ("B", {"C1": 1}, 9, {})),
        (Rule.ATCS, ("A", {"C1": 1}, 1, {}), ("B", {"C1": 1}, 2, {"priority": "OEM"})),
    ],
)
def test_each_rule_picks_its_lot_over_the_one_listed_first(rule, first, second):
    assert on(simulate(line(first, second), Term(rule)), "C1") == ["B", "A"]


def test_winq_picks_the_lot_whose_next_machine_has_the_shorter_queue():
    queue = [(name, {"P1": 4}, 9, {}) for name in "XY"]
    problem = line(("A", {"C1": 1, "P1": 1}, 1, {}), ("B", {"C1": 1, "P2": 1}, 9, {}), *queue)
    assert on(simulate(problem, Term(Rule.WINQ)), "C1") == ["B", "A"]


def test_a_later_rule_only_breaks_ties_unless_scores_are_weighted():
    problem = line(("A", {"C1": 1}, 8, {"family": "Y"}), ("B", {"C1": 1}, 9, {}))
    # An hour's due date is worth 1000 * atan'(1/168) = 6; the setup of 1/6 hour 100 * atan(1/6) = 17.
    terms = Term(Rule.MDD, 1000), Term(Rule.MSET, 100)
    assert on(simulate(problem, *terms), "C1") == ["A", "B"]
    assert on(simulate(problem, *terms, scoring=Scoring.WEIGHTED), "C1") == ["B", "A"]


def test_a_lot_takes_the_quickest_free_machine_and_not_one_that_is_down():
    [cut, pack] = simulate(line(("A", {"C1": 3, "C2": 1, "P1": 2, "P2": 1}, 9, {})))
    assert (cut.machine, pack.machine) == ("C1", "P2")


@pytest.mark.parametrize(
    ("method", "cutting", "packing"),
    [
        (Method.DISPATCH, ["A", "B", "C"], []),
        (Method.PRIORITY, ["B", "C", "A"], []),
        (Method.STAGE1, ["B", "A"], []),
        (Method.ALL, ["B", "A"], ["A"]),
    ],
)
def test_each_method_takes_its_part_of_the_plan(method, cutting, packing):
    problem = line(("A", {"C1": 1, "P1": 1, "P2": 2}, 1, {}), ("B", {"C1": 1}, 2, {}), ("C", {"C1": 1, "C2": 1}, 3, {}))
    planned = [("A", "cut", "C1", 1), ("A", "pack", "P2", 1), ("B", "cut", "C1", 0), ("C", "cut", "C2", 0)]
    operations = simulate(
        problem, method=method, plan=LoadPlan(date(2027, 1, 4), tuple(Assignment(*a) for a in planned))
    )
    assert (on(operations, "C1"), on(operations, "P2")) == (cutting, packing)


@examples(40)
@given(problems(max_orders=9))
def test_every_method_passes_the_checker_and_best_is_never_worse(problem):
    planner, simulator = LocalPlanner(), LocalSimulator()
    best = run(problem, Settings(time_limit=1, iterations=500), planner, simulator)
    assert set(best.compared) == set(Method)
    assert find_faults(problem, best.schedule) == []
    plan = planner.plan(problem, Settings().plan, 0, Event())
    for method in set(Method) - {Method.BEST}:
        schedule = simulator.dispatch(problem, method, plan, DispatchRules())
        assert find_faults(problem, schedule) == []
        assert objective(problem, best.schedule) <= objective(problem, schedule)
