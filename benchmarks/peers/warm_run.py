"""Solve a hinted CP-SAT model, and print what bridge.py reads."""

import json
import sys
from typing import Any

from ortools.sat.python import cp_model

_ACCEPTED = "The solution hint is complete and is feasible"


class Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, starts: list[Any], uses: list[dict[Any, Any]]) -> None:
        super().__init__()
        self._starts, self._uses = starts, uses

    def on_solution_callback(self) -> None:
        machines = [next((name for name, used in uses.items() if self.value(used)), None) for uses in self._uses]
        found = {"starts": [self.value(start) for start in self._starts], "machines": machines}
        print(json.dumps({"seconds": self.wall_time, "value": self.objective_value} | found))


def solve(statement: dict[str, Any], model: cp_model.CpModel, starts: list[Any], uses: list[dict[Any, Any]]) -> None:
    """`starts` has each operation's variable, and `uses` its literal for each machine."""
    solver, log = cp_model.CpSolver(), list[str]()
    parameters = solver.parameters
    parameters.max_time_in_seconds, parameters.num_workers = statement["seconds"], statement["workers"]
    # Probing every arc of the circuits would use up the time limit before the search began.
    parameters.cp_model_probing_level = 0 if statement["setups"] else 2
    parameters.log_search_progress, parameters.log_to_stdout, solver.log_callback = True, False, log.append
    status = solver.solve(model, Reporter(starts, uses))
    # CP-SAT judges the hint before presolve and again after it.
    verdicts = [line for line in log if line.startswith("The solution hint")]
    if not verdicts or not all(line.startswith(_ACCEPTED) for line in verdicts):
        sys.exit(f"CP-SAT did not take the start: {verdicts or log[-5:]}")
    print(json.dumps({"proven_at": solver.wall_time if status == cp_model.OPTIMAL else None}))
