"""Whether each machine can do its queue, and keeps to what is running, frozen and pinned."""

from collections.abc import Iterator

from lotwise_core.domain.checker.flow import Fault, Placed
from lotwise_core.domain.checker.meters import Meters
from lotwise_core.domain.checker.resources import Demand
from lotwise_core.domain.instants import format_instant
from lotwise_core.domain.model import Machine, Problem
from lotwise_core.domain.schedule import Operation

Run = list[Operation]


def machine_faults(
    problem: Problem, machine: Machine, runs: list[Run], meters: Meters, demand: Demand
) -> Iterator[Fault]:
    """Also notes in `demand` the people and tools that the runs take."""
    family, previous = machine.initial_family, None
    for run in runs:
        first, task = run[0], problem.task_by_id[run[0].id]
        yield from _processing_faults(problem, machine, run, meters)
        if previous and first.setup_start < previous.end:
            yield first.id, f"overlaps order {previous.order} on {machine.id}"
        tool, setup = task.step.tool, 0 if task.is_running else problem.setup_seconds(machine.id, family, task.family)
        if first.tool_kept and not (tool and previous and problem.task_by_id[previous.id].step.tool == tool):
            yield first.id, f"keeps a tool that {machine.id} did not have"
        elif tool and previous and first.tool_kept:
            demand.hold_tool(first, tool, previous.end)
        elif tool:
            setup += 0 if task.is_running else problem.tool_by_id[tool].mount_seconds
            demand.hold_tool(first, tool, problem.start if task.is_running else first.setup_start)
        if setup and (got := meters.busy(first, first.setup_start, first.start)) < setup:
            yield first.id, f"has {got} s for its setup on {machine.id}, and needs {setup} s"
        yield from demand.take_people(first, setup)
        family, previous = task.family, first


def _processing_faults(problem: Problem, machine: Machine, run: Run, meters: Meters) -> Iterator[Fault]:
    first, tasks = run[0], [problem.task_by_id[operation.id] for operation in run]
    if len(run) > 1 and machine.batch_quantity is not None:
        if (pieces := sum(task.quantity for task in tasks)) > machine.batch_quantity:
            yield first.id, f"its batch has {pieces} pieces, and {machine.id} holds {machine.batch_quantity}"
        if len({task.family for task in tasks}) > 1:
            yield first.id, f"its batch on {machine.id} mixes families"
        if len({(t.step.tool, t.step.needs, op.tool_kept, op.pauses) for t, op in zip(tasks, run, strict=True)}) > 1:
            yield first.id, f"its batch on {machine.id} mixes tools, needs or pauses"
        if len({task.is_running for task in tasks}) > 1:
            yield first.id, f"its batch on {machine.id} was joined after it began"
    need = max(task.seconds[machine.id] for task in tasks)
    for operation, task in zip(run, tasks, strict=True):
        if (got := meters.busy(operation, operation.start, operation.end)) != need:
            yield operation.id, f"has {got} s of working time on {machine.id}, and needs {need} s"
        elif need and not all(meters.busy(operation, at, at + 1) for at in (operation.start, operation.end - 1)):
            yield operation.id, f"starts or ends while {machine.id} is not working"
        elif task.step.unbroken and not task.is_running and operation.end - operation.start != need:
            yield operation.id, "is unbroken, but pauses"


def commitment_faults(
    problem: Problem, placed: Placed, runs: dict[str, list[Run]], meters: Meters, demand: Demand
) -> Iterator[Fault]:
    for held in (*problem.frozen, *problem.pins):
        if operation := placed.get(held.id):
            if operation.machine != held.machine:
                yield held.id, f"is held to {held.machine}, but is on {operation.machine}"
            elif held.start is not None and operation.start < held.start:
                yield held.id, f"starts before its held time, {format_instant(held.start, problem.zone)}"
    running = [placed[name] for name, task in problem.task_by_id.items() if task.is_running and name in placed]
    frozen = [
        placed[held.id] for held in problem.frozen if held.id in placed and placed[held.id].machine == held.machine
    ]
    if running or frozen:
        turn = {op.id: index for queue in runs.values() for index, run in enumerate(queue) for op in run}
        reached: dict[str, int] = {}
        for operation in (*running, *frozen):
            last = reached.get(operation.machine, -1)
            if turn[operation.id] - last not in (0, 1):
                yield operation.id, f"is running or frozen, but has lost its place on {operation.machine}"
            reached[operation.machine] = turn[operation.id]
        for operation in running:
            if _stands_idle(problem, runs[operation.machine][turn[operation.id]], placed, meters, demand):
                yield (
                    operation.id,
                    f"is running, but stands still until {format_instant(operation.start, problem.zone)}",
                )


def _stands_idle(problem: Problem, run: Run, placed: Placed, meters: Meters, demand: Demand) -> bool:
    """Whether running work lets working time pass, though it lacks neither people nor pieces from an earlier step."""
    first = run[0]
    if not meters.worked(first.machine, problem.start, first.start):
        return False
    for lot in (lot for lot in problem.lots if any((lot.order.id, lot.number) == op.id[:2] for op in run)):
        for task in lot.tasks:
            if task.is_running and task.id in placed and placed[task.id] not in run:
                sent = placed[task.id].end + task.step.wait_seconds
                # It ends in the first working second that the earlier step allows.
                if sent <= first.end and meters.worked(first.machine, sent, first.end) <= 1:
                    return False
    return not demand.lacked_people(first)
