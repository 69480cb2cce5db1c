"""A schedule: which lot runs where and when."""

from collections import defaultdict
from dataclasses import dataclass

from lotwise_core.domain.fields import Instant, Name, Record
from lotwise_core.domain.model import Problem


@dataclass(frozen=True, slots=True)
class Operation(Record):
    """One lot at one stage. `start` and `end` are when processing really begins and ends."""

    order: Name
    stage: Name
    machine: Name
    setup_start: Instant
    start: Instant
    end: Instant


@dataclass(frozen=True, slots=True)
class Schedule:
    operations: tuple[Operation, ...] = ()


def machine_queues(problem: Problem, schedule: Schedule) -> dict[str, list[Operation]]:
    """Each machine's operations in sequence.

    Operations that take no time can share an instant. Those go in the order of the problem's orders,
    because a schedule file holds nothing else to tell them apart.
    """
    position = {order.id: index for index, order in enumerate(problem.orders)}
    queues: dict[str, list[Operation]] = defaultdict(list)
    for operation in sorted(schedule.operations, key=lambda op: (op.setup_start, op.end, position.get(op.order, -1))):
        queues[operation.machine].append(operation)
    return dict(queues)


def completions(schedule: Schedule) -> dict[str, int]:
    """When each order's last operation ends."""
    ends: dict[str, int] = {}
    for operation in schedule.operations:
        ends[operation.order] = max(operation.end, ends.get(operation.order, operation.end))
    return ends
