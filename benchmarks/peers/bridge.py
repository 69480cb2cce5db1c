"""State a problem for a peer, run it, and turn its answer into a schedule that the checker can judge.

A statement is JSON on the peer's standard input, in whole seconds and whole weights:

    lots        [{release, due or null, weight, family, operations: [index, ...]}]
    operations  [{lot, stage, seconds: {machine: seconds}, needs: {crew: count}, hint: {machine, start}}]
    stages      [{machines: [machine, ...], setup_ahead, pooled}]; pooled if its machines are alike and need no setups
    setups      {machine: {"first": [by family], "matrix": [from][to]}}, for machines that have any
    crews       {crew: size}
    goal, horizon, seconds, workers

The peer prints a line of JSON for each better solution, {seconds, value, starts, machines}, and last {proven_at}.
A pooled stage's machines are left null. A peer fails unless CP-SAT finds the hint complete and feasible.
"""

import json
import subprocess
import sys
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm
from pathlib import Path
from typing import Any

from lotwise_core.domain.model import Problem, Staffing, Step
from lotwise_core.domain.schedule import Operation, Schedule
from lotwise_core.domain.workload import workload_of

HERE = Path(__file__).parent
PEERS = {"CP-SAT": HERE / "cp_sat.py", "PyJobShop": HERE / "job_shop.py"}


@dataclass(frozen=True)
class Answer:
    """`trace` has seconds and the goal's value, in weighted seconds. `schedules` has the best by each time limit."""

    schedules: dict[float, Schedule]
    trace: list[tuple[float, float]]
    proven_at: float | None


def prepare(environment: Path) -> Path:
    """The peers' interpreter, installed first if need be."""
    python, stamp, wanted = environment / "bin" / "python", environment / "installed", HERE / "requirements.txt"
    if not stamp.exists() or stamp.read_text() != wanted.read_text():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "-r", wanted], check=True)
        stamp.write_text(wanted.read_text())
    return python


def can_state(peer: str, problem: Problem) -> bool:
    """Both take routes and setups, and PyJobShop also whole crews of a fixed size. Neither is given any other rule.

    In PyJobShop no setup waits for its lot, or comes before a machine's first.
    """
    steps = [task.step for task in problem.task_by_id.values()]
    if (
        any(m.calendar or m.downtime or m.batch_quantity is not None for m in problem.machine_by_id.values())
        or any(replace(step, id=None, needs=()) != Step(step.stage, step.options) for step in steps)
        or any(lot.number > 1 or lot.after for lot in problem.lots)
        or problem.setup_weight
        or problem.people
    ):
        return False
    if peer == "CP-SAT":
        return not problem.crews
    setups = _setups(problem, sorted({problem.family(order) for order in problem.orders}))
    if problem.crews and (setups or not _has_plain_crews(problem)):
        return False
    never_wait = len(problem.stages) == 1 and all(problem.release(order) == problem.start for order in problem.orders)
    return all(
        not any(table["first"]) and (never_wait or problem.stage_of_machine[machine].setup_ahead)
        for machine, table in setups.items()
    )


def solve(
    python: Path, peer: str, problem: Problem, start: Schedule, goal: str, limits: list[float], workers: int
) -> Answer:
    """One run, as long as the longest of `limits`. Building the model is not counted."""
    scale = lcm(*(Fraction(str(problem.weight(order))).denominator for order in problem.orders))
    statement = _statement(problem, start, scale) | {"goal": goal, "seconds": max(limits), "workers": workers}
    run = subprocess.run(
        [python, PEERS[peer]], input=json.dumps(statement), stdout=subprocess.PIPE, text=True, check=True
    )
    *steps, last = map(json.loads, run.stdout.splitlines())
    trace = [(step["seconds"], step["value"] / (scale if goal == "tardiness" else 1)) for step in steps]
    found = {limit: [step for step in steps if step["seconds"] <= limit] for limit in limits} | {max(limits): steps}
    schedules = {limit: _schedule(problem, statement, each[-1]) if each else start for limit, each in found.items()}
    return Answer(schedules, trace, last["proven_at"])


