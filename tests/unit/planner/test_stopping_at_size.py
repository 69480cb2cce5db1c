from threading import Event

import pytest

from lotwise_core.errors import UnavailableError
from lotwise_core.solving.load_plan import PlanOptions
from lotwise_planner.bound import earliest
from lotwise_planner.local import LocalPlanner
from lotwise_planner.plan import planning
from tests.tiny_shop import order, shop

# Alone, each ends an hour late.
PROBLEM = shop(*(order(str(number), 120, "4 09:00") for number in range(10)))
STOPPED = Event()
STOPPED.set()


def test_a_small_problem_has_its_plan_and_its_bound_though_stopped():
    assert len(LocalPlanner().plan(PROBLEM, PlanOptions(), 60, STOPPED).assignments) == 10
    assert LocalPlanner().bound(PROBLEM, 60, STOPPED).hours == 10


@pytest.mark.parametrize(("seconds", "stop"), [(60, STOPPED), (-1, Event())])
def test_a_large_problem_is_bounded_by_the_orders_that_there_was_time_for(monkeypatch, seconds, stop):
    monkeypatch.setattr(earliest, "_ALWAYS_TIMED", 2)
    bound = LocalPlanner().bound(PROBLEM, seconds, stop)
    assert (bound.hours, len(bound.surely_late)) == (3, 3)


def test_a_stop_breaks_off_the_plan_of_a_large_problem(monkeypatch):
    monkeypatch.setattr(planning, "_ALWAYS_CONSTRUCTED", 2)
    with pytest.raises(UnavailableError, match="stopped"):
        LocalPlanner().plan(PROBLEM, PlanOptions(), 60, STOPPED)
    assert len(LocalPlanner().plan(PROBLEM, PlanOptions(), 0, Event()).assignments) == 10
