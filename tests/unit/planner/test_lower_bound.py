"""The bound, with its prices found in this process."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.kpis import HOUR, late_orders, measure
from lotwise_core.domain.model import Placement, Running
from lotwise_core.domain.workload import workload_of
from lotwise_core.formats.problem_file import read_problem, write_problem
from lotwise_core.solving.ports import SearchOptions
from lotwise_planner.bound import groups
from lotwise_planner.bound.earliest import earliest_times
from lotwise_planner.bound.priced_grid import PricedGrid
from lotwise_simulator.local import LocalSimulator
from tests.effort import examples
from tests.plants import every_schedule, problems
from tests.unit.planner.bounds import alone, full_bound
from tests.unit.planner.shops import at, lot, shop


@st.composite
def crowded(draw, count, max_stages):
    """Plants in which several lots are due soon, so that they compete."""
    problem = draw(problems(max_orders=count, max_stages=max_stages, max_machines=2))
    orders = [
        replace(order, id=f"O{number}", due=problem.start + draw(st.integers(-2, 24)) * HOUR)
        for number, order in enumerate((problem.orders * count)[:count])
    ]
    return replace(problem, orders=tuple(orders))


@st.composite
def under_way(draw):
    """A crowded plant with running, frozen and pinned operations."""
    problem = draw(crowded(5, 3))
    orders, frozen, pins, busy = [], [], [], set()
    for order in problem.orders:
        steps = problem.open_steps(order)
        state = draw(st.sampled_from(["free", "running", "frozen", "pinned"]))
        held = [
            Placement(
                order.id,
                step.stage,
                draw(st.sampled_from(step.options)).machine,
                draw(st.sampled_from([None, problem.start + HOUR, problem.start + 15 * HOUR])),
            )
            for step in steps
        ]
        if state == "running" and held[0].machine not in busy:
            busy.add(held[0].machine)
            order = replace(order, running=Running(held[0].stage, held[0].machine, draw(st.sampled_from([0, 5000]))))
        frozen += held[: draw(st.integers(1, len(held)))] if state == "frozen" else []
        pins += [draw(st.sampled_from(held))] if state == "pinned" else []
        orders.append(order)
    return read_problem(write_problem(replace(problem, orders=tuple(orders), frozen=tuple(frozen), pins=tuple(pins))))


def test_a_lot_that_is_late_by_itself_is_named():
    # Twelve hours of day shift end at 10:00 on Tuesday, 16 hours late. An order of no weight is late all the same.
    problem = shop(
        lot({"A1": 1}, due=at(-1), weight=0),
        lot({"A1": 6}, {"B1": 6}, due=at(0), weight=2),
        lot({"A1": 10}, due=at(0)),
    )
    bound = alone(problem)
    assert (bound.hours, bound.surely_late) == (32, ("O1", "O0"))


@pytest.mark.parametrize(("ahead", "hours"), [(False, 1), (True, 0)])
def test_a_setup_counts_only_if_it_must_wait_for_the_lot(ahead, hours):
    problem = shop(
        lot({"A1": 2}, {"B1": 2}, due=at(0, "12:00"), weight=1),
        machines={"B1": {"initial_family": "other"}},
        stages={"B": {"default_setup_seconds": 3600, "setup_ahead": ahead}},
    )
    assert alone(problem).hours == hours


def test_other_lots_wait_for_a_running_one():
    running = {"stage": "A", "machine": "A1", "remaining_seconds": 3 * HOUR}
    assert alone(shop(lot({"A1": 9}, running=running), lot({"A1": 1}, due=at(0, "09:00"), weight=1))).hours == 3


@pytest.mark.parametrize(("machines", "optimum"), [({"A1": 2}, 12), ({"A1": 2, "A2": 2}, 4)])
def test_capacity_is_priced_up_to_the_optimum(machines, optimum):
    # Four lots of two hours, each due after two: on one machine they are 0, 2, 4 and 6 hours late.
    problem = shop(*[lot(machines, due=at(0, "10:00"), weight=1)] * 4)
    assert alone(problem).hours == 0
    assert 0.95 * optimum < full_bound(problem) <= optimum


def test_the_bounds_of_groups_add_up(monkeypatch):
    monkeypatch.setattr(groups, "_CHOICES", 2)
    first, second = lot({"A1": 2}, due=at(0, "10:00"), weight=1), lot({"A2": 3}, due=at(0, "11:00"), weight=1)
    assert 0.95 * 5 < full_bound(shop(first, first, second, second)) <= 2 + 3


@examples(30)
@given(crowded(3, 2))
def test_the_bound_never_exceeds_the_exhaustive_optimum(problem):
    schedules = list(every_schedule(problem))
    assert full_bound(problem) <= min(measure(problem, each).weighted_tardiness_hours for each in schedules) + 1e-9
    for schedule in schedules:
        assert set(alone(problem).surely_late) <= {late.order.id for late in late_orders(problem, schedule)}


@examples(30)
@given(crowded(3, 2), st.integers(2, 40), st.sampled_from([0.03, 0.3, 3]))
def test_any_prices_on_any_grid_give_a_bound(problem, instants, level):
    optimum = min(measure(problem, each).weighted_tardiness_hours for each in every_schedule(problem))
    for group in groups.relaxations(earliest_times(workload_of(problem))):
        prices = np.random.default_rng(instants).random((len(group.pools), instants)) ** 4 * level
        assert PricedGrid(group, instants).bound(prices) <= optimum + 1e-9


@examples(20)
@given(under_way())
def test_the_bound_holds_with_running_frozen_and_pinned_operations(problem):
    *_, found = LocalSimulator().improve(problem, None, SearchOptions(60, workers=1, iterations=3000), Event())
    assert find_faults(problem, found.schedule) == []
    assert full_bound(problem) <= measure(problem, found.schedule).weighted_tardiness_hours + 1e-9
    assert set(alone(problem).surely_late) <= {late.order.id for late in late_orders(problem, found.schedule)}
