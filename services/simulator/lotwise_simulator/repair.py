"""Carry an earlier schedule over to a problem that may have changed since."""

from collections.abc import Iterable

import numpy as np

from lotwise_core.domain.model import Placement
from lotwise_simulator.encoding import Encoding
from lotwise_simulator.kernels.shop import NEVER, NONE, Sequence
from lotwise_simulator.solution import Solution, timed

# A new lot is tried at the back, and then ahead of its due date by these multiples of its processing time.
_LEADS = (None, 1, 2, 4, 8)


def carry_over(encoding: Encoding, placements: Iterable[Placement]) -> Solution:
    """Keep each machine's operations in the order given, drop those that are gone, and fit in the missing ones."""
    shop = encoding.shop
    options = np.full(len(shop.operations), NONE, np.int32)
    keys = np.zeros(len(shop.operations), np.int64)
    ranks = np.full(len(shop.operations), NEVER, np.int64)
    latest: dict[str, int] = {}
    for rank, placement in enumerate(placements):
        if (index := encoding.index_of.get((placement.order, placement.stage))) is not None:
            start = 0 if placement.start is None else placement.start - encoding.problem.start
            keys[index] = latest[placement.machine] = max(start, latest.get(placement.machine, start))
            options[index], ranks[index] = encoding.option_of(index, placement.machine), rank

    free = encoding.open_operations
    missing = free[ranks[free] == NEVER].tolist()
    quickest = shop.operations["quickest"]

    def with_lead(lead: int | None) -> Solution:
        for index in missing:
            operation = shop.operations[index]
            lot = shop.lots[operation["lot"]]
            if index > lot["first"]:
                keys[index] = keys[index - 1] + quickest[index - 1] * (lead or 1)
            elif lead is None:
                keys[index] = NEVER + lot["due"]
            else:
                keys[index] = max(lot["release"], lot["due"] - lead * (quickest[index] + operation["tail"]))
        # Stage by stage is always a valid order, since lots flow one way.
        order = np.lexsort((ranks[free], keys[free], shop.operations["stage"][free]))
        return timed(shop, Sequence(free[order], options))

    return min(map(with_lead, _LEADS if missing else _LEADS[:1]), key=lambda solution: solution.score)
