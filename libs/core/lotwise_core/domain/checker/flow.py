"""Whether each lot is there when its operations begin."""

from collections.abc import Iterator

from lotwise_core.domain.checker.meters import Meters
from lotwise_core.domain.instants import format_instant
from lotwise_core.domain.lots import OperationId
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Operation, Schedule, order_ends

Fault = tuple[OperationId, str]
Placed = dict[OperationId, Operation]


def flow_faults(problem: Problem, placed: Placed, meters: Meters) -> Iterator[Fault]:
    has_links = any(order.after for order in problem.orders)
    ends = order_ends(problem, Schedule(tuple(placed.values()))) if has_links else {}
    for lot in problem.lots:
        before = None
        for operation in (placed[task.id] for task in lot.tasks if task.id in placed):
            name, task = operation.id, problem.task_by_id[operation.id]
            begins = operation.start if problem.stage_by_id[task.stage].setup_ahead else operation.setup_start
            if not problem.start <= operation.setup_start <= operation.start <= operation.end:
                yield name, "its times are out of order, or before the problem's start"
            ready = lot.release
            if before is None:
                yield from (
                    (name, f"begins before order {o} has ended") for o in lot.after if begins < ends.get(o, begins)
                )
            else:
                ready, last_pieces, work = _handover(problem, before, operation, meters)
                if operation.end < last_pieces and ready < last_pieces and task.has_begun:
                    yield name, f"ends before step {before.step} has sent its last pieces"
                elif ready < last_pieces or work:
                    left = meters.busy(operation, max(operation.start, last_pieces), operation.end)
                    if operation.end < last_pieces or left < work:
                        yield name, f"would run out of pieces before the last ones come from step {before.step}"
            if begins < ready:
                yield name, f"begins before the lot is there, at {format_instant(ready, problem.zone)}"
            before = operation


def _handover(problem: Problem, before: Operation, operation: Operation, meters: Meters) -> tuple[int, int, int]:
    """When the first pieces arrive, when the last do, and the work that must still be left then."""
    sender, receiver = problem.task_by_id[before.id], problem.task_by_id[operation.id]
    wait, part = sender.step.wait_seconds, sender.transfer_quantity
    if receiver.has_begun:
        return problem.start, before.end + wait, 0
    if part is None or any(problem.machine_by_id[op.machine].batch_quantity is not None for op in (before, operation)):
        return before.end + wait, before.end + wait, 0
    first = meters.after(before, before.start, sender.seconds_for(before.machine, part))
    return first + wait, before.end + wait, receiver.seconds_for(operation.machine, part)
