"""From a solution to a schedule."""

from collections import defaultdict
from dataclasses import replace
from heapq import heapify, heappop, heappush

import numpy as np

from lotwise_core.domain.model import Span
from lotwise_core.domain.schedule import Operation, Schedule
from lotwise_core.errors import UnplannableError
from lotwise_simulator.encoding import Encoding
from lotwise_simulator.features import SHARED, Feature
from lotwise_simulator.graph import Solution
from lotwise_simulator.kernels.shop import NONE


def to_schedule(encoding: Encoding, solution: Solution) -> Schedule:
    """Raises `UnplannableError` for the orders that the solution leaves unfinished at the horizon."""
    shop, fixed, start = encoding.graph.shop, encoding.fixed, encoding.problem.start
    is_fixed = fixed.sequence.options != NONE
    options = np.where(is_fixed, fixed.sequence.options, solution.sequence.options)
    times = solution.times.copy()
    times[is_fixed] = fixed.times[is_fixed]
    pauses: dict[int, tuple[Span, ...]] = {}
    for index, paused, resumed in (*fixed.pauses.tolist(), *solution.pauses.tolist()):
        pauses[index] = (*pauses.get(index, ()), Span(start + paused, start + resumed))
    machine_ids = list(encoding.machine_index)
    rows = zip(encoding.tasks, shop.options["machine"][options].tolist(), times.tolist(), strict=True)
    operations = [
        Operation(
            task.id.order,
            task.step.stage,
            machine_ids[machine],
            start + setup_start,
            start + begin,
            start + end,
            task.id.step,
            task.id.lot,
            pauses.get(index, ()),
            tool_kept,
        )
        for index, (task, machine, (setup_start, begin, end, tool_kept)) in enumerate(rows)
    ]
    if solution.makespan > shop.horizon:
        raise UnplannableError(_reasons(encoding, operations))
    order = [*fixed.sequence.operations.tolist(), *solution.sequence.operations.tolist()]
    if encoding.graph.has(Feature.BATCHES):
        _settle_batches(encoding, operations, order)
    if encoding.graph.has(SHARED):
        return Schedule(tuple(operations[index] for index in _repeatable_order(encoding, operations, order)))
    return Schedule(tuple(sorted(operations, key=lambda operation: operation.start)))


def _repeatable_order(encoding: Encoding, operations: list[Operation], order: list[int]) -> list[int]:
    """By start as far as can be, but those who share people or material keep their turns.

    Times alone do not say who gave way to whom. Listed so, a schedule gives the same times when it is carried over.
    """
    problem, followers = encoding.problem, defaultdict[int, list[int]](list)
    # By operation: how many that must go first are not listed yet, and how many that should.
    must, should = [0] * len(operations), [0] * len(operations)
    turns: dict[int, list[int]] = defaultdict(list)
    last: dict[object, int] = {}
    for index in order:
        op, task = operations[index], encoding.tasks[index]
        needs = (*problem.machine_by_id[op.machine].needs, *task.step.needs)
        shared = [("crew", need.crew) for need in needs] + [("part", part.material) for part in task.step.components]
        shared += [("tool", task.step.tool)] if task.step.tool else []
        awaited = {last.get(key) for key in (*shared, *(("order", other) for other in task.order.after))}
        if task.order.product in problem.material_by_id and encoding.graph.resources.steps[index]["product"] != NONE:
            awaited.add(last.get(("part", task.order.product)))
            shared.append(("part", task.order.product))
        for earlier in awaited:
            if earlier is not None:
                turns[earlier].append(index)
                should[index] += 1
        last.update(dict.fromkeys([*shared, ("order", op.order)], index))
    for index in sorted(order, key=lambda each: (operations[each].setup_start, operations[each].end)):
        op = operations[index]
        by_route = index - 1 if index and operations[index - 1].id[:2] == op.id[:2] else None
        for earlier in {by_route, last.get(op.machine)}:
            if earlier is not None:
                followers[earlier].append(index)
                must[index] += 1
        last[op.machine] = index

    # Where the turns go in a circle, the first to start goes out of turn.
    heap = [(should[index] > 0, operations[index].start, index) for index in order if not must[index]]
    heapify(heap)
    listed: dict[int, None] = {}
    while heap:
        if (index := heappop(heap)[2]) not in listed:
            listed[index] = None
            for counts, later in (
                *((must, each) for each in followers[index]),
                *((should, each) for each in turns[index]),
            ):
                counts[later] -= 1
                if not must[later]:
                    heappush(heap, (should[later] > 0, operations[later].start, later))
    return list(listed) if len(listed) == len(order) else order


def _settle_batches(encoding: Encoding, operations: list[Operation], order: list[int]) -> None:
    """Give each batch its first operation's pauses and tool. One that was opened for a lot that never came is cut."""
    batches: dict[tuple[str, int, int, int], list[int]] = defaultdict(list)
    for index, op in ((index, operations[index]) for index in order):
        if encoding.problem.machine_by_id[op.machine].batch_quantity is not None:
            batches[op.machine, op.setup_start, op.start, op.end].append(index)
    for (machine, _, start, end), members in batches.items():
        first, working = operations[members[0]], encoding.workload.working[machine]
        if first.pauses:
            working = working.without((pause.start, pause.end) for pause in first.pauses)
        needed = working.finish(start, max(encoding.tasks[index].seconds[machine] for index in members)) or end
        pauses = tuple(pause for pause in first.pauses if pause.start < needed)
        for index in members:
            operations[index] = replace(operations[index], end=needed, pauses=pauses, tool_kept=first.tool_kept)


def _reasons(encoding: Encoding, operations: list[Operation]) -> dict[str, str]:
    problem, reasons = encoding.problem, dict[str, str]()
    for task, op in zip(encoding.tasks, operations, strict=True):
        if op.end + task.step.wait_seconds > encoding.workload.horizon and op.order not in reasons:
            needs = (*problem.machine_by_id[op.machine].needs, *task.step.needs)
            others = [f"crew {crew}" for crew in dict.fromkeys(need.crew for need in needs)]
            others += [f"material {material}" for material in task.components]
            others += [f"order {order}" for order in task.order.after]
            reasons[op.order] = f"machine {op.machine} of stage {op.stage} has too little working time left for it"
            reasons[op.order] += f", or it waits too long for {', '.join(others)}" if others else ""
    return reasons