def _has_plain_crews(problem: Problem) -> bool:
    """Whole people who are always there, and as many for an operation on any of its machines."""
    needs = [[problem.needs(t.step, m, "processing") for m in t.seconds] for t in problem.task_by_id.values()]
    return all(entry == Staffing(entry.size // 1) for crew in problem.crews for entry in crew.staffing) and all(
        each == options[0] and not any(count % 1 for count in each.values()) for options in needs for each in options
    )


def _setups(problem: Problem, families: list[str]) -> dict[str, Any]:
    tables = {}
    for machine in problem.machine_by_id.values():
        stage = problem.stage_of_machine[machine.id]
        if machine.setups or stage.setups or stage.default_setup_seconds:
            first, *matrix = (
                [problem.setup_seconds(machine.id, before, after) for after in families]
                for before in (machine.initial_family, *families)
            )
            tables[machine.id] = {"first": first, "matrix": matrix}
    return tables


def _statement(problem: Problem, start: Schedule, scale: int) -> dict[str, Any]:
    hints = {op.id: {"machine": op.machine, "start": op.start - problem.start} for op in start.operations}
    families = sorted({problem.family(order) for order in problem.orders})
    lots: list[dict[str, Any]] = []
    operations: list[dict[str, Any]] = []
    for number, lot in enumerate(workload_of(problem).lots):
        lots.append(
            {
                "release": lot.release - problem.start,
                "due": None if lot.order.due is None else lot.order.due - problem.start,
                "weight": round(lot.weight * scale),
                "family": families.index(lot.tasks[0].family),
                "operations": list(range(len(operations), len(operations) + len(lot.tasks))),
            }
        )
        for task in lot.tasks:
            stage, hint = problem.stage_position[task.stage], hints[task.id]
            needs = {crew.name: int(n) for crew, n in problem.needs(task.step, hint["machine"], "processing").items()}
            operations.append({"lot": number, "stage": stage, "seconds": task.seconds, "needs": needs, "hint": hint})
    setups = _setups(problem, families)
    stages = []
    for position, stage in enumerate(problem.stages):
        machines = [machine.id for machine in stage.machines]
        times = [operation["seconds"] for operation in operations if operation["stage"] == position]
        alike = all(len(each) == len(machines) and len(set(each.values())) == 1 for each in times)
        pooled = alike and len(machines) > 1 and not any(machine in setups for machine in machines)
        stages.append({"machines": machines, "setup_ahead": stage.setup_ahead, "pooled": pooled})
    horizon = 2 * (max(op.end for op in start.operations) - problem.start)
    crews = {crew.id: int(sum(entry.size for entry in crew.staffing)) for crew in problem.crews}
    return {
        "lots": lots,
        "operations": operations,
        "stages": stages,
        "setups": setups,
        "crews": crews,
        "horizon": horizon,
    }


def _schedule(problem: Problem, statement: dict[str, Any], answer: dict[str, Any]) -> Schedule:
    free = dict.fromkeys(problem.machine_by_id, problem.start)
    family = {machine.id: machine.initial_family for machine in problem.machine_by_id.values()}
    names, operations = list(problem.task_by_id), []
    for index in sorted(range(len(answer["starts"])), key=answer["starts"].__getitem__):
        stated, start = statement["operations"][index], problem.start + answer["starts"][index]
        order, stage = problem.orders[stated["lot"]], problem.stages[stated["stage"]]
        machine = answer["machines"][index] or min(stated["seconds"], key=free.__getitem__)
        setup = problem.setup_seconds(machine, family[machine], problem.family(order))
        free[machine], family[machine] = start + stated["seconds"][machine], problem.family(order)
        operations.append(
            Operation(order.id, stage.id, machine, start - setup, start, free[machine], names[index].step)
        )
    return Schedule(tuple(operations))
