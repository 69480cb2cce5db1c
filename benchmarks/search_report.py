"""The table and the plot of one suite."""

import json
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
    makespan: int  # seconds

    @property
    def label(self) -> str:
        return f"{self.solver}, {self.seconds:g} s"

    @property
    def makespan_gap(self) -> float | None:
        return self.makespan / bound - 1 if (bound := self.instance.makespan_bound) else None

    def __str__(self) -> str:
        reference, gap = self.instance.reference, self.makespan_gap
        text = f"{self.instance.name}: {self.label}: {self.value:.10g} against {reference:.10g}"
        text += f" ({self.value / reference - 1:+.2%})" if reference else ""
        text += "".join(f"; {self.value / value:.3f} of {name}" for name, value in self.instance.others)
        return text + ("" if gap is None else f"; makespan {self.makespan} ({gap:+.2%})") + ", proven" * self.is_proven

    def value_at(self, seconds: float) -> float:
        return min((value for at, value in self.trace if at <= seconds), default=self.trace[0][1])


def write(title: str, outcomes: list[Outcome], folder: Path) -> str:
    """Write the tables to TITLE.md, and each outcome with its trace to TITLE.json. Gives the summary."""
    groups = _groups(outcomes)
    summary = [
        f"## {title}\n",
        "| Solver and limit | Instances | Sum / references | Mean gap | At or below reference | Below | Proven |",
        "|---|---|---|---|---|---|---|",
        *(_summary_row(label, group) for label, group in groups.items()),
    ]
    for label, group in groups.items():
        if gaps := [outcome.makespan_gap for outcome in group if outcome.makespan_gap is not None]:
            summary.append(f"\n{label}: the makespan is on average {fmean(gaps):.2%} above its bound.")
        for name in dict(group[0].instance.others):
            ratio = fmean(outcome.value / dict(outcome.instance.others)[name] for outcome in group)
            summary.append(f"\n{label}: on average {ratio:.3f} of {name}.")
    solvers = list(dict.fromkeys(outcome.label for outcome in outcomes))
    values = {(outcome.instance, outcome.label): _cell(outcome) for outcome in outcomes}
    columns = [outcomes[0].instance.reference_name, *dict(outcomes[0].instance.others), *solvers]
    table = [f"\n| Instance | {' | '.join(columns)} |", "|---" * (1 + len(columns)) + "|"]
    for instance in dict.fromkeys(outcome.instance for outcome in outcomes):
        others = [f"{value:.10g}" for _, value in instance.others]
        cells = " | ".join([*others, *(values.get((instance, solver), "") for solver in solvers)])
        table.append(f"| {instance.name} | {instance.reference:.10g}{' (optimal)' * instance.is_optimal} | {cells} |")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{title}.md").write_text("\n".join(summary + table) + "\n")
    rows = [vars(each) | {"instance": each.instance.name, "reference": each.instance.reference} for each in outcomes]
    (folder / f"{title}.json").write_text(json.dumps(rows))
    return "\n".join(summary) + "\n"


def _cell(outcome: Outcome) -> str:
    gap = outcome.makespan_gap
    return f"{outcome.value:.10g}" + ("" if gap is None else f"; makespan {outcome.makespan} ({gap:+.2%})")


def _groups(outcomes: list[Outcome]) -> dict[str, list[Outcome]]:
    """By solver, and Lotwise once more on the peers' instances if they had fewer."""
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome.label, []).append(outcome)
    shared = {outcome.instance for outcome in outcomes if outcome.solver != "Lotwise"}
    own = groups[outcomes[0].label]
    if 0 < len(shared) < len(own):
        groups[f"{own[0].label}, on the peers' instances"] = [each for each in own if each.instance in shared]
    return groups


def _summary_row(label: str, group: list[Outcome]) -> str:
    pairs = [(outcome.value, outcome.instance.reference) for outcome in group]
    total = sum(reference for _, reference in pairs)
    ratio = f"{sum(value for value, _ in pairs) / total:.4f}" if total else ""
    # A gap to a reference of 0 has no size; the sum and the counts still show such an instance.
    gap = f"{fmean(value / reference - 1 for value, reference in pairs if reference):.2%}" if total else ""
    reached, below = sum(value <= best for value, best in pairs), sum(value < best for value, best in pairs)
    proven = sum(outcome.is_proven for outcome in group)
    cells = (label, len(group), ratio, gap, reached, below, proven)
    return f"| {' | '.join(map(str, cells))} |"


def plot(title: str, outcomes: list[Outcome], folder: Path) -> None:
    """Write TITLE.png: quality over time. A peer's shorter run is the beginning of its longest, and is left out."""
    longest = {outcome.solver: outcome.seconds for outcome in sorted(outcomes, key=lambda outcome: outcome.seconds)}
    groups = _groups([outcome for outcome in outcomes if outcome.seconds == longest[outcome.solver]])
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for label, group in groups.items():
        times = np.geomspace(0.05, max(outcome.seconds for outcome in group) * 1.02, 200)
        total = sum(outcome.instance.reference for outcome in group) or 1
        colour, dashes = _STYLES[group[0].solver] if label == group[0].label else ("#56B4E9", "-.")
        ratios = [sum(outcome.value_at(at) for outcome in group) / total for at in times]
        axes.step(times, ratios, dashes, color=colour, where="post", label=f"{label} ({len(group)})")
    axes.axhline(1, color="grey", linewidth=0.8)
    axes.set(title=title, xscale="log", xlabel="Seconds", ylabel="Sum of values / sum of references")
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(folder / f"{title}.png", dpi=110)
