"""The table and the plot of one suite."""

from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from benchmarks.suites import Instance

_STYLES = {"Lotwise": ("#0072B2", "-"), "CP-SAT": ("#D55E00", "--"), "PyJobShop": ("#009E73", ":")}


@dataclass(frozen=True)
class Outcome:
    instance: Instance
    solver: str
    seconds: float
    value: float
    is_proven: bool
    trace: list[tuple[float, float]]  # seconds, and the best value by then

    def value_at(self, seconds: float) -> float:
        return min((value for at, value in self.trace if at <= seconds), default=self.trace[0][1])


def write(title: str, outcomes: list[Outcome], folder: Path) -> str:
    """Write TITLE.md and TITLE.png. Gives the summary."""
    groups = _groups(outcomes)
    summary = [
        f"## {title}\n",
        "| Solver | Limit | Instances | Sum / references | Mean gap | At or below reference | Below | Proven |",
        "|---|---|---|---|---|---|---|---|",
        *(_summary_row(label, group) for label, group in groups.items()),
    ]
    solvers = list(dict.fromkeys(outcome.solver for outcome in outcomes))
    values = {(outcome.instance, outcome.solver): f"{outcome.value:.10g}" for outcome in outcomes}
    table = [f"\n| Instance | Reference | {' | '.join(solvers)} |", "|---" * (2 + len(solvers)) + "|"]
    for instance in dict.fromkeys(outcome.instance for outcome in outcomes):
        cells = " | ".join(values.get((instance, solver), "") for solver in solvers)
        table.append(f"| {instance.name} | {instance.reference:.10g}{' (optimal)' * instance.is_optimal} | {cells} |")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{title}.md").write_text("\n".join(summary + table) + "\n")
    _plot(title, groups).savefig(folder / f"{title}.png", dpi=110)
    return "\n".join(summary) + "\n"


def _groups(outcomes: list[Outcome]) -> dict[str, list[Outcome]]:
    """By solver, and Lotwise once more on the peers' instances if they had fewer."""
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome.solver, []).append(outcome)
    shared = {outcome.instance for outcome in outcomes if outcome.solver != "Lotwise"}
    if 0 < len(shared) < len(groups["Lotwise"]):
        groups["Lotwise, on the peers' instances"] = [each for each in groups["Lotwise"] if each.instance in shared]
    return groups


def _summary_row(label: str, group: list[Outcome]) -> str:
    pairs = [(outcome.value, outcome.instance.reference) for outcome in group]
    ratio = sum(value for value, _ in pairs) / (sum(reference for _, reference in pairs) or 1)
    # A gap to a reference of 0 has no size; the sum and the counts still show such an instance.
    gap = fmean([value / reference - 1 for value, reference in pairs if reference] or [0])
    reached, below = sum(value <= best for value, best in pairs), sum(value < best for value, best in pairs)
    proven = sum(outcome.is_proven for outcome in group)
    cells = (label, f"{group[0].seconds:g} s", len(group), f"{ratio:.4f}", f"{gap:.2%}", reached, below, proven)
    return f"| {' | '.join(map(str, cells))} |"


def _plot(title: str, groups: dict[str, list[Outcome]]) -> Figure:
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for label, group in groups.items():
        times = np.geomspace(0.05, max(outcome.seconds for outcome in group) * 1.02, 200)
        total = sum(outcome.instance.reference for outcome in group) or 1
        colour, dashes = _STYLES.get(label, ("#56B4E9", "-."))
        ratios = [sum(outcome.value_at(at) for outcome in group) / total for at in times]
        axes.step(times, ratios, dashes, color=colour, where="post", label=f"{label} ({len(group)})")
    axes.axhline(1, color="grey", linewidth=0.8)
    axes.set(title=title, xscale="log", xlabel="Seconds", ylabel="Sum of values / sum of references")
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.grid(alpha=0.3)
    axes.legend()
    return figure
