"""`lotwise what-if`."""

from typing import TYPE_CHECKING

from lotwise._cli.change_options import ChangeOptions
from lotwise._cli.options import Source
from lotwise._cli.question import Evidence, Iterations, Question, print_json, searching, text_table
from lotwise._cli.terminal import console

if TYPE_CHECKING:
    from lotwise_workbench.analysis.what_if import Comparison

_MOST_ORDERS = 15


def command(
    source: Source, question: Question, options: ChangeOptions, evidence: Evidence, iterations: Iterations = None
) -> None:
    """Try overtime, a shift, downtime, a qualification, a changed order, or more or fewer people, tools or receipts.

    The plan is searched with and without the changes on equal effort, so that luck does not pass for a gain.
    """
    from lotwise_core.domain.schedule import Schedule
    from lotwise_workbench.analysis.what_if import ITERATIONS, variant_problem, what_if

    evidence.check(*source.files(), question.schedule, options.changes)
    problem, searcher = question.problem(source), question.searcher(iterations, ITERATIONS)
    changes = options.read(problem)
    schedule = question.plan(source, problem)
    with searching("Searching with and without the changes"):
        comparison = what_if(problem, schedule, changes, searcher)
    if question.as_json:
        print_json(comparison, problem)
    else:
        _print(comparison, prices_setups=problem.setup_weight > 0)
    evidence.save(variant_problem(problem, schedule, changes), Schedule(comparison.operations))


def _print(comparison: "Comparison", *, prices_setups: bool) -> None:
    from lotwise._cli.summary import kpi_table

    out, hours = console(), abs(comparison.saved_hours)
    cost = "weighted tardiness and setup cost" if prices_setups else "weighted tardiness"
    verdicts = {
        "gain": f"The changes save {hours:,.2f} hours of {cost}.",
        "loss": f"The changes add {hours:,.2f} hours of {cost}.",
        "none": f"The changes make no clear difference to {cost}.",
    }
    runs = ", ".join(f"{saved:,.2f}" for saved in comparison.runs_saved_hours)
    out.print(verdicts[comparison.verdict], style="bold")
    out.print(f"Saved in each run: {runs}. Both sides had {comparison.iterations:,} iterations a run.\n")
    sides = {"as it is": comparison.current, "replanned": comparison.base, "with changes": comparison.variant}
    out.print(kpi_table(sides, "with changes"))
    if comparison.base != comparison.current:
        out.print("\nReplanning with every operation free to move differs from the plan as it is, even with no change.")
        out.print("So the changes are measured against that.")
    if comparison.verdict != "none" and comparison.orders:
        largest = sorted(comparison.orders, key=lambda each: -abs(each.base_late_seconds - each.variant_late_seconds))
        rows = [
            [each.order, *(f"{seconds / 3600:,.2f}" for seconds in (each.base_late_seconds, each.variant_late_seconds))]
            for each in largest[:_MOST_ORDERS]
        ]
        out.print("\nThe orders whose lateness changes most, in hours late:", style="bold")
        out.print(text_table(["Order"], ["replanned", "with changes"], rows))
