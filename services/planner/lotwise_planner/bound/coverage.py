"""What each bound does with each rule. A bound is used only on problems all of whose rules it declares here.

A rule that only forbids schedules may be left out. One that allows more, such as overlap or batches, may not:
a bound that overlooked it would be too high.
"""

from collections.abc import Iterable
from dataclasses import MISSING, fields
from enum import Enum
from typing import Any, NamedTuple

from lotwise_core.domain.model import Machine, Order, Problem, Product, Stage, Step


class Treatment(Enum):
    KEPT = "holds as stated"
    RELAXED = "holds in a weaker form"
    LEFT_OUT = "only forbids schedules, or has no bearing on tardiness"


class Coverage(NamedTuple):
    """By the bound of each lot alone, and by the bound that prices machines. None is no support."""

    alone: Treatment | None
    priced: Treatment | None


_KEPT = Coverage(Treatment.KEPT, Treatment.KEPT)
_RELAXED = Coverage(Treatment.RELAXED, Treatment.RELAXED)
_LEFT_OUT = Coverage(Treatment.LEFT_OUT, Treatment.LEFT_OUT)
# Under prices a lot only ends each step no sooner than it would alone.
_KEPT_ALONE = Coverage(Treatment.KEPT, Treatment.RELAXED)

# The fields that a problem may leave out. Those that it must have are kept by both bounds.
RULES: dict[type, dict[str, Coverage]] = {
    Problem: {
        "name": _LEFT_OUT,
        "time_zone": _KEPT,
        "priority_weights": _KEPT,
        "calendars": _KEPT,
        "frozen": _RELAXED,  # Other lots wait for frozen work, but not on a batch machine, where they might join it.
        "pins": _KEPT_ALONE,
        "baseline": _LEFT_OUT,
        "crews": _RELAXED,  # A machine stands while a crew is too small for any of its work.
        "tools": _LEFT_OUT,
        "materials": _RELAXED,  # Each step has all stock, receipts and made lots to itself.
        "setup_weight": _LEFT_OUT,
        "build_ahead_seconds": _KEPT,
        "overtime_offers": _LEFT_OUT,
    },
    Stage: {"machines": _KEPT, "setup_ahead": _RELAXED, "default_setup_seconds": _RELAXED, "setups": _RELAXED},
    Machine: {
        "calendar": _KEPT,
        "initial_family": _RELAXED,  # Only the least setup that any sequence could have counts.
        "setups": _RELAXED,
        "downtime": _KEPT,
        "overtime": _KEPT,
        "batch_quantity": _RELAXED,  # A lot takes its share of the machine, whatever else is in it.
        "needs": _RELAXED,
    },
    Product: {"family": _RELAXED, "lot_quantity": _KEPT_ALONE},
    Step: {
        "id": _KEPT,
        "family": _RELAXED,
        "wait_seconds": _KEPT,
        "unbroken": _KEPT_ALONE,
        "transfer_quantity": _RELAXED,  # A step need not start late in order to end late.
        "tool": _LEFT_OUT,
        "needs": _RELAXED,
        "components": _RELAXED,
    },
    Order: {
        "priority": _KEPT,
        "due": _KEPT,
        "release": _KEPT,
        "weight": _KEPT,
        "finished_stages": _KEPT,
        "running": _KEPT_ALONE,
        "lot_quantity": _KEPT_ALONE,  # Under prices the mean of its lots' tardiness stands for the greatest.
        "after": _RELAXED,  # The orders before it end as soon as they could alone.
        "progress": _KEPT_ALONE,
    },
}


class Usable(NamedTuple):
    alone: bool
    priced: bool


def usable_bounds(problem: Problem) -> Usable:
    records: dict[type[Any], Iterable[object]] = {
        Problem: [problem],
        Stage: problem.stages,
        Machine: problem.machine_by_id.values(),
        Product: problem.products,
        Step: [step for product in problem.products for step in product.route],
        Order: problem.orders,
    }
    alone = priced = True
    for kind, items in records.items():
        for name, default in optional_fields(kind).items():
            coverage = RULES[kind].get(name, Coverage(None, None))
            if not all(coverage) and any(getattr(item, name) != default for item in items):
                alone, priced = alone and bool(coverage.alone), priced and bool(coverage.priced)
    # Prices only add to what the lots cost alone.
    return Usable(alone, alone and priced)


def optional_fields(kind: type[Any]) -> dict[str, object]:
    """With their defaults."""
    defaults = {f.name: f.default if f.default_factory is MISSING else f.default_factory() for f in fields(kind)}
    return {name: default for name, default in defaults.items() if default is not MISSING}
