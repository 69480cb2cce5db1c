"""Confidence intervals by the bootstrap."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

_RESAMPLES = 10_000


class Estimate(NamedTuple):
    """A value and its 95% interval. Each is NaN where the runs cannot give it."""

    value: float
    low: float
    high: float

    def text(self, form: str) -> str:
        if np.isnan(self.value):
            return "n/a"
        return f"{self.value:{form}}" + ("" if np.isnan(self.low) else f" [{self.low:{form}}, {self.high:{form}}]")


class Bootstrap:
    """Resamples whole groups of runs, since runs on one order list are not independent."""

    def __init__(self, groups: Sequence[str]) -> None:
        names, group_of_run = np.unique(groups, return_inverse=True)
        draws = np.random.default_rng(0).multinomial(len(names), np.full(len(names), 1 / len(names)), _RESAMPLES)
        self._counts = draws[:, group_of_run].astype(float)
        self._varies = len(names) > 1

    def ratio(self, above: ArrayLike, below: ArrayLike) -> Estimate:
        """The sum of one value per run, divided by the sum of another."""
        tops, bottoms = np.asarray(above, float), np.asarray(below, float)
        if not bottoms.sum():
            return Estimate(np.nan, np.nan, np.nan)
        sums = self._counts @ bottoms
        ratios = (self._counts @ tops)[sums > 0] / sums[sums > 0]
        low, high = np.percentile(ratios, [2.5, 97.5]) if self._varies else (np.nan, np.nan)
        return Estimate(float(tops.sum() / bottoms.sum()), float(low), float(high))

    def mean(self, values: ArrayLike) -> Estimate:
        return self.ratio(values, np.ones_like(values))

    def count(self, flags: ArrayLike) -> Estimate:
        return self.mean(np.asarray(flags) * np.size(flags))

    def change(self, values: ArrayLike, base: ArrayLike) -> Estimate:
        """By what share `values` exceed `base`, run for run."""
        return self.ratio(np.subtract(values, base), base)
