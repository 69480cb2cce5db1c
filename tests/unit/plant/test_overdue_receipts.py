"""A receipt that is dated before the start has not come, for every method, the bound, the checker and a what-if."""

from dataclasses import replace
from decimal import Decimal
from threading import Event

import pytest

from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.model import Material, Receipt
from lotwise_core.domain.schedule import Operation, Schedule
from lotwise_core.formats.problem_file import read_problem
from lotwise_core.solving import pipeline
from lotwise_core.solving.ports import Method
from lotwise_planner.local import LocalPlanner
from lotwise_simulator.local import LocalSimulator
from lotwise_workbench.analysis.advice import advise
from lotwise_workbench.analysis.resource_changes import ReceiptChange, with_receipts
from lotwise_workbench.analysis.search import Searcher
from tests.erp import HOUR, START, at
from tests.unit.plant.judges import faults_of

WELD = {
    "stage": "weld",
    "options": [{"machine": "W", "seconds_per_lot": HOUR}],
    "components": [{"material": "tube", "per_unit": 1}],
}
PROBLEM = read_problem(
    {
        "start": at(0),
        "stages": [{"id": "weld", "machines": [{"id": "W"}]}],
        "products": [{"id": "P", "route": [WELD]}],
        "materials": [{"id": "tube", "receipts": [{"quantity": 10, "at": at(-480)}]}],
        "orders": [{"id": "A", "product": "P", "quantity": 10, "due": at(8), "weight": 1}],
    }
)


def starting(seconds):
    return Schedule((Operation("A", "weld", "W", START + seconds, START + seconds, START + seconds + HOUR),))


@pytest.mark.parametrize("method", Method)
def test_work_waits_a_day_for_an_overdue_receipt(method):
    settings = pipeline.Settings(method, time_limit=0, workers=1)
    result = pipeline.run(PROBLEM, settings, LocalPlanner(), LocalSimulator())
    assert (result.schedule, faults_of(PROBLEM, result.schedule)) == (starting(24 * HOUR), [])
    assert "The receipt of 10 of material tube, due 2026-12-15 08:00, is overdue" in result.notes[0]


def test_the_bound_counts_the_wait():
    assert LocalPlanner().bound(PROBLEM, 30, Event()).hours == pytest.approx(17)


def test_the_checker_takes_a_receipt_at_the_start_and_not_one_a_second_before():
    def dated(instant):
        return replace(PROBLEM, materials=(Material("tube", receipts=(Receipt(Decimal(10), instant),)),))

    assert find_faults(dated(START), starting(0)) == []
    assert find_faults(dated(START - 1), starting(24 * HOUR - 1)) != []


def test_the_advice_is_to_bring_the_overdue_receipt_forward():
    (remedy,) = advise(PROBLEM, starting(24 * HOUR), Searcher(LocalSimulator(), 100)).receipts
    assert with_receipts(PROBLEM, remedy.changes.receipts).materials[0].receipts == (Receipt(10, START),)


def test_a_receipt_that_a_what_if_adds_in_the_past_is_stock_and_the_overdue_one_stays():
    (tube,) = with_receipts(PROBLEM, [ReceiptChange("tube", Decimal(4), START - HOUR)]).materials
    assert tube == replace(PROBLEM.materials[0], stock=4)
