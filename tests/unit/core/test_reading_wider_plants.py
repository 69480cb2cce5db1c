import json

import pytest
from hypothesis import given

from lotwise_core import limits
from lotwise_core.errors import InputError, LimitError
from lotwise_core.formats.problem_file import read_problem, write_problem
from lotwise_core.formats.schedule_file import read_schedule, write_operations
from tests.effort import examples
from tests.unit.core.hand_made import at, crew, job, needs, plant, report, schedule, span, step, uses
from tests.wide_plants import wide_problems

PLAIN = job("A", step("M1", 1))


def with_step(**fields):
    return job("A", step("M1", 1, **fields))


@pytest.mark.parametrize(
    ("order", "fields", "fault"),
    [
        (with_step(tool="mould"), {}, "product A, step 1: tool 'mould' is not in tools"),
        (with_step(needs=needs()), {}, "product A, step 1: crew 'team' is not in crews"),
        (with_step(components=uses("resin")), {}, "product A, step 1: material 'resin' is not in materials"),
        (with_step(needs=needs(-1)), {"crews": crew()}, "step 1, need team: count must not be negative"),
        (
            with_step(needs=needs(1, "lunch")),
            {"crews": crew()},
            "during must be one of 'setup', 'processing' or 'both'",
        ),
        (with_step(wait_seconds=1.5), {}, "step 1: wait_seconds must be whole seconds"),
        (with_step(wait=1), {}, "step 1: wait is not a known field"),
        (with_step(unbroken="yes"), {}, "step 1: unbroken must be true or false"),
        (with_step(transfer_quantity=-1), {}, "step 1: transfer_quantity must not be negative"),
        (job("A", step("M1", id=None), step("M2", id=None)), {}, "step mill: is listed 2 times; give each step an id"),
        (job("A", step("M1"), step("P1", id="1")), {}, "product A, step 1: is listed 2 times"),
        (job("A", step("M1"), lot_quantity=0), {}, "order A: lot_quantity must be more than 0"),
        (job("A", step("M1"), after=["Z"]), {}, "order A: after 'Z' is not in orders; leave it out if it has ended"),
        (job("A", step("M1"), after="A"), {}, "order A: after must be a list"),
        (job("A", step("M1"), progress=[report("1", "done")]), {}, "order A, progress 1: state must be one of"),
        (PLAIN, {"machines": {"M1": {"needs": needs()}}}, "stage mill, machine M1: crew 'team' is not in crews"),
        (PLAIN, {"machines": {"M1": {"batch_quantity": "big"}}}, "machine M1: batch_quantity must be a number"),
        (PLAIN, {"crews": crew() * 2}, "crew team: is listed 2 times"),
        (PLAIN, {"crews": crew({"size": 1, "calendar": "night"})}, "crew team: calendar 'night' is not in calendars"),
        (PLAIN, {"crews": crew({"size": 1, **span(2, 1)})}, "crew team, staffing number 1: ends at"),
        (PLAIN, {"tools": [{"id": "mould", "count": 1.5}]}, "tool mould: count must be a whole number"),
        (PLAIN, {"materials": [{"id": "resin", "stock": -1}]}, "material resin: stock must not be negative"),
        (PLAIN, {"materials": [{"id": "resin", "receipts": [{"at": at(1)}]}]}, "receipt number 1: quantity is missing"),
        (PLAIN, {"setup_weight": -1}, "setup_weight must not be negative"),
        (PLAIN, {"build_ahead_seconds": 10**10}, "build_ahead_seconds must be at most"),
        (
            PLAIN,
            {"overtime_offers": [{"id": "sat", "machine": "M9", "cost": 1, **span(1, 2)}]},
            "overtime offer sat: machine 'M9' is in no stage",
        ),
    ],
)
def test_a_bad_field_is_named_with_its_item_and_cause(order, fields, fault):
    with pytest.raises(InputError) as refusal:
        plant(order, **fields)
    [found] = refusal.value.faults
    assert fault in found


@pytest.mark.parametrize(
    ("collection", "most"), [("crews", limits.CREWS), ("tools", limits.TOOLS), ("materials", limits.MATERIALS)]
)
def test_too_many_of_a_resource_are_refused(collection, most):
    with pytest.raises(LimitError, match=f"{collection}; the limit is {most:,}"):
        plant(PLAIN, **{collection: [{"id": "x"}] * (most + 1)})


def test_countless_lots_are_refused_before_they_are_made():
    with pytest.raises(LimitError, match="operations; the limit is"):
        plant(job("A", step("M1"), quantity=10**12, lot_quantity="1e-40", progress=[report("1", "interrupted")]))


@examples(25)
@given(wide_problems(floor_state=True))
def test_a_wider_problem_survives_its_file(problem):
    assert read_problem(json.loads(json.dumps(write_problem(problem)))) == problem


def test_steps_lots_pauses_and_kept_tools_survive_the_schedule_file():
    problem = plant(PLAIN)
    planned = schedule(problem, "A1 M1 0 0 1, A1/2 M1 1 1 5 kept 2-3")
    assert read_schedule({"operations": write_operations(problem, planned)}, problem) == planned
