"""Each rule has a schedule that just keeps it, and some that break it and nothing else."""

from dataclasses import replace

import pytest

from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.kpis import measure, objective
from lotwise_core.domain.schedule import Schedule
from tests.unit.core.hand_made import HOUR, at, crew, held, job, needs, plant, report, schedule, span, step, uses

DAYS = {"M1": {"calendar": "day"}}
MOULD = [{"id": "mould", "mount_seconds": HOUR}]
ONE = crew({"size": 1})
AWAY_FROM_1_TO_3 = crew({"size": 1}, {"size": -1, **span(1, 3)})
CHANGEOVER = {"stage": {"default_setup_seconds": HOUR}, "machines": {m: {"initial_family": "G"} for m in ("M1", "M2")}}


def running(name, machine, hours):
    return report(name, "running", machine, remaining_seconds=hours * HOUR)


RULES = {
    "a route returns to a stage": (
        plant(job("A", step("P1", 1), step("M1", 1), step("P1", 1))),
        "A1 P1 0 0 1, A2 M1 1 1 2, A3 P1 2 2 3",
        {"A1 P1 0 0 1, A2 M1 2 2 3, A3 P1 1 1 2": "A at 3: begins before the lot is there"},
    ),
    "a step's family outranks the product's": (
        plant(job("A", step("M1", 1), step("M1", 1, family="G")), stage={"default_setup_seconds": HOUR}),
        "A1 M1 0 0 1, A2 M1 1 2 3",
        {"A1 M1 0 0 1, A2 M1 1 1 2": "A at 2: has 0 s for its setup"},
    ),
    "a wait holds no machine": (
        plant(job("A", step("M1", 1, wait_seconds=2 * HOUR), step("P1", 1)), job("B", step("M1", 1))),
        "A1 M1 0 0 1, B1 M1 1 1 2, A2 P1 3 3 4",
        {"A1 M1 0 0 1, B1 M1 1 1 2, A2 P1 2.9 2.9 3.9": "A at 2: begins before the lot is there"},
    ),
    "an unbroken step fits in one shift": (
        plant(job("A", step("M1", 2, unbroken=True)), machines=DAYS),
        "A1 M1 14 14 16",
        {"A1 M1 15 15 33": "A at 1: is unbroken, but pauses"},
    ),
    "the first pieces go ahead": (
        plant(job("A", step("M1", each=1, transfer_quantity=1, wait_seconds=HOUR), step("P1", each=2), quantity=4)),
        "A1 M1 0 0 4, A2 P1 2 2 10",
        {"A1 M1 0 0 4, A2 P1 1.9 1.9 9.9": "A at 2: begins before the lot is there"},
    ),
    "a faster step does not run out of pieces": (
        plant(job("A", step("M1", each=2, transfer_quantity=1), step("P1", each=1), quantity=4)),
        "A1 M1 0 0 8, A2 P1 5 5 9",
        {"A1 M1 0 0 8, A2 P1 4.9 4.9 8.9": "A at 2: would run out of pieces"},
    ),
    "nothing goes ahead into an oven": (
        plant(job("A", step("M1", each=1, transfer_quantity=1), step("OVEN", 9), quantity=4)),
        "A1 M1 0 0 4, A2 OVEN 4 4 13",
        {"A1 M1 0 0 4, A2 OVEN 3 3 12": "A at 2: begins before the lot is there"},
    ),
    "a batch takes its longest time": (
        plant(job("A", step("OVEN", 1), quantity=4), job("B", step("OVEN", 2), quantity=6)),
        "A1 OVEN 0 0 2, B1 OVEN 0 0 2",
        {
            "A1 OVEN 0 0 1, B1 OVEN 0 0 1": "and needs 7200 s",
            "A1 OVEN 0 0 1, B1 OVEN 0 0 2": "B at 1: overlaps order A",
        },
    ),
    "a batch fits, and has one family": (
        plant(*(job(n, step("OVEN", 1), quantity=q, family=f) for n, q, f in ("A5F", "B6F", "C1G"))),
        "A1 OVEN 0 0 1, B1 OVEN 1 1 2, C1 OVEN 2 2 3",
        {
            "A1 OVEN 0 0 1, B1 OVEN 0 0 1, C1 OVEN 2 2 3": "its batch has 11 pieces, and OVEN holds 10",
            "A1 OVEN 0 0 1, B1 OVEN 1 1 2, C1 OVEN 1 1 2": "mixes families",
        },
    ),
    "a batch has one tool": (
        plant(job("A", step("OVEN", 1)), job("B", step("OVEN", 1, tool="mould")), tools=MOULD),
        "A1 OVEN 0 0 1, B1 OVEN 1 2 3",
        {"A1 OVEN 0 0 1, B1 OVEN 0 0 1": "mixes tools"},
    ),
    "a machine is large enough": (
        plant(job("A", step("M1 M2", 1), quantity=2), machines={"M2": {"batch_quantity": 1}}),
        "A1 M1 0 0 1",
        {"A1 M2 0 0 1": "machine M2 is too small for the lot"},
    ),
    "each lot has its own machine and time": (
        plant(job("A", step("M1 M2", each=1), quantity=3, lot_quantity=2)),
        "A1 M1 0 0 2, A1/2 M2 0 0 1",
        {
            "A1 M1 0 0 2": "A, lot 2, at 1: is missing",
            "A1 M1 0 0 2, A1/2 M2 0 0 2": "A, lot 2, at 1: has 7200 s of working time",
            "A1 M1 0 0 2, A1/2 M2 0 0 1, A1/3 M2 1 1 2": "A, lot 3, at 1: is not in the problem",
        },
    ),
    "an order follows all lots of another, and their wait": (
        plant(
            job("A", step("M1", 1, wait_seconds=HOUR), quantity=2, lot_quantity=1), job("B", step("P1", 1), after=["A"])
        ),
        "A1 M1 0 0 1, A1/2 M1 1 1 2, B1 P1 3 3 4",
        {"A1 M1 0 0 1, A1/2 M1 1 1 2, B1 P1 2 2 3": "B at 1: begins before order A has ended"},
    ),
    "nothing is built too far ahead": (
        plant(job("A", step("M1", 1), due=at(10)), build_ahead_seconds=3 * HOUR),
        "A1 M1 7 7 8",
        {"A1 M1 6 6 7": "begins before the lot is there, at 2027-01-04T07:00"},
    ),
    "one operator minds two machines, not three": (
        plant(*(job(n, step(m, 1, needs=needs(0.5))) for n, m in (("A", "M1"), ("B", "M2"), ("C", "P1"))), crews=ONE),
        "A1 M1 0 0 1, B1 M2 0 0 1, C1 P1 1 1 2",
        {"A1 M1 0 0 1, B1 M2 0 0 1, C1 P1 0.5 0.5 1.5": "1.5 people of crew team would be needed, and there are 1"},
    ),
    "a machine's needs and a step's add up": (
        plant(
            job("A", step("M1", 1, needs=needs())),
            machines={"M1": {"needs": needs()}},
            crews=crew({"size": 1}, {"size": 1, "calendar": "day"}),
        ),
        "A1 M1 8 8 9",
        {"A1 M1 7 7 8": "2 people of crew team"},
    ),
    "a setter is needed for the setup, which comes first": (
        plant(*(job(n, step("M1 M2", 5, needs=needs(1, "setup"))) for n in "AB"), crews=ONE, **CHANGEOVER),
        "A1 M1 0 3 8, B1 M2 1 2 7",
        {"A1 M1 0 3 8, B1 M2 0.5 2 7": "B at 1: at 2027-01-04T00:30:00+00:00, 2 people"},
    ),
    "people are needed in working time only": (
        plant(
            job("A", step("M1", 9, needs=needs())), job("B", step("P1", 16, needs=needs())), machines=DAYS, crews=ONE
        ),
        "A1 M1 8 8 33, B1 P1 16 16 32",
        {"A1 M1 8 8 33, B1 P1 17 17 33": "2 people"},
    ),
    "work pauses only when its crew shrinks": (
        plant(job("A", step("M1", 2, needs=needs())), crews=AWAY_FROM_1_TO_3),
        "A1 M1 0 0 4 1-3",
        {
            "A1 M1 0 0 2": "1 people of crew team would be needed, and there are 0",
            "A1 M1 0 0 4.5 0.5-3": "when no crew of its own shrinks",
            "A1 M1 0 0 5 1-3": "has 10800 s of working time",
        },
    ),
    "work without a crew never pauses": (
        plant(job("A", step("M1", 2))),
        "A1 M1 0 0 2",
        {"A1 M1 0 0 4 1-3": "when no crew of its own shrinks"},
    ),
    "a tool is held through the night": (
        plant(job("A", step("M1", 8, tool="mould")), job("B", step("M2", 1, tool="mould")), machines=DAYS, tools=MOULD),
        "A1 M1 8 9 33, B1 M2 33 34 35",
        {
            "A1 M1 8 9 33, B1 M2 20 21 22": "2 copies of tool mould would be needed, and there are 1",
            "A1 M1 8 9 33, B1 M2 33 33 34": "has 0 s for its setup on M2, and needs 3600 s",
            "A1 M1 8 9 33, B1 M2 33 33 34 kept": "keeps a tool that M2 did not have",
        },
    ),
    "a tool that is kept stays on its machine": (
        plant(*(job(name, step("M1 M2", 1, tool="mould")) for name in "ABC"), tools=MOULD),
        "A1 M1 0 1 2, B1 M1 4 4 5 kept, C1 M2 5 6 7",
        {"A1 M1 0 1 2, B1 M1 4 4 5 kept, C1 M2 2 3 4": "2 copies of tool mould"},
    ),
    "material is taken at the start, for the whole lot": (
        plant(
            job("A", step("M1", 1, components=uses("resin", 2)), quantity=2),
            materials=[{"id": "resin", "stock": 3, "receipts": [{"quantity": 1, "at": at(5)}]}],
            **CHANGEOVER,
        ),
        "A1 M1 4 5 6",
        {"A1 M1 3.9 4.9 5.9": "4 of material resin would be needed, and there are 3"},
    ),
    "a sub-assembly is in stock after its wait": (
        plant(
            job("A", step("M1", 1, wait_seconds=HOUR)),
            job("B", step("P1", 1, components=uses("A"))),
            materials=[{"id": "A"}],
        ),
        "A1 M1 0 0 1, B1 P1 2 2 3",
        {"A1 M1 0 0 1, B1 P1 1 1 2": "1 of material A would be needed, and there are 0"},
    ),
    "running work goes on at once": (
        plant(job("A", step("M1", 5), progress=[running("1", "M1", 1)])),
        "A1 M1 0 0 1",
        {"A1 M1 24 24 25": "is running, but stands still", "A1 M1 0 24 25": "is running, but stands still"},
    ),
    "running work goes on with the next shift, and needs no setup": (
        plant(job("A", step("M1", 5, tool="mould"), progress=[running("1", "M1", 1)]), machines=DAYS, tools=MOULD),
        "A1 M1 0 8 9",
        {"A1 M1 0 32 33": "is running, but stands still until 2027-01-05T08:00"},
    ),
    "running work waits for its crew, and no longer": (
        plant(
            job("A", step("M1", 5, needs=needs()), progress=[running("1", "M1", 1)]),
            crews=crew({"size": 1, "start": at(2)}),
        ),
        "A1 M1 0 2 3",
        {"A1 M1 0 26 27": "is running, but stands still"},
    ),
    "a later step that is running ends with the earlier one": (
        plant(job("A", step("M1", 5), step("P1", 5), progress=[running("1", "M1", 3), running("2", "P1", 1)])),
        "A1 M1 0 0 3, A2 P1 0 2 3",
        {
            "A1 M1 0 0 3, A2 P1 0 0 1": "A at 2: ends before step 1 has sent its last pieces",
            "A1 M1 0 0 3, A2 P1 0 3 4": "A at 2: is running, but stands still",
            "A1 M1 0 24 27, A2 P1 0 26 27": "A at 1: is running, but stands still",
        },
    ),
    "interrupted steps all wait for the order's release": (
        plant(
            job("A", step("M1", 1), step("P1", 5), release=at(10), progress=[report(n, "interrupted") for n in "12"])
        ),
        "A1 M1 10 10 11, A2 P1 10 10 15",
        {"A1 M1 10 10 11, A2 P1 6 6 11": "A at 2: begins before the lot is there"},
    ),
    "nothing joins a running batch": (
        plant(job("A", step("OVEN", 1), progress=[running("1", "OVEN", 1)]), job("B", step("OVEN", 1))),
        "A1 OVEN 0 0 1, B1 OVEN 1 1 2",
        {"A1 OVEN 0 0 1, B1 OVEN 0 0 1": "was joined after it began"},
    ),
    "a frozen lot keeps its place": (
        plant(job("A", step("M1", 1), quantity=2, lot_quantity=1), frozen=[held("A1", "M1", lot=2)]),
        "A1/2 M1 0 0 1, A1 M1 1 1 2",
        {"A1 M1 0 0 1, A1/2 M1 1 1 2": "A, lot 2, at 1: is running or frozen, but has lost its place"},
    ),
}


