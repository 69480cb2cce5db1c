"""The tables that a running plant adds to a problem."""

from dataclasses import replace

from lotwise_tables.layout.columns import (
    LOT,
    MACHINE,
    ORDER,
    STAGE,
    START,
    STEP,
    Column,
    Kind,
    Layout,
    optional,
    rare,
)

_PLACEMENT = (
    ORDER,
    STAGE,
    MACHINE,
    optional(START, "When processing starts."),
    *rare(
        STEP,
        LOT,
        Column("joins", Kind.FLAG, "yes: a frozen operation shares a batch with the one before it on its machine."),
    ),
)

PROGRESS = Layout(
    "progress",
    "How far each lot has come. Quantities are totals so far.",
    (
        ORDER,
        LOT,
        replace(STEP, vague="stage, 공정", required=True),
        Column(
            "state",
            Kind.CHOICE,
            "running, interrupted or finished.",
            "status",
            required=True,
            choices=("running", "interrupted", "finished"),
        ),
        optional(MACHINE, "Where it is running."),
        Column("done_quantity", Kind.COUNT, "Good pieces.", "done, 양품수량"),
        Column("scrap_quantity", Kind.COUNT, "Scrapped pieces.", "scrap, 불량수량"),
        Column("remaining_seconds", Kind.SECONDS, "Of a running step. Empty is the standard time of the pieces left."),
        Column("at", Kind.BEGINS, "When a finished step ended."),
    ),
    rare=True,
)
FROZEN = Layout("frozen", "Operations that go first on their machines, in this order.", _PLACEMENT, rare=True)
PINS = Layout("pins", "Operations held to a machine, and to a start if one is given.", _PLACEMENT, "pin", rare=True)
BASELINE = Layout(
    "baseline",
    "An earlier schedule to stay close to, each machine's operations in sequence.",
    # It may name orders and machines that have gone since.
    tuple(replace(column, refers="") for column in _PLACEMENT),
    rare=True,
)

FLOOR_TABLES = (PROGRESS, FROZEN, PINS, BASELINE)
# What it adds to other tables.
FLOOR_COLUMNS = (
    "move_penalty_hours",
    "near_until",
    "finished_stages",
    "running_stage",
    "running_machine",
    "remaining_seconds",
)
