"""Sales lines, proposals, purchases and just in time: the published cases, and random plants under every method."""

import json
from dataclasses import replace
from pathlib import Path
from threading import Event

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lotwise
from lotwise_core.domain.demands.netting import with_proposals
from lotwise_core.domain.instants import parse_instant
from lotwise_core.domain.kpis import HOUR, measure, objective
from lotwise_core.domain.model import Baseline
from lotwise_core.domain.schedule import placements
from lotwise_core.errors import UnplannableError
from lotwise_core.formats.problem_file import read_problem, write_problem
from lotwise_core.formats.schedule_file import read_schedule, write_result
from lotwise_core.solving.pipeline import Settings, run
from lotwise_core.solving.ports import Method
from lotwise_core.solving.risk import RiskOptions
from lotwise_planner.local import LocalPlanner
from lotwise_rpc.wire.problems import decode_problem, encode_problem
from lotwise_rpc.wire.schedules import decode_schedule, encode_schedule
from lotwise_simulator.local import LocalSimulator
from tests.demand_plants import demand_documents
from tests.effort import examples
from tests.unit.core.hand_made import at, job, plant, span, step, uses
from tests.unit.plant.judges import faults_of

CASES = Path(__file__).parents[2] / "cases"
EXPECTED = json.loads((CASES / "demands" / "expected.json").read_text())
BEST = Settings(time_limit=600, iterations=500, workers=1, skip_unplannable=True)
PLANNER, SIMULATOR = LocalPlanner(), LocalSimulator()


def solve(problem, method=Method.BEST):
    return run(
        problem, BEST if method is Method.BEST else replace(BEST, method=method, time_limit=0), PLANNER, SIMULATOR
    )


def mean_start(result):
    operations = result.schedule.operations
    return sum(op.start - result.problem.start for op in operations) / len(operations) / HOUR


def starts(problem):
    result = solve(problem)
    assert faults_of(result.problem, result.schedule) == []
    return {op.order + op.step: (op.start - problem.start) / HOUR for op in result.schedule.operations}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_gives_its_result(name):
    problem, expected = read_problem(json.loads((CASES / "demands" / f"{name}.json").read_text())), EXPECTED[name]
    if "refused" in expected:
        with pytest.raises(UnplannableError) as refusal:
            run(problem, replace(BEST, skip_unplannable=False), PLANNER, SIMULATOR)
        assert all(word in str(refusal.value) for word in expected["refused"])
        return
    result = solve(problem)
    assert faults_of(problem, result.schedule) == []
    assert max(op.end for op in result.schedule.operations) == parse_instant(expected["end"], problem.zone)
    assert result.kpis.weighted_tardiness_hours == expected["weighted_tardiness_hours"]
    assert mean_start(result) == expected.get("mean_start_hours", mean_start(result))


@pytest.mark.parametrize("floor_state", [False, True])
@examples(25)
@given(data=st.data())
def test_every_method_covers_every_line_and_proposes_no_more(floor_state, data):
    problem = read_problem(data.draw(demand_documents(floor_state=floor_state)))
    results = [solve(problem, method) for method in Method]
    for result in results:
        assert faults_of(result.problem, result.schedule) == []
        assert {
            each.demand for each in result.schedule.deliveries
        } == problem.demand_by_id.keys() - result.unplanned.keys()
        assert results[0].bound.hours <= result.kpis.weighted_tardiness_hours + 1e-6 or result.unplanned
    planned, schedule = results[0].problem, results[0].schedule
    # A service gets the problem with its proposals, and must not propose others.
    sent = decode_problem(encode_problem(planned))
    assert sent == planned
    assert with_proposals(sent) is sent
    assert decode_schedule(planned, encode_schedule(planned, schedule)) == schedule
    assert read_schedule(json.loads(json.dumps(write_result(results[0]))), planned) == schedule


@examples(25)
@given(demand_documents(just_in_time=True))
def test_just_in_time_costs_nothing_and_starts_no_sooner(document):
    problem = solve(read_problem(document), Method.DISPATCH).problem
    early = solve(replace(problem, due_buffer_seconds=None))
    retimed = SIMULATOR.retime(replace(early.problem, due_buffer_seconds=problem.due_buffer_seconds), early.schedule)
    assert faults_of(early.problem, retimed) == []
    assert (
        objective(early.problem, retimed)[0]
        <= objective(early.problem, SIMULATOR.retime(early.problem, early.schedule))[0]
    )


@examples(25)
@given(demand_documents(just_in_time=True), st.randoms(use_true_random=True))
def test_a_just_in_time_replan_for_other_dates_is_valid_and_no_later_than_the_release(document, random):
    first = solve(read_problem(document))
    problem, shifts = first.problem, (0, 0, -5 * HOUR, 500 * HOUR)
    lines = tuple(replace(each, due=each.due and each.due + random.choice(shifts)) for each in problem.demands)
    near_until = problem.start + random.choice((0, 8 * HOUR))
    baseline = Baseline(placements(problem, first.schedule), 0.1, near_until, first.schedule.deliveries)
    again = solve(replace(problem, demands=lines, baseline=baseline))
    assert faults_of(again.problem, again.schedule) == []
    if not faults_of(again.problem, first.schedule):
        unchanged = measure(again.problem, first.schedule).weighted_tardiness_hours
        assert again.kpis.weighted_tardiness_hours <= unchanged + 1e-3