@pytest.mark.parametrize("rule", RULES)
def test_a_schedule_that_just_keeps_a_rule_passes_and_one_that_breaks_it_is_told_so(rule):
    problem, good, broken = RULES[rule]
    assert find_faults(problem, schedule(problem, good)) == []
    for text, fault in broken.items():
        found = find_faults(problem, schedule(problem, text))
        assert found, text
        assert all(fault in each for each in found), (text, found)


def test_a_last_wait_counts_towards_the_end_and_setups_are_paid_once_a_batch_and_mounting():
    cured = step("OVEN", 1, tool="mould", wait_seconds=HOUR)
    problem = plant(*(job(name, cured, due=at(2), weight=1) for name in "ABC"), tools=MOULD, setup_weight=0.5)
    planned = schedule(problem, "A1 OVEN 0 1 2, B1 OVEN 0 1 2, C1 OVEN 2 2 3 kept")
    kpis = measure(problem, planned)
    assert (kpis.weighted_tardiness_hours, kpis.makespan_hours, kpis.setup_hours) == (1 + 1 + 2, 4, 1)
    assert objective(problem, planned) == (4.5 * HOUR, 4 * HOUR, HOUR)


def test_a_wait_that_leads_past_the_year_9999_is_a_fault_and_no_crash():
    problem = plant(job("A", step("M1", wait_seconds=9000 * HOUR), step("P1")))
    first, second = schedule(problem, "A1 M1 0 0 0, A2 P1 0 0 0").operations
    last_day = 253_402_128_000
    faults = find_faults(
        problem, Schedule((replace(first, setup_start=last_day, start=last_day, end=last_day), second))
    )
    assert any("A at 2: begins before the lot is there" in fault for fault in faults)
