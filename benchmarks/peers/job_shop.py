"""The statement described in bridge.py, solved by PyJobShop on CP-SAT from the same warm start."""

import json
import sys
from itertools import pairwise
from typing import Any

from pyjobshop import Model, ScheduledTask, Solution, SolveStatus


def main() -> None:
    statement = json.load(sys.stdin)
    lots, operations, stages = statement["lots"], statement["operations"], statement["stages"]
    model = Model()
    resources: dict[str | int, Any] = {}  # by machine, or by the number of a pooled stage
    for position, stage in enumerate(stages):
        if stage["pooled"]:
            resources[position] = model.add_renewable(capacity=len(stage["machines"]))
        else:
            resources |= {machine: model.add_machine() for machine in stage["machines"]}
    position_of = {name: position for position, name in enumerate(resources)}

    # PyJobShop takes no negative due date. Raising one to 0 lowers every schedule's tardiness alike.
    dues = [statement["horizon"] if lot["due"] is None else max(0, lot["due"]) for lot in lots]
    jobs = [model.add_job(lot["weight"], lot["release"], due_date=due) for lot, due in zip(lots, dues, strict=True)]
    tasks = [model.add_task(jobs[op["lot"]], latest_end=statement["horizon"]) for op in operations]
    machine_of_mode: list[str | None] = []
    hints = []
    for task, operation in zip(tasks, operations, strict=True):
        hint, pooled = operation["hint"], stages[operation["stage"]]["pooled"]
        for machine, seconds in operation["seconds"].items():
            is_hinted, name = machine == hint["machine"], operation["stage"] if pooled else machine
            if is_hinted:
                hints.append(
                    ScheduledTask(len(machine_of_mode), [position_of[name]], hint["start"], hint["start"] + seconds)
                )
            if is_hinted or not pooled:
                model.add_mode(task, resources[name], seconds, 1 if pooled else None)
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

    result = model.solve(
        time_limit=statement["seconds"],
        display=False,
        num_workers=statement["workers"],
        initial_solution=Solution(model.data(), hints),
    )
    found = result.best.tasks
    answer = {"starts": [task.start for task in found], "machines": [machine_of_mode[task.mode] for task in found]}
    print(json.dumps(answer | {"proven": result.status is SolveStatus.OPTIMAL}))


if __name__ == "__main__":
    main()
