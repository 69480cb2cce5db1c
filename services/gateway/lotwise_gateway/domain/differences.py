"""What changes from one schedule to another."""

from dataclasses import replace

from lotwise_core.domain.kpis import moved_operations
from lotwise_core.domain.lots import OperationId
from lotwise_core.domain.model import Baseline, Problem
from lotwise_core.domain.schedule import Schedule, placements
from lotwise_gateway.domain.versions import Change

# Every replan shifts times a little, since it starts a little later. Smaller shifts are not listed.
RETIMED_SECONDS = 900
# By operation, or by order id for all of an order's.
Reasons = dict[OperationId | str, str]


def baseline_of(problem: Problem, schedule: Schedule, move_penalty_hours: float = 0.0) -> Baseline:
    return Baseline(placements(problem, schedule), move_penalty_hours)


def differences(
    old_problem: Problem, old: Schedule, problem: Problem, new: Schedule, reasons: Reasons | None = None
) -> tuple[Change, ...]:
    before = {operation.id: operation for operation in old.operations}
    moved = set(moved_operations(replace(problem, baseline=baseline_of(old_problem, old)), new))
    why = reasons or {}
    changes = []
    for operation in new.operations:
        was = before.pop(operation.id, None)
        if was is None:
            changes.append(Change("added", None, operation))
        elif operation in moved:
            changes.append(Change("moved", was, operation, why.get(was.id, "")))
        elif abs(operation.end - was.end) >= RETIMED_SECONDS:
            changes.append(Change("retimed", was, operation, why.get(was.id, "")))
    changes += [Change("removed", was, None, why.get(was.id) or why.get(was.order, "")) for was in before.values()]
    return tuple(changes)
