"""Solve a tiny problem outright."""

import numpy as np

from lotwise_simulator.kernels.exhaustive import BRANCH, Tree, search_all
from lotwise_simulator.kernels.shop import STATE, Sequence, Shop
from lotwise_simulator.solution import Solution, timed

MOST_OPERATIONS = 20
_MOST_NODES = 3_000_000


def enumerate_schedules(shop: Shop, start: Solution) -> tuple[Solution, bool]:
    """The best solution met, which is `start` if none beats it, and whether it is proven optimal."""
    depth = len(start.sequence.operations) + 1
    tree = Tree(
        branches=np.zeros(depth, BRANCH),
        saved=np.zeros(depth, STATE),
        states=shop.initial.copy(),
        upcoming=shop.lots["first"].astype(np.int64),
        ready=shop.lots["release"].copy(),
    )
    best = Sequence(start.sequence.operations.copy(), start.sequence.options.copy())
    is_proven = search_all(shop, tree, best, (start.cost, start.makespan), _MOST_NODES)
    return timed(shop, best), is_proven
