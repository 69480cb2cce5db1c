"""List a schedule's operations so that those of a lot stand together, as far as the machines' queues allow."""

from collections import defaultdict, deque

import numpy as np

from lotwise_simulator.graph import Solution
from lotwise_simulator.kernels.shop import Indices
from lotwise_simulator.search.structure import Structure

_LOOK_AHEAD = 12  # lots


def in_runs(structure: Structure, solution: Solution) -> Indices:
    shop, (operations, options) = structure.shop, solution.sequence
    machine_of, lot_of = shop.options["machine"][options].tolist(), shop.operations["lot"].tolist()
    firsts, stops = shop.lots["first"].tolist(), shop.lots["stop"].tolist()
    queues = defaultdict[int, deque[int]](deque)
    for index in operations.tolist():
        queues[machine_of[index]].append(index)

    def held_up_at(lot: int) -> int:
        """Its first operation that is not at the head of its queue."""
        return next((i for i in range(firsts[lot], stops[lot]) if queues[machine_of[i]][0] != i), stops[lot])

    waiting, listed = structure.lots_in_order(solution).tolist(), list[int]()
    while waiting:
        lot = next((lot for lot in waiting[:_LOOK_AHEAD] if held_up_at(lot) == stops[lot]), None)
        if lot is None:
            # Some lot must be split. Take the one that the first waits for in the end.
            lot, ahead = waiting[0], None
            while ahead is None or held_up_at(lot) <= ahead:
                ahead = queues[machine_of[held_up_at(lot)]][0]
                lot = lot_of[ahead]
        stop = held_up_at(lot)
        listed += [queues[machine_of[index]].popleft() for index in range(firsts[lot], stop)]
        firsts[lot] = stop
        if stop == stops[lot]:
            waiting.remove(lot)
    return np.array(listed, np.uint32)
