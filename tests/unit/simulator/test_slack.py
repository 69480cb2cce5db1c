"""The search's allowance for a floor that varies."""

from threading import Event

import numpy as np
import pytest
from hypothesis import given

from lotwise_core.domain.checker import find_faults
from lotwise_core.formats.problem_file import read_problem
from lotwise_core.solving.ports import SearchOptions
from lotwise_simulator.encoding import encode
from lotwise_simulator.kernels.shop import lateness_cost
from lotwise_simulator.local import LocalSimulator
from lotwise_simulator.slack import with_slack
from tests.effort import examples
from tests.tiny_shop import order, shop_document
from tests.wide_plants import wide_problems


def searched(problem, share):
    *_, best = LocalSimulator().improve(problem, None, SearchOptions(600, 0, 1, 500, share), Event())
    assert not find_faults(problem, best.schedule)
    return best


@pytest.mark.parametrize(("share", "sequence"), [(0, ["first", "any", "tight"]), (0.1, ["first", "tight", "any"])])
def test_a_changeover_is_spent_so_that_no_order_is_only_just_on_time(share, sequence):
    orders = order("first", 60, "4 09:30"), order("any", 60), order("tight", 60, "4 11:35", "B")
    best = searched(read_problem(shop_document(*orders)), share)
    assert [op.order for op in sorted(best.schedule.operations, key=lambda op: op.start)] == sequence
    assert best.optimal == (not share)


def test_the_price_of_an_end_rises_smoothly_around_an_earlier_due_time():
    problem = read_problem(shop_document(order("near", 60, "4 18:00"), order("far", 60, "9 08:00"), order("any", 60)))
    true = encode(problem).graph
    shop = with_slack(true, 0.1).shop
    assert (true.shop.lots["due"] - shop.lots["due"]).tolist() == [3600, 9720, 0]
    lot = shop.lots.view(np.recarray)[0]
    prices = [lateness_cost.py_func(shop, lot, hours * 3600) for hours in (7, 8, 9, 10, 11, 12)]
    assert prices == [0, 450, 1800, 4050, 7200, 10_800]


@examples(15)
@given(wide_problems(floor_state=True))
def test_slack_breaks_no_rule(problem):
    assert not searched(problem, 0.5).optimal
