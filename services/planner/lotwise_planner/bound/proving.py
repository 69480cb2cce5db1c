"""From a workload to a bound: what the lots cost alone, plus what their competing for machines is proven to add."""

import logging
import time
from dataclasses import replace
from threading import Event

from lotwise_core.domain.workload import Workload
from lotwise_core.solving.load_plan import Bound
from lotwise_planner.bound.coverage import usable_bounds
from lotwise_planner.bound.earliest import capacity_free_bound, earliest_times
from lotwise_planner.bound.groups import relaxations
from lotwise_planner.child import ChildError, results_of

# With less time than this, the child process would hardly have started.
_LEAST_PRICING_SECONDS = 0.3


def lower_bound(workload: Workload, deadline: float, stop: Event) -> Bound:
    def has_time() -> bool:
        return deadline - time.monotonic() >= _LEAST_PRICING_SECONDS and not stop.is_set()

    usable = usable_bounds(workload.problem)
    if not usable.alone:
        return Bound()
    times = earliest_times(workload, lambda: stop.is_set() or time.monotonic() > deadline)
    alone, added = capacity_free_bound(times), 0.0
    if usable.priced and times.is_whole and has_time() and (groups := relaxations(times)) and has_time():
        try:
            for hours in results_of("lotwise_planner.bound.pricing", groups, deadline, stop):
                added = hours
        except ChildError as error:
            logging.getLogger(__name__).warning("The lower bound is weaker than it could be: %s", error)
    return replace(alone, hours=alone.hours + added)
