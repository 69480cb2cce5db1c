from decimal import Decimal

import pytest

from lotwise_core.domain.calendars import working_times
from lotwise_core.domain.fields import Context
from lotwise_core.domain.model import Material, Option, Receipt
from lotwise_core.errors import InputError, LimitError
from lotwise_core.formats.problem_file import read_problem, write_problem
from lotwise_core.formats.records import read_record
from lotwise_workbench.analysis.changes import Changes, apply_changes
from tests.tiny_shop import instant, order, shop, time
from tests.unit.workbench import wider_shop
from tests.unit.workbench.wider_shop import plant, step

PROBLEM = shop(order("x", 60, "4 12:00"), order("y", 60), pins=[{"order": "y", "stage": "cut", "machine": "SAW1"}])


def changed(**document):
    variant = apply_changes(PROBLEM, read_record(Changes, document, Context(PROBLEM.zone)))
    assert read_problem(write_problem(variant)) == variant
    return variant


def span(machine, start, end):
    return {"machine": machine, "start": time(start), "end": time(end)}


def hours_on_monday(problem):
    return {name: clock.total / 3600 for name, clock in working_times(problem, instant(problem, "5 08:00")).items()}


def test_overtime_and_downtime_change_only_their_machines():
    variant = changed(overtime=[span("SAW1", "4 16:00", "4 18:00")], downtime=[span("PACK", "4 09:00", "4 12:00")])
    assert hours_on_monday(variant) == {"SAW1": 10, "SAW2": 8, "PACK": 5}


def test_a_shift_is_added_to_one_machine_of_a_shared_calendar():
    shifts = [
        {"machine": "SAW2", "days": ["mon"], "start": a, "end": b} for a, b in (("22:00", "06:00"), ("16:00", "17:00"))
    ]
    assert hours_on_monday(changed(shifts=shifts)) == {"SAW1": 8, "SAW2": 17, "PACK": 8}


@pytest.mark.parametrize(
    ("given", "seconds"), [({}, 60), ({"seconds_per_unit": "1.5"}, "1.5"), ({"seconds_per_unit": 0}, 0)]
)
def test_a_qualification_takes_the_given_speed_or_else_the_products_own(given, seconds):
    variant = changed(qualifications=[{"product": "A", "machine": "SAW2", **given}])
    assert variant.product_by_id["A"].route[0].options == (
        Option("SAW1", Decimal(60)),
        Option("SAW2", Decimal(seconds)),
    )
    assert variant.product_by_id["B"] == PROBLEM.product_by_id["B"]


def test_an_order_keeps_what_is_not_changed_and_a_new_priority_brings_its_weight():
    variant = changed(orders=[{"id": "x", "quantity": 0, "priority": "OEM"}])
    lot = variant.order_by_id["x"]
    assert (lot.quantity, lot.due, variant.weight(lot)) == (0, instant(variant, "4 12:00"), 0.9)


def test_a_cancelled_order_takes_its_pins_along():
    variant = changed(orders=[{"id": "y", "cancel": True}])
    assert (list(variant.order_by_id), variant.pins) == (["x"], ())


def test_every_change_that_does_not_fit_is_named_at_once():
    with pytest.raises(InputError) as refused:
        changed(
            overtime=[span("SAW9", "4 16:00", "4 18:00"), span("SAW1", "3 16:00", "3 18:00")],
            downtime=[span("SAW1", "4 16:00", "4 16:00")],
            shifts=[{"machine": "SAW1", "days": [], "start": "20:00", "end": "22:00"}],
            qualifications=[{"product": p, "machine": m} for p, m in (("Z", "SAW2"), ("A", "PACK"), ("A", "SAW1"))],
            orders=[{"id": "z", "cancel": True}, {"id": "x"}, {"id": "y", "priority": "RUSH"}],
        )
    assert refused.value.faults == (
        "overtime: machine SAW9 is not in the plant",
        "overtime on SAW1: is over before the plan starts",
        "downtime on SAW1: must end after it starts",
        "shift on SAW1: names no days",
        "qualification: product Z is not in products",
        "qualification: product A does not pass pack, the stage of PACK",
        "qualification: SAW1 can already run product A",
        "order z: is not in the plan",
        "order x: give a quantity, due, release, priority, weight or cancel",
        "order y: priority RUSH is not in priority_weights, nor OEM or AS",
    )


