"""Branch and bound over every schedule of a small problem."""

from typing import NamedTuple

import numpy as np

from lotwise_simulator.kernels.jit import inlined, kernel
from lotwise_simulator.kernels.shop import (
    NONE,
    Integers,
    Records,
    Sequence,
    Shop,
    lateness_cost,
)
from lotwise_simulator.kernels.timetable import earliest_times, occupy
from lotwise_simulator.kernels.walk import is_better

BRANCH = np.dtype(
    [
        ("lot", "i8"),  # the choice made at this depth
        ("option", "i8"),
        ("ready", "i8"),  # the lot's ready time before it
        ("start", "i8"),
        ("cost", "f8"),  # of the choices above it
    ],
    align=True,
)


class Tree(NamedTuple):
    branches: Records  # by depth
    saved: Records  # by depth: the machine's state before the choice
    states: Records
    upcoming: Integers  # by lot: its next operation
    ready: Integers  # by lot


@kernel
def search_all(shop: Shop, tree: Tree, best: Sequence, to_beat: tuple[float, int], node_limit: int) -> bool:
    """Write into `best` whatever beats `to_beat`. True if the whole tree was covered.

    Operations are added in the order of their starts, so each schedule is built about once.
    """
    best_cost, best_makespan = to_beat
    count = len(best.operations)
    depth = 0
    tree.branches[0].lot, tree.branches[0].option = 0, NONE
    for _ in range(node_limit):
        branch = tree.branches[depth]
        if depth == count or not _next_choice(shop, tree, depth):
            if depth == 0:
                return True
            depth -= 1
            branch = tree.branches[depth]
            tree.states[shop.options[branch.option].machine] = tree.saved[depth]
            tree.upcoming[branch.lot] -= 1
            tree.ready[branch.lot] = branch.ready
            continue
        operation, option = shop.operations[tree.upcoming[branch.lot]], shop.options[branch.option]
        times = earliest_times(shop, operation, option, tree.states[option.machine], tree.ready[branch.lot])
        if depth and times[1] < tree.branches[depth - 1].start:
            continue
        tree.saved[depth] = tree.states[option.machine]
        branch.ready, branch.start = tree.ready[branch.lot], times[1]
        cost = branch.cost + occupy(shop, operation, option, tree.states[option.machine], times)
        tree.upcoming[branch.lot] += 1
        tree.ready[branch.lot] = times[2]
        depth += 1
        below = tree.branches[depth]
        below.lot, below.option, below.cost = 0, NONE, cost
        least_cost, least_makespan = _outlook(shop, tree, times[1])
        if not is_better(cost + least_cost, least_makespan, best_cost, best_makespan):
            below.lot = len(shop.lots)
        elif depth == count:
            best_cost, best_makespan = cost, least_makespan
            _write(shop, tree, best)
    return False


@inlined
def _next_choice(shop: Shop, tree: Tree, depth: int) -> bool:
    branch = tree.branches[depth]
    while branch.lot < len(shop.lots):
        index = tree.upcoming[branch.lot]
        if index < shop.lots[branch.lot].stop:
            branch.option = max(branch.option + 1, shop.operations[index].first)
            if branch.option < shop.operations[index].stop:
                return True
        branch.lot += 1
        branch.option = NONE
    return False


@inlined
def _outlook(shop: Shop, tree: Tree, now: int) -> tuple[float, int]:
    """The least cost still to come and the least makespan, if no unfinished lot had to wait any more."""
    cost, makespan = 0.0, shop.least_makespan
    for number in range(len(shop.lots)):
        lot, end = shop.lots[number], tree.ready[number]
        if tree.upcoming[number] < lot.stop:
            operation = shop.operations[tree.upcoming[number]]
            soonest = shop.horizon + 1
            for option in range(operation.first, operation.stop):
                free = tree.states[shop.options[option].machine].free
                soonest = min(soonest, max(end, now, free) + shop.options[option].seconds)
            end = soonest + operation.tail
            cost += lateness_cost(shop, lot, end)
        makespan = max(makespan, end)
    return cost, makespan


@inlined
def _write(shop: Shop, tree: Tree, best: Sequence) -> None:
    for depth in range(len(best.operations)):
        branch = tree.branches[depth]
        index = shop.lots[branch.lot].first
        while shop.operations[index].stop <= branch.option:
            index += 1
        best.operations[depth], best.options[index] = index, branch.option
