"""What follows what: the steps of a route, and orders that come after others."""

from collections import Counter

import numpy as np

from lotwise_core.domain.workload import Workload
from lotwise_simulator.arcs import with_arcs
from lotwise_simulator.kernels.shop import ARC, NEVER, Shop


def joined_orders(workload: Workload) -> dict[str, int]:
    """The orders whose end is more than one lot's own business, each with its number of lots."""
    awaited = {other for lot in workload.lots for other in lot.after}
    lots = Counter(lot.order.id for lot in workload.lots)
    return {name: count for name, count in lots.items() if count > 1 or name in awaited}


def encode_arcs(workload: Workload, shop: Shop) -> Shop:
    firsts, owners = shop.lots["first"], shop.operations["lot"]
    waits = np.array([task.step.wait_seconds for lot in workload.lots for task in lot.tasks], np.int64)
    senders = np.flatnonzero(owners[1:] == owners[:-1])
    routes = np.zeros(len(senders), ARC)
    routes["before"], routes["after"], routes["least"], routes["longest"] = senders, senders + 1, waits[senders], NEVER
    numbers = {name: number for number, name in enumerate(joined_orders(workload))}
    links = [
        (0, NEVER, numbers[other], first, True)
        for lot, first in zip(workload.lots, firsts.tolist(), strict=True)
        for other in lot.after
    ]
    shop = with_arcs(shop, np.concatenate([routes, np.array(links, ARC)], dtype=ARC))
    operations = shop.operations
    has_begun = np.array([task.has_begun for lot in workload.lots for task in lot.tasks], bool)
    operations["first_pieces"] = has_begun * shop.lots["release"][owners]
    operations["first_pieces"][firsts] = operations["last_pieces"][firsts] = shop.lots["release"]
    return shop
