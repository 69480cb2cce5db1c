"""Find machine prices that give a high bound, by subgradient ascent on ever finer grids. Runs as a child process."""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lotwise_planner.bound.priced_grid import PricedGrid, Real
from lotwise_planner.bound.relaxation import Relaxation
from lotwise_planner.child import serve


class _Level(NamedTuple):
    """A grid's size, and the steps taken on it, whose length falls geometrically."""

    instants: int
    steps: int
    first_length: float
    last_length: float


_WARM_UP = _Level(150, 40, 2.0, 0.5)
_LEVELS = (_Level(400, 60, 1.0, 0.4), _Level(1200, 80, 0.5, 0.1), _Level(2400, 100, 0.3, 0.03))
_PROOF_REFINEMENT = 5
# Caps on choices times instants: of the whole grid while learning, for memory, and of one layer while proving.
_LEARNING_ENTRIES = 2_400_000
_PROVING_ENTRIES = 1_600_000
# A proof on a grid takes about as long as this many steps on it.
_STEPS_PER_PROOF = 7
_CONVERGED = 0.002
# A family's prices are for a changeover, which is a small part of an operation.
_FAMILY_PACE = 0.15


def rising_bounds(groups: list[Relaxation], deadline: float) -> Iterator[float]:
    """The hours that capacity adds to the groups' lower values, each time that more is proven."""
    gains = [0.0] * len(groups)
    ascents = {number: _ascent(group, deadline) for number, group in enumerate(groups)}
    while ascents:
        for number, ascent in list(ascents.items()):
            if (hours := next(ascent, None)) is None:
                del ascents[number]
            elif hours - groups[number].lower > gains[number]:
                gains[number] = hours - groups[number].lower
                yield sum(gains)


def _ascent(group: Relaxation, deadline: float) -> Iterator[float]:
    choices = sum(len(visit) for lot in group.lots for visit in lot.visits)
    widest = sum(max(map(len, lot.visits)) for lot in group.lots)
    most = max(2, _LEARNING_ENTRIES // choices)
    began = time.monotonic()
    count, steps = min(_WARM_UP.instants, most), float(_WARM_UP.steps)
    prices = _climb(group, np.zeros((len(group.pools), count)), _WARM_UP, deadline, 0)
    best = -np.inf
    for number, level in enumerate(_LEVELS):
        if prices is None:
            return
        # The last level tells how fine a grid the time that is left can pay for.
        now = time.monotonic()
        affordable = count * steps * (deadline - now) / max(now - began, 1e-6)
        began, steps = now, level.steps + _STEPS_PER_PROOF * _PROOF_REFINEMENT
        count = max(count, min(level.instants, most, int(affordable / steps)))
        finer = max(count, min(_PROOF_REFINEMENT * count, _PROVING_ENTRIES // widest))
        prices = _climb(group, _spread(prices, count), level, deadline, _STEPS_PER_PROOF * finer / count)
        if prices is not None:
            hours = PricedGrid(group, finer).bound(_spread(prices, finer))
            yield hours
            hopeless = number > 0 and hours <= group.lower
            if hopeless or group.lower < hours < best * (1 + _CONVERGED) or hours > group.upper * (1 - _CONVERGED):
                return
            best = max(best, hours)


def _climb(group: Relaxation, prices: Real, level: _Level, deadline: float, spare_steps: float) -> Real | None:
    """Raise prices where machines are overloaded, and lower them elsewhere. Gives the mean of the last prices.

    It shortens its steps sooner when time is short, and leaves time for `spare_steps` more. None if there is none.
    """
    grid = PricedGrid(group, prices.shape[1])
    overload = grid.overload(prices)
    has_machines = np.array([[pool.size > 0] for pool in group.pools])
    scale = (group.upper - group.lower) / has_machines.sum() / prices.shape[1] * np.where(has_machines, 1, _FAMILY_PACE)
    trend, mean = np.zeros_like(prices), prices
    began, progress = time.monotonic(), 0.0
    for step in range(1, level.steps + 1):
        trend = 0.95 * trend + 0.05 * overload
        # Dear instants and dear pools move faster, so that noise does not put a price on idle machines.
        pace = 0.3 * scale + 0.15 * prices + 0.2 * prices.mean(axis=1, keepdims=True)
        length = level.first_length * (level.last_length / level.first_length) ** progress
        prices = np.maximum(0, prices + length * pace * (0.85 * trend + 0.15 * overload))
        mean = 0.85 * mean + 0.15 * prices
        overload = grid.overload(prices)
        spent = time.monotonic() - began
        allowed = deadline - began - spare_steps * spent / step
        # The first steps are too few to time the rest by.
        if step > 3 and spent >= allowed:
            return mean if step > _STEPS_PER_PROOF else None
        progress = min(1.0, max(step / level.steps, spent / allowed if allowed > 0 else 0))
    return mean


def _spread(prices: Real, count: int) -> Real:
    """The same prices per hour on a grid of another size."""

    def edges(size: int) -> Real:
        return (np.arange(size + 1) - 0.5) / (size - 1)

    totals = np.pad(prices.cumsum(axis=1), ((0, 0), (1, 0)))
    spread: Real = np.diff([np.interp(edges(count), edges(prices.shape[1]), total) for total in totals])
    return spread.clip(min=0)


if __name__ == "__main__":
    serve(rising_bounds)
