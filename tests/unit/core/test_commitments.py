"""Progress, the frozen zone and pins must all be able to be true at once."""

import pytest

from lotwise_core.domain.commitments import fixed_runs
from lotwise_core.errors import InputError
from tests.unit.core.hand_made import at, held, job, plant, report, step, uses

TWO_STEPS = (step("M1", 1), step("P1", 1))
MOULD = {"tools": [{"id": "mould"}]}


def runs_on(name, machine, quantity=1, **fields):
    return job(name, step(machine, 1, **fields), quantity=quantity, progress=[report("1", "running", machine)])


def with_progress(*progress, **fields):
    return [job("A", *TWO_STEPS, progress=list(progress), **fields)]


@pytest.mark.parametrize(
    ("jobs", "fields", "fault"),
    [
        (with_progress(report("9", "finished")), {}, "lot 1 at 9: that step is not on the route of A"),
        (with_progress(report("1", "finished", lot=2)), {}, "the order has only 1 lot(s)"),
        (with_progress(report("1", "finished"), report("1", "interrupted")), {}, "is listed more than once"),
        (with_progress(report("1", "running")), {}, "a running step needs its machine"),
        (with_progress(report("1", "running", "P1")), {}, "P1 is not a machine of mill"),
        (with_progress(report("1", "running", "M2")), {}, "M2 has no standard time for it"),
        (with_progress(report("2", "finished")), {}, "order A: has finished every step"),
        (with_progress(report("1", "finished"), finished_stages=["1"]), {}, "use progress alone"),
        (with_progress(quantity=2, lot_quantity=1, finished_stages=["1"]), {}, "use progress alone"),
        ([runs_on("A", "M1"), runs_on("B", "M1")], {}, "order B: is running on M1, and so is order A"),
        ([runs_on("A", "OVEN", 6), runs_on("B", "OVEN", 6)], {}, "order B: is running on OVEN, and so is order A"),
        (
            [job("A", step("OVEN", 1), step("OVEN", 1), progress=[report(name, "running", "OVEN") for name in "12"])],
            {},
            "order A: is running on OVEN, and so is order A",
        ),
        ([runs_on("A", "M1", tool="mould"), runs_on("B", "M2", tool="mould")], MOULD, "of which no copy is free"),
        ([runs_on("A", "M1")], {"pins": [held("A1", "M1")]}, "pin A at 1: is already running, frozen or pinned"),
        (with_progress(), {"pins": [held("Z1", "M1")]}, "the order is not in orders"),
        (with_progress(), {"pins": [held("A1", "M2")]}, "machine M2 cannot run product A there"),
        (with_progress(), {"pins": [held("A1", "M1", step=None)]}, "its steps at that stage have ids; name one of 1"),
        (with_progress(), {"pins": [held("A1", "M1", lot=2)]}, "A, lot 2, at 1: the order has nothing left to do"),
        ([job("A", step("OVEN", 1), quantity=11)], {"pins": [held("A1", "OVEN")]}, "more than a batch on OVEN"),
        (with_progress(), {"frozen": [held("A2", "P1")]}, "frozen A at 2: comes after step 1"),
        (
            [job("A", step("M1", 1)), job("B", step("P1", 1), after=["A"])],
            {"frozen": [held("B1", "P1")]},
            "frozen B at 1: comes after order A",
        ),
        (
            [job("A", step("M1", 1)), job("B", step("P1", 1, components=uses("A")))],
            {"frozen": [held("B1", "P1")], "materials": [{"id": "A", "receipts": [{"quantity": 1, "at": at(10**6)}]}]},
            "frozen B at 1: needs more A than is in stock",
        ),
    ],
)
def test_what_cannot_be_true_is_refused_with_its_cause(jobs, fields, fault):
    with pytest.raises(InputError) as refusal:
        plant(*jobs, **fields)
    [found] = refusal.value.faults
    assert fault in found


def test_frozen_queues_that_wait_for_each_other_are_refused():
    jobs = job("A", *TWO_STEPS), job("B", *reversed(TWO_STEPS))
    with pytest.raises(InputError, match="comes after step 1"):
        plant(*jobs, frozen=[held("B2", "M1"), held("A1", "M1"), held("A2", "P1"), held("B1", "P1")])


def test_fixed_work_comes_running_first_in_batches_and_after_what_it_needs():
    problem = plant(
        job("A", step("P1", 1, components=uses("B"))),
        *(job(name, step("OVEN", 1), quantity=5) for name in "BCD"),
        runs_on("E", "OVEN"),
        runs_on("F", "OVEN"),
        materials=[{"id": "B"}],
        frozen=[held("A1", "P1"), *(held(f"{name}1", "OVEN", joins=True) for name in "BCD")],
    )
    runs, stuck = fixed_runs(problem)
    batches = ["".join(task.id.order for task in tasks) for _, tasks in runs]
    assert (batches[:2], set(batches[2:]), stuck) == (["EF", "BC"], {"A", "D"}, {})