def test_no_changes_and_too_many_are_refused():
    with pytest.raises(InputError, match="at least one change"):
        changed()
    with pytest.raises(LimitError, match="201 changes"):
        changed(overtime=[span("SAW1", "4 16:00", "4 18:00")] * 201)


def changed_wider(document=wider_shop.LATE_STEEL, **changes):
    problem = read_problem(document)
    variant = apply_changes(problem, read_record(Changes, changes, Context(problem.zone)))
    assert read_problem(write_problem(variant)) == variant
    return variant


def test_a_receipt_is_put_off_by_taking_it_away_and_adding_another():
    receipts = [(-120, time("4 10:00")), (120, time("5 10:00")), (-20, None)]
    variant = changed_wider(receipts=[{"material": "steel", "quantity": n, "at": at} for n, at in receipts])
    assert variant.materials == (
        Material("steel", Decimal(100), (Receipt(Decimal(120), instant(variant, "5 10:00")),)),
    )


def test_people_tools_and_receipts_that_do_not_fit_are_named_at_once():
    with pytest.raises(InputError) as refused:
        changed_wider(
            wider_shop.EVERYTHING,
            crews=[{"crew": "cooks", "size": 1}, {"crew": "sawyers", "size": 0, "calendar": "nights"}],
            tools=[{"tool": "jig", "count": -2}, {"tool": "vice", "count": 1}],
            receipts=[
                {"material": "wood", "quantity": 1},
                {"material": "steel", "quantity": -5, "at": time("4 10:00")},
            ],
        )
    assert refused.value.faults == (
        "crew cooks: is not in crews",
        "crew sawyers: give the people to add, or a negative number to take away",
        "crew sawyers: calendar nights is not in calendars",
        "tool jig: cannot take away 2 of 1",
        "tool vice: is not in tools",
        "material wood: is not in materials",
        "material steel: cannot take away 5 of the 0 due at 2027-01-04T10:00:00+09:00",
    )


def test_a_qualification_on_a_route_that_returns_is_for_every_visit_or_for_the_step_named():
    document = plant({"A": [step("SAW1", id="10"), step("SAW1", id="20")]}, order("x", 60))
    for more, options in (({}, [2, 2]), ({"step": "20"}, [1, 2])):
        variant = changed_wider(document, qualifications=[{"product": "A", "machine": "SAW2", **more}])
        assert [len(each.options) for each in variant.products[0].route] == options
    with pytest.raises(InputError, match="returns to cut; name the step, one of 10, 20"):
        changed_wider(document, qualifications=[{"product": "A", "machine": "SAW2", "seconds_per_unit": 1}])


def test_nothing_waits_for_a_cancelled_order():
    document = plant({"A": [step("SAW1")]}, order("x", 60), order("y", 60, after=["x"]))
    assert changed_wider(document, orders=[{"id": "x", "cancel": True}]).orders[0].after == ()


def test_a_smaller_order_loses_the_pins_of_its_vanished_lots_but_no_progress():
    smaller, pin = [{"id": "x", "quantity": 60}], {"order": "x", "lot": 2, "stage": "cut", "machine": "SAW1"}
    document = plant({"A": [step("SAW1")]}, order("x", 120, lot_quantity=60))
    assert changed_wider(document | {"pins": [pin]}, orders=smaller).pins == ()
    document["orders"][0]["progress"] = [{"lot": 2, "step": "cut", "state": "running", "machine": "SAW1"}]
    with pytest.raises(InputError, match="with the changes, order x: progress of lot 2"):
        changed_wider(document, orders=smaller)
