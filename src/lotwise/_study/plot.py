"""The study as a picture."""

from io import BytesIO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from lotwise._study.ablation import PAPER, VARIANTS
from lotwise._study.findings import OEM, WEIGHTED, Findings
from lotwise._study.intervals import Estimate
from lotwise._study.runs import METHODS

_INK, _RUNS = "#0b4f8a", "#e69f00"


def study_png(findings: Findings) -> bytes:
    figure = Figure(figsize=(11, 4.6), dpi=110, layout="constrained")
    methods, rules = figure.subplots(1, 2)
    for row, method in enumerate(METHODS):
        values = findings.values(method, OEM)
        heights = row + np.linspace(-0.25, 0.25, len(values))
        methods.scatter(values, heights, s=10, color=_RUNS, alpha=0.7, linewidths=0, label=None if row else "one run")
    _intervals(methods, {method.value: findings.mean(method, OEM) for method in METHODS})
    methods.set(title="The methods", xlabel="OEM tardiness (hours)")
    methods.set_xlim(left=0)
    methods.legend(loc="lower right", frameon=False)

    _intervals(rules, {name: findings.change(name, WEIGHTED) for name in VARIANTS if name != PAPER})
    rules.axvline(0, color="grey", linewidth=1)
    rules.xaxis.set_major_formatter(PercentFormatter(1))
    rules.set(title="The dispatch rules", xlabel="Weighted tardiness against the paper's rules")
    picture = BytesIO()
    figure.savefig(picture, format="png")
    return picture.getvalue()


def _intervals(axes: Axes, estimates: dict[str, Estimate]) -> None:
    values, lows, highs = np.array(list(estimates.values())).T
    rows = range(len(estimates))
    axes.hlines(rows, lows, highs, color=_INK, linewidth=2)
    axes.plot(values, rows, "o", color=_INK, label="mean, with its 95% interval")
    axes.set_yticks(rows, list(estimates))
    axes.set_ylim(len(estimates) - 0.5, -0.5)
    axes.grid(axis="x", alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
