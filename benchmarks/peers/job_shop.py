"""The statement described in bridge.py, solved by PyJobShop on CP-SAT from the same warm start."""

import json
import sys
from itertools import pairwise
from typing import Any

from pyjobshop import Model, ScheduledTask, Solution
from pyjobshop.solvers.ortools.CPModel import CPModel
from warm_run import solve


def main() -> None:
    statement = json.load(sys.stdin)
    lots, operations, stages = statement["lots"], statement["operations"], statement["stages"]
    model = Model()
    resources: dict[object, Any] = {}  # by machine, by the number of a pooled stage, or by a crew's name in a tuple
    for position, stage in enumerate(stages):
        if stage["pooled"]:
            resources[position] = model.add_renewable(capacity=len(stage["machines"]))
        else:
            resources |= {machine: model.add_machine() for machine in stage["machines"]}
    resources |= {(crew,): model.add_renewable(capacity=size) for crew, size in statement["crews"].items()}
    position_of = {name: position for position, name in enumerate(resources)}

    # PyJobShop takes no negative due date. Raising one to 0 lowers every schedule's tardiness alike.
    dues = [statement["horizon"] if lot["due"] is None else max(0, lot["due"]) for lot in lots]
    jobs = [model.add_job(lot["weight"], lot["release"], due_date=due) for lot, due in zip(lots, dues, strict=True)]
    tasks = [model.add_task(jobs[op["lot"]], latest_end=statement["horizon"]) for op in operations]
    machine_of_mode: list[str | None] = []
    hints: list[ScheduledTask] = []
    for task, operation in zip(tasks, operations, strict=True):
        hint, pooled = operation["hint"], stages[operation["stage"]]["pooled"]
        for machine, seconds in operation["seconds"].items():
            is_hinted, name = machine == hint["machine"], operation["stage"] if pooled else machine
            demands = {name: int(pooled)} | {(crew,): count for crew, count in operation["needs"].items()}
            if is_hinted:
                used = [position_of[each] for each in demands]
                hints.append(ScheduledTask(len(machine_of_mode), used, hint["start"], hint["start"] + seconds))
            if is_hinted or not pooled:
                model.add_mode(task, [resources[each] for each in demands], seconds, list(demands.values()))
                machine_of_mode.append(None if pooled else machine)
    for lot in lots:
        for before, after in pairwise(lot["operations"]):
            model.add_end_before_start(tasks[before], tasks[after])
    for machine, table in statement["setups"].items():
        eligible = [
            (task, lots[op["lot"]]["family"])
            for task, op in zip(tasks, operations, strict=True)
            if machine in op["seconds"]
        ]
        for before, from_family in eligible:
            for after, to_family in eligible:
                if before is not after and (seconds := table["matrix"][from_family][to_family]):
                    model.add_setup_time(resources[machine], before, after, seconds)
    model.set_objective(**{"weight_makespan" if statement["goal"] == "makespan" else "weight_total_tardiness": 1})

    # `Model.solve` tells nothing until it ends, so its CP-SAT model is solved here.
    data = model.data()
    built = CPModel(data)
    variables = built.variables
    variables.warmstart(Solution(data, hints))
    _hint_sequences(built, hints)
    uses = [
        {machine_of_mode[mode]: variables.mode_vars[mode] for mode in data.task2modes(k)} for k in range(len(tasks))
    ]
    solve(statement, built.model, [task.start for task in variables.task_vars], uses)


def _hint_sequences(built: CPModel, hints: list[ScheduledTask]) -> None:
    """PyJobShop 0.0.9 hints an arc to every later task of a machine, not only the next, which no circuit allows."""
    hinted = built.model.proto.solution_hint
    values = dict(zip(hinted.vars, hinted.values, strict=True))
    for machine, sequence in built.variables.sequence_vars.items():
        queue = sorted((k for k, hint in enumerate(hints) if machine in hint.resources), key=lambda k: hints[k].start)
        tour = set(pairwise([sequence.DUMMY, *queue, sequence.DUMMY]))
        values |= {arc.index: int(pair in tour) for pair, arc in sequence.arcs.items() if pair[0] != pair[1]}
    built.model.clear_hints()
    for index, value in values.items():
        built.model.add_hint(built.model.get_int_var_from_proto_index(index), value)


if __name__ == "__main__":
    main()
