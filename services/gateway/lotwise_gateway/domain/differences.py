"""What changes from one schedule to another."""

from collections.abc import Mapping
from dataclasses import replace

from lotwise_core.domain.kpis import moved_operations
from lotwise_core.domain.model import Baseline, Placement, Problem
from lotwise_core.domain.schedule import Schedule, machine_queues
from lotwise_gateway.domain.versions import Change

# Every replan shifts times a little, since it starts a little later. Smaller shifts are not listed.
RETIMED_SECONDS = 900


def baseline_of(problem: Problem, schedule: Schedule, move_penalty_hours: float = 0.0) -> Baseline:
    queues = machine_queues(problem, schedule).values()
    return Baseline(
        tuple(Placement(op.order, op.stage, op.machine) for ops in queues for op in ops), move_penalty_hours
    )


def differences(
    old_problem: Problem,
    old: Schedule,
    problem: Problem,
    new: Schedule,
    reasons: Mapping[tuple[str, str], str] | None = None,
) -> tuple[Change, ...]:
    """`reasons` explain by order and stage; the stage "" stands for all of an order's."""
    before = {(op.order, op.stage): op for op in old.operations}
    moved = set(moved_operations(replace(problem, baseline=baseline_of(old_problem, old)), new))
    why = reasons or {}
    changes = []
    for operation in new.operations:
        key = (operation.order, operation.stage)
        was = before.pop(key, None)
        if was is None:
            changes.append(Change("added", *key, None, operation))
        elif operation in moved:
            changes.append(Change("moved", *key, was, operation, why.get(key, "")))
        elif abs(operation.end - was.end) >= RETIMED_SECONDS:
            changes.append(Change("retimed", *key, was, operation, why.get(key, "")))
    for key, was in before.items():
        changes.append(Change("removed", *key, was, None, why.get(key) or why.get((was.order, ""), "")))
    return tuple(changes)
