"""The two bounds, with prices found in this process."""

import time
from threading import Event

from lotwise_core.domain.workload import workload_of
from lotwise_planner.bound.earliest import capacity_free_bound, earliest_times
from lotwise_planner.bound.groups import relaxations
from lotwise_planner.bound.pricing import rising_bounds
from lotwise_planner.local import LocalPlanner


def alone(problem):
    return LocalPlanner().bound(problem, 0, Event())


def full_bound(problem):
    return priced_bound(earliest_times(workload_of(problem)))


def priced_bound(times):
    added = rising_bounds(relaxations(times), time.monotonic() + 600)
    return capacity_free_bound(times).hours + max(added, default=0)