def test_of_two_orders_with_one_date_the_shorter_goes_last():
    """Then they start at 46 and 49. The other way round it would be 46 and 47."""
    jobs = job("A", step("P1", 1), due=at(52)), job("B", step("P1", 3), due=at(52))
    assert starts(plant(*jobs, due_buffer_seconds=2 * HOUR)) == {"A1": 49, "B1": 46}


def test_work_goes_back_over_nights_waits_and_changeovers():
    """The press works from 8 to 16. B is set up from 58 and ends at 64, so A presses from 38 to 40 and 56 to 58."""
    a = job("A", step("M1", 2, wait_seconds=HOUR), step("P1", 4), due=at(58), family="A")
    b = job("B", step("P1", 5), due=at(70), family="B")
    problem = plant(
        a, b, machines={"P1": {"calendar": "day"}}, stage={"default_setup_seconds": HOUR}, due_buffer_seconds=0
    )
    assert starts(problem) == {"A1": 35, "A2": 38, "B1": 59}


def test_work_is_not_put_off_into_the_leave_of_its_only_welder():
    people = [{"id": "Ann", "skills": ["weld"], "absences": [span(20, 60)]}]
    jobs = (
        job(name, step(machine, 2, needs=[{"skill": "weld"}]), due=at(50))
        for name, machine in [("A", "M1"), ("B", "P1")]
    )
    assert sorted(starts(plant(*jobs, people=people, due_buffer_seconds=0)).values()) == [16, 18]


def test_being_on_time_outranks_the_buffer_and_the_buffer_a_late_start():
    """Only one of them can have its buffer of four hours, and it is the heavier. The other ends as soon as it can."""
    jobs = job("A", step("P1", 2), due=at(6), weight=1), job("B", step("P1", 2), due=at(6), weight=5)
    assert starts(plant(*jobs, due_buffer_seconds=4 * HOUR)) == {"A1": 2, "B1": 0}


def test_work_toward_nothing_that_is_due_is_not_put_off():
    jobs = job("A", step("P1", 2)), job("B", step("P1", 2), due=at(30))
    assert starts(plant(*jobs, due_buffer_seconds=0))["A1"] <= 2


def test_a_batch_a_tool_a_longest_wait_and_overlap_are_all_put_off():
    a, b = (
        job(name, step("M1", 1, tool="die", max_wait_seconds=2 * HOUR), step("OVEN", 3), due=at(40)) for name in "AB"
    )
    c = job("C", step("M2", each=1, transfer_quantity=1), step("P1", each=1), quantity=4, due=at(40))
    found = starts(plant(a, b, c, tools=[{"id": "die", "mount_seconds": HOUR}], due_buffer_seconds=0))
    assert (found["C1"], found["C2"]) == (35, 36)
    assert min(found.values()) >= 30


def test_a_purchase_is_to_be_there_when_it_is_needed_just_in_time():
    product, _ = job("A", step("M1", 2, components=uses("bar", 3)))
    fields = {"materials": [{"id": "bar", "lead_seconds": 5 * HOUR}], "due_buffer_seconds": HOUR, "products": [product]}
    problem = plant(demands=[{"id": "SO", "product": "A", "quantity": 2, "due": at(48)}], **fields)
    [purchase] = solve(problem).schedule.purchases
    assert (purchase.quantity, purchase.at) == (6, problem.start + 45 * HOUR)


def test_the_odds_of_a_just_in_time_plan_are_those_of_its_late_starts():
    """Started at once, it would have 38 hours to spare. As planned it has none, and is late about half the time."""
    problem = plant(job("A", step("M1", 2), due=at(40)), due_buffer_seconds=0)
    [risk] = SIMULATOR.risk(problem, solve(problem).schedule, RiskOptions(), Event())
    assert 0.2 < risk.on_time_probability < 0.8


@pytest.mark.slow
def test_a_whole_shop_is_on_time_and_just_in_time():
    document = json.loads((CASES / "shops" / "busy.json").read_text())
    early, late = (
        solve(read_problem(document | more), Method.DISPATCH) for more in ({}, {"due_buffer_seconds": 86_400})
    )
    assert faults_of(late.problem, late.schedule) == []
    assert objective(early.problem, late.schedule)[0] <= objective(early.problem, early.schedule)[0]
    assert mean_start(late) > mean_start(early) + 200
    again = SIMULATOR.retime(read_problem(write_problem(late.problem)), late.schedule)
    assert (
        sum(
            a.start < b.start
            for a, b in zip(*(sorted(s.operations, key=lambda op: op.id) for s in (again, late.schedule)), strict=True)
        )
        == 0
    )


@pytest.mark.parametrize("seed", [1, 2])
def test_a_tight_shop_with_few_people_is_just_in_time_too(seed):
    """Its setups are often early and its work is handed over, so that timing it forward would not give it again."""
    problem = lotwise.load(Path(__file__).parents[3] / "examples/pump-shop")
    late, early = (
        run(each, replace(BEST, seed=seed, iterations=3000), PLANNER, SIMULATOR)
        for each in (problem, replace(problem, due_buffer_seconds=None))
    )
    assert faults_of(late.problem, late.schedule) == []
    assert mean_start(late) > mean_start(early) + 60
