"""`lotwise why-late`."""

from typing import TYPE_CHECKING, Annotated

import typer

from lotwise._cli.options import Source
from lotwise._cli.question import Question, plant_time, print_json, text_table
from lotwise._cli.terminal import console

if TYPE_CHECKING:
    from rich.table import Table

    from lotwise_workbench.analysis.why_late import Explanation, Stay

_PARTS = {"queue": "Queue", "setup": "Setup", "off_shift": "Off shift", "processing": "Processing"}
_LOTS_NAMED = 4


def command(
    source: Source,
    question: Question,
    order: Annotated[str | None, typer.Option(metavar="ID", help="Explain one order, stage by stage.")] = None,
) -> None:
    """Say where each late order's time goes, and name the main cause."""
    from lotwise._export.wording import count
    from lotwise_workbench.analysis.why_late import why_late

    problem, out = source.problem(), console()
    lateness = why_late(problem, question.plan(source, problem), order)
    if question.as_json:
        print_json(lateness, problem)
    elif not lateness.orders:
        out.print("No order is late." if order is None else f"{order} is not late.")
    elif order is None:
        rows = [
            [late.order, late.priority, _hours(late.late_seconds), _hours(late.release_seconds), *_split(late)]
            for late in lateness.orders
        ]
        out.print(f"{count(len(rows), 'late order')}, the most costly first. Hours from the start:", style="bold")
        out.print(text_table(["Order", "Priority"], ["Late", "Release", *_PARTS.values()], rows), "")
        for late in lateness.orders:
            out.print(late.sentence)
        out.print("\nFor one order's stages, and the lots ahead of it, add --order ID.")
    else:
        (late,) = lateness.orders
        out.print(late.sentence, style="bold")
        out.print(f"Due {plant_time(late.due, problem)}, ends {plant_time(late.end, problem)}.")
        out.print(f"It waits {_hours(late.release_seconds)} h for its release. Then, in hours:\n")
        out.print(_stages(late))


def _hours(seconds: int) -> str:
    return f"{seconds / 3600:,.2f}"


def _split(times: "Explanation | Stay") -> list[str]:
    return [_hours(getattr(times, f"{part}_seconds")) for part in _PARTS]


def _stages(late: "Explanation") -> "Table":
    def behind(stay: "Stay") -> str:
        named = [f"{ahead.order} {_hours(ahead.seconds)}" for ahead in stay.behind[:_LOTS_NAMED]]
        more = [f"{stay.lots_ahead - _LOTS_NAMED} more"] if stay.lots_ahead > _LOTS_NAMED else []
        held = [f"held back {_hours(stay.held_seconds)}"] if stay.held_seconds else []
        return ", ".join(named + more + held)

    rows = [[stay.stage, stay.machine, behind(stay), *_split(stay)] for stay in late.stays]
    return text_table(["Stage", "Machine", "Behind"], list(_PARTS.values()), [*rows, ["Total", "", "", *_split(late)]])
