"""How busy a schedule keeps each stage."""

import numpy as np
from numpy.typing import NDArray

from lotwise_simulator.graph import Solution
from lotwise_simulator.kernels.shop import NEVER, Indices, Integers, Shop
from lotwise_simulator.search.structure import Structure


def busy_shares(structure: Structure, solution: Solution, seconds: int) -> NDArray[np.float64]:
    """By stage: the share that open operations take of its machines' first so many free working seconds."""
    shop, operations = structure.shop, structure.operations
    options, times = shop.options[solution.sequence.options[operations]], solution.times[operations]
    begins, ends = (_clocks(shop, options["calendar"], times[name]) for name in ("setup_start", "end"))
    held = np.clip(np.minimum(ends, shop.initial["clock"][options["machine"]] + seconds) - begins, 0, None)
    stages = shop.operations["stage"]
    shares = np.bincount(stages[operations], held, stages.max() + 1) / seconds
    shares[structure.stages] /= [len(structure.machines_of[stage]) for stage in structure.stages]
    return np.asarray(shares, np.float64)


def _clocks(shop: Shop, calendars: Indices, times: Integers) -> Integers:
    """`shop.clock_at` for arrays."""
    by_calendar = np.split(shop.windows, np.flatnonzero(shop.windows["closes"] == NEVER) + 1)
    clocks = np.zeros_like(times)
    for calendar in np.unique(calendars):
        own, windows = calendars == calendar, by_calendar[calendar]
        found = windows[np.searchsorted(windows["closes"], times[own], side="right")]
        clocks[own] = found["clock_opens"] + np.clip(times[own] - found["opens"], 0, None)
    return clocks
