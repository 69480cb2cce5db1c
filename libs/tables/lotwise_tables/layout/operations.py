"""The table of a schedule's operations, as `lotwise solve` writes it."""

from dataclasses import replace

from lotwise_tables.layout.columns import LOT, MACHINE, ORDER, STAGE, START, STEP, Column, Kind, Layout

OPERATIONS = Layout(
    "Operations",
    "A row for each operation.",
    (
        ORDER,
        STAGE,
        MACHINE,
        Column("setup_start", Kind.BEGINS, "When its setup begins.", required=True),
        START,
        replace(START, field="end", names=""),
        LOT,
        STEP,
        Column("tool_kept", Kind.FLAG, "yes: its tool was on the machine already."),
        Column("pauses", Kind.SPANS, "When it waits for people: START to END, with semicolons between."),
    ),
    required=True,
)
