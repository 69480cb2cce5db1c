"""The load plan with no time for CBC. A day shift has 10 hours, of which rho = 0.85 leaves 8.5."""

from collections import Counter
from datetime import date
from itertools import pairwise
from threading import Event

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotwise_core.domain.workload import workload_of
from lotwise_core.errors import InputError
from lotwise_core.solving.load_plan import PlanOptions
from lotwise_planner.local import LocalPlanner
from lotwise_planner.plan.planning import constructed
from tests.plants import problems
from tests.unit.planner.shops import at, lot, shop


def plan_of(problem, **options):
    return LocalPlanner().plan(problem, PlanOptions(**options), 0, Event())


def days(plan):
    return [assignment.day for assignment in plan.assignments]


def test_rho_leaves_room_for_setups():
    problem = shop(lot({"A1": 5}, due=at(0)), lot({"A1": 5}, due=at(0)))
    assert days(plan_of(problem)) == [0, 1]
    assert days(plan_of(problem, rho=1)) == [0, 0]


def test_capacity_is_the_shifts_in_which_each_machine_runs():
    stopped = {"downtime": [{"start": at(0, "08:00"), "end": at(0, "12:00")}]}
    problem = shop(lot({"A1": 1, "A2": 1, "A3": 1}), machines={"A2": {"calendar": "both"}, "A3": stopped})
    assert {load.machine: load.capacity_hours for load in plan_of(problem).loads} == {"A1": 8.5, "A2": 17, "A3": 5.1}


def test_the_small_hours_belong_to_the_day_before():
    problem = shop(lot({"A1": 1}), machines={"A1": {"calendar": "both"}}, start=at(1, "02:00"))
    plan = plan_of(problem)
    assert (plan.first_day, plan.loads[0].capacity_hours) == (date(2027, 1, 4), 0.85 * 4)


def test_a_lot_passes_as_many_stages_as_fit_the_day():
    problem = shop(lot({"A1": 4}, {"B1": 4}, {"C1": 4}))
    assert days(plan_of(problem)) == [0, 0, 1]
    assert days(plan_of(problem, day_per_stage=True)) == [0, 1, 2]


def test_a_late_release_leaves_too_little_of_its_day():
    assert days(plan_of(shop(lot({"A1": 4}, release=at(1, "06:00"))))) == [1]


@pytest.mark.parametrize(("alpha", "expected", "cost"), [(0.9, [0, 1], 0.1), (0.2, [1, 0], 0.2)])
def test_alpha_decides_whether_the_oem_order_waits(alpha, expected, cost):
    plan = plan_of(shop(lot({"A1": 8}, due=at(0), priority="OEM"), lot({"A1": 8}, due=at(0))), alpha=alpha)
    assert (days(plan), plan.tardiness_days) == (expected, pytest.approx(cost))


def test_an_operation_longer_than_a_day_fills_days_in_a_row():
    plan = plan_of(shop(lot({"A1": 20}, {"B1": 1}, due=at(0), weight=1)))
    assert [load.load_hours for load in plan.loads if load.machine == "A1"] == [8.5, 8.5, 3]
    assert (days(plan), plan.tardiness_days, plan.bound_days) == ([0, 2], 2, 2)


def test_the_horizon_grows_until_the_work_fits():
    # At rho 0.01 a day takes six minutes, so ten hours take a hundred days: far past the workload's own horizon.
    problem = shop(lot({"A1": 10}, due=at(0), weight=1))
    assert workload_of(problem).horizon < problem.start + 30 * 86_400
    plan = plan_of(problem, rho=0.01)
    assert (plan.tardiness_days, plan.notes) == (99, ())


def test_work_that_fits_only_without_rho_overloads_its_day_and_says_so():
    only_overtime = {"calendar": "never", "overtime": [{"start": at(0, "08:00"), "end": at(0, "12:00")}]}
    plan = plan_of(shop(lot({"A1": 4}), machines={"A1": only_overtime}))
    assert [(load.load_hours, load.capacity_hours) for load in plan.loads] == [(4, 3.4)]
    assert "no room for 1 of the orders, such as O0" in plan.notes[0]


def test_running_frozen_and_pinned_operations_keep_their_places():
    problem = shop(
        lot({"A1": 8}, due=at(0), priority="OEM"),
        lot({"A1": 50}, running={"stage": "A", "machine": "A1", "remaining_seconds": 3600}),
        lot({"A1": 7, "A2": 1}),
        lot({"A1": 1, "A2": 2}),
        frozen=[{"order": "O2", "stage": "A", "machine": "A1"}],
        pins=[{"order": "O3", "stage": "A", "machine": "A2", "start": at(3, "09:00")}],
    )
    assert [(each.machine, each.day) for each in plan_of(problem).assignments] == [
        ("A1", 1),
        ("A1", 0),
        ("A1", 0),
        ("A2", 3),
    ]


def test_no_orders_give_an_empty_plan():
    plan = LocalPlanner().plan(shop(), PlanOptions(), 60, Event())
    assert (plan.assignments, plan.loads, plan.tardiness_days) == ((), (), 0)


@pytest.mark.parametrize("options", [{"rho": 0}, {"rho": 1.1}, {"rho": float("nan")}, {"alpha": -0.1}, {"alpha": 2}])
def test_settings_out_of_range_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        PlanOptions(**options)


@settings(max_examples=40)
@given(problems(max_orders=10), st.booleans(), st.sampled_from([0.3, 0.85, 1]))
def test_every_plan_is_feasible(problem, day_per_stage, rho):
    plan = plan_of(problem, day_per_stage=day_per_stage, rho=rho)
    workload = workload_of(problem)
    placed = {(each.order, each.stage): each for each in plan.assignments}
    work = Counter()
    for each in workload.lots:
        route = [placed.pop((each.order.id, visit.stage)) for visit in each.tasks]
        assert all(one.day + day_per_stage <= other.day for one, other in pairwise(route))
        for visit, assignment in zip(each.tasks, route, strict=True):
            work[assignment.machine] += visit.seconds[assignment.machine]
    for load in plan.loads:
        assert load.load_hours <= load.capacity_hours
        work[load.machine] -= round(load.load_hours * 3600)
    assert not placed
    assert not any(work.values())
    _, model, start = constructed(workload, PlanOptions(rho=rho, day_per_stage=day_per_stage))
    assert all(map(model.allows, model.lots, start.plan))
