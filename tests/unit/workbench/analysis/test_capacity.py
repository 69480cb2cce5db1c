"""Which overtime to buy."""

import json
from threading import Event

import pytest

from lotwise_core.domain.kpis import HOUR, objective
from lotwise_core.domain.offers import Breaks, with_accepted
from lotwise_core.domain.schedule import Schedule
from lotwise_core.errors import InputError
from lotwise_core.formats.problem_file import read_problem
from lotwise_core.solving.load_plan import PlanOptions
from lotwise_core.solving.ports import SearchOptions
from lotwise_planner.local import LocalPlanner
from lotwise_simulator.local import LocalSimulator
from lotwise_workbench.analysis.capacity import buy_capacity, with_breaks
from tests.commands import run
from tests.tiny_shop import order, shop_document, time
from tests.unit.simulator.test_search import week


def offer(name, machine, start, end, cost):
    return {"id": name, "machine": machine, "start": time(start), "end": time(end), "cost": cost}


# Ten hours of sawing are due after a day of eight. Two more hours save 16, since the next shift is tomorrow's.
OFFERS = [
    offer("tonight", "SAW1", "4 16:00", "4 18:00", 3),
    offer("dear", "SAW1", "4 18:00", "4 20:00", 30),
    offer("idle", "SAW2", "4 16:00", "4 18:00", 0.1),
    offer("too late", "SAW1", "5 16:00", "5 18:00", 0.1),
]
TINY = shop_document(order("x", 300, "4 18:00"), order("y", 300, "4 18:00"), overtime_offers=OFFERS)


def bought(problem, seconds=0.5):
    return buy_capacity(problem, SearchOptions(seconds, workers=1), None, LocalSimulator(), Event())


def test_the_one_offer_that_pays_is_bought():
    answer = bought(read_problem(TINY))
    assert (answer.accepted_offers, answer.cost, answer.kpis.weighted_tardiness_hours) == (("tonight",), 3, 0)
    assert [(point.cost, point.weighted_tardiness_hours) for point in answer.curve] == [(0, 16), (3, 0)]


def test_the_milp_buys_it_too():
    options = PlanOptions(rho=0.75, level_load=False, by_shift=True, buys_overtime=True)
    problem = read_problem(TINY | {"orders": [order(name, 285, "4 20:00") for name in "xy"]})
    plan = LocalPlanner().plan(problem, options, 30, Event())
    assert (plan.accepted_offers, plan.tardiness_days) == (("tonight",), 0)
    assert plan.start_tardiness_days > 0


def test_work_that_fits_only_with_an_offer_gets_it():
    never = TINY | {"calendars": [{"id": "days"}], "orders": [order("x", 100)]}
    answer = bought(read_problem(never))
    assert (answer.accepted_offers, answer.without) in [(("too late",), None), (("tonight",), None)]


def test_on_a_week_each_accepted_offer_pays_for_itself():
    problem, simulator = week("offers-01"), LocalSimulator()
    answer = bought(problem, 4)
    schedule = Schedule(answer.operations)
    hours = objective(with_accepted(problem, answer.accepted_offers), schedule)[0] / HOUR
    for each in answer.offers:
        less = with_accepted(problem, set(answer.accepted_offers) - {each.id})
        timed = simulator.retime(less, schedule)
        assert objective(less, timed)[0] / HOUR - hours > each.cost
    assert hours + answer.cost <= answer.without.weighted_tardiness_hours + 1e-6


def test_breaks_are_offered_by_machine_or_stage_for_as_long_as_there_is_work():
    problem = read_problem(TINY | {"overtime_offers": []})
    offers = with_breaks(problem, [Breaks(0.5, ("cut",), 2 * HOUR)], LocalSimulator()).overtime_offers
    assert [(each.id, each.cost) for each in offers] == [("SAW1 2027-01-04T16:00", 1), ("SAW2 2027-01-04T16:00", 1)]
    with pytest.raises(InputError, match="SAW9 is not a machine or a stage"):
        with_breaks(problem, [Breaks(1, ("SAW9",))], LocalSimulator())


def test_the_command_writes_a_schedule_that_check_takes_only_with_its_offers(tmp_path):
    problem, schedule = tmp_path / "problem.json", tmp_path / "schedule.json"
    problem.write_text(json.dumps(TINY))
    assert "Buy 1 of 4 offers" in run("capacity", problem, "--time-limit", 0.5, "-o", schedule).stdout
    written = json.loads(schedule.read_text())
    assert written["accepted_offers"] == ["tonight"]
    assert run("check", problem, schedule).exit_code == 0
    schedule.write_text(json.dumps(written | {"accepted_offers": []}))
    assert run("check", problem, schedule).exit_code == 1
