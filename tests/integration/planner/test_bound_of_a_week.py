import time
from threading import Event

import pytest

from benchmarks.suites import weeks
from lotwise_core.domain.workload import workload_of
from lotwise_planner.bound.earliest import capacity_free_bound, earliest_times
from lotwise_planner.bound.groups import relaxations
from lotwise_planner.child import results_of


@pytest.mark.parametrize("week", weeks("week", "annealing_120s")[:3], ids=lambda week: week.name)
def test_capacity_raises_the_bound_and_it_stays_below_a_known_schedule(week):
    times = earliest_times(workload_of(week.problem()))
    alone = capacity_free_bound(times).hours
    gains = results_of("lotwise_planner.bound.pricing", relaxations(times), time.monotonic() + 250, Event())
    hours = alone + next(gains)
    gains.close()
    assert 1.3 * alone < hours < week.reference
