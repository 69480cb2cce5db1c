from collections import Counter

import pytest

from lotwise._study.generator import spark_plug_week
from lotwise_core.domain.workload import workload_of
from lotwise_core.errors import InputError
from lotwise_core.formats.problem_file import read_problem


@pytest.mark.parametrize("seed", [1, 2, -7])
def test_a_week_keeps_the_facts_that_the_paper_states(seed):
    week = read_problem(spark_plug_week(seed, plant_seed=seed))
    assert (len(week.stages), len(week.products), len(workload_of(week).lots)) == (7, 145, 88)
    assert Counter(machine.calendar for machine in week.stages[0].machines) == {"two-shift": 3, "day-only": 3}
    assert {(order.quantity, week.weight(order)) for order in week.orders} == {(5520, 0.9), (5520, 0.1)}
    assert all(product.route[0].stage == "assembly" for product in week.products)
    assert min(len(product.route) for product in week.products) < 7
    for position, stage in enumerate(week.stages):
        offers = [step.options for product in week.products for step in product.route if step.stage == stage.id]
        unlike = any(len({option.seconds_per_unit for option in options}) > 1 for options in offers)
        dedicated = any(len(options) < len(stage.machines) for options in offers)
        assert unlike == dedicated == (position < 4)
        assert len({setup.seconds for setup in stage.setups}) > 1


def test_one_seed_draws_the_orders_and_the_other_the_plant():
    week, next_week, elsewhere = spark_plug_week(1), spark_plug_week(2), spark_plug_week(1, plant_seed=5)
    assert week == spark_plug_week(1)
    assert (week["products"] == next_week["products"], week["orders"] == next_week["orders"]) == (True, False)
    assert (week["products"] == elsewhere["products"], week["orders"] == elsewhere["orders"]) == (False, True)


def test_extra_days_move_only_the_due_dates():
    week, later = (read_problem(spark_plug_week(1, extra_days=days)) for days in (0, 1))
    assert [(o.product, o.due + 86_400) for o in week.orders] == [(o.product, o.due) for o in later.orders]


def test_more_lots_are_due_over_more_weeks():
    assert len({order["due"] for order in spark_plug_week(1, lots=880)["orders"]}) == 50


@pytest.mark.parametrize("options", [{"lots": -1}, {"lots": 10**9}, {"extra_days": 10**9}])
def test_sizes_out_of_range_are_refused(options):
    with pytest.raises(InputError, match="must be from"):
        spark_plug_week(1, **options)
