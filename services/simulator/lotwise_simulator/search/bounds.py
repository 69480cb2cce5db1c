"""Quick bounds that tell the search when nothing better can exist."""

import numpy as np

from lotwise_core.domain.kpis import rounded
from lotwise_simulator.encoding import stages_of_options
from lotwise_simulator.kernels.shop import Shop


def least_score(shop: Shop) -> tuple[float, int]:
    """A least cost and a least makespan. Both leave out calendars and setups, which can only add to them."""
    lots = shop.lots[shop.lots["first"] < shop.lots["stop"]]
    if not len(lots):
        return 0.0, shop.least_makespan
    operations = shop.operations
    quickest = operations["quickest"]
    remaining = quickest + operations["tail"]
    ends = lots["release"] + remaining[lots["first"]]
    cost = float(lots["weight"] @ np.maximum(0, ends - lots["due"]))
    makespan = max(shop.least_makespan, int(ends.max()))

    owners = shop.lots[operations["lot"]]
    is_open = np.arange(len(operations)) >= owners["first"]
    heads = owners["release"] + remaining[np.minimum(owners["first"], len(operations) - 1)] - remaining
    stage_of_option = stages_of_options(shop)
    for stage in np.unique(operations["stage"][is_open]):
        here = is_open & (operations["stage"] == stage)
        machines = min(len(np.unique(shop.options["machine"][stage_of_option == stage])), int(here.sum()))
        # Each machine in use waits for a first lot and is followed by a last one's tail. Any number may be in use.
        idle = np.sort(heads[here])[:machines] + np.sort(operations["tail"][here])[:machines]
        spans = -(-(np.cumsum(idle) + quickest[here].sum()) // np.arange(1, machines + 1))
        makespan = max(makespan, int(spans.min()))
    return rounded(cost), makespan
