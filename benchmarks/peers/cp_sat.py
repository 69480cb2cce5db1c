"""A CP-SAT model of the statement described in bridge.py, with a complete warm start.

Like machines without setups are one cumulative resource, which removes their symmetry. Other machines have optional
intervals that may not overlap, and a circuit for their setups.
"""

import json
import sys
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model
from warm_run import solve


class Model:
    def __init__(self, statement: dict[str, Any]) -> None:
        self.statement, self.lots, self.operations = statement, statement["lots"], statement["operations"]
        self.model = cp_model.CpModel()
        self.starts = [self._integer(op["hint"]["start"]) for op in self.operations]
        self.ends = [self._integer(_hinted_end(op)) for op in self.operations]
        self.uses: list[dict[str, cp_model.IntVar]] = [{} for _ in self.operations]
        self.arrivals: dict[int, Any] = {}  # of the operations whose lots are not there from the start
        self._routes()
        for position, stage in enumerate(statement["stages"]):
            here = [index for index, op in enumerate(self.operations) if op["stage"] == position]
            if stage["pooled"]:
                self._pool(stage, here)
            else:
                self._machines(stage, here)
        self._objective()

    def _integer(self, hint: int, most: int = 0) -> cp_model.IntVar:
        variable = self.model.new_int_var(0, most or self.statement["horizon"], "")
        self.model.add_hint(variable, hint)
        return variable

    def _boolean(self, hint: bool) -> cp_model.IntVar:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hint)
        return variable

    def _routes(self) -> None:
        for lot in self.lots:
            ready = lot["release"]
            for index in lot["operations"]:
                self.model.add(self.starts[index] >= ready)
                if lot["release"] or index != lot["operations"][0]:
                    self.arrivals[index] = ready
                ready = self.ends[index]

    def _pool(self, stage: dict[str, Any], here: list[int]) -> None:
        intervals = [
            self.model.new_interval_var(self.starts[i], min(self.operations[i]["seconds"].values()), self.ends[i], "")
            for i in here
        ]
        self.model.add_cumulative(intervals, [1] * len(here), len(stage["machines"]))

    def _machines(self, stage: dict[str, Any], here: list[int]) -> None:
        for index in here:
            operation = self.operations[index]
            uses = self.uses[index] = {
                m: self._boolean(m == operation["hint"]["machine"]) for m in operation["seconds"]
            }
            self.model.add_exactly_one(uses.values())
            seconds = sum(operation["seconds"][machine] * used for machine, used in uses.items())
            self.model.add(self.ends[index] == self.starts[index] + seconds)
        for machine in stage["machines"]:
            eligible = [index for index in here if machine in self.uses[index]]
            self.model.add_no_overlap(
                self.model.new_optional_fixed_size_interval_var(
                    self.starts[index], self.operations[index]["seconds"][machine], self.uses[index][machine], ""
                )
                for index in eligible
            )
            if machine in self.statement["setups"] and eligible:
                self._circuit(machine, eligible, stage["setup_ahead"])

    def _circuit(self, machine: str, eligible: list[int], setup_ahead: bool) -> None:
        setups, depot = self.statement["setups"][machine], len(self.operations)
        hinted = [index for index in eligible if self.operations[index]["hint"]["machine"] == machine]
        tour = set(pairwise([depot, *sorted(hinted, key=lambda index: self.operations[index]["hint"]["start"]), depot]))
        family = {index: self.lots[self.operations[index]["lot"]]["family"] for index in eligible}
        arcs = [(depot, depot, self._boolean(not hinted))]
        for after in eligible:
            arcs += [(after, after, ~self.uses[after][machine]), (after, depot, self._boolean((after, depot) in tour))]
            for before in (depot, *(index for index in eligible if index != after)):
                follows = self._boolean((before, after) in tour)
                arcs.append((before, after, follows))
                setup = (setups["first"] if before == depot else setups["matrix"][family[before]])[family[after]]
                free = 0 if before == depot else self.ends[before]
                self.model.add(self.starts[after] >= free + setup).only_enforce_if(follows)
                if setup and not setup_ahead and after in self.arrivals:
                    self.model.add(self.starts[after] >= self.arrivals[after] + setup).only_enforce_if(follows)
        node = {index: number for number, index in enumerate([depot, *eligible])}
        self.model.add_circuit([(node[before], node[after], literal) for before, after, literal in arcs])

    def _objective(self) -> None:
        lasts = [lot["operations"][-1] for lot in self.lots]
        if self.statement["goal"] == "makespan":
            makespan = self._integer(max(_hinted_end(self.operations[last]) for last in lasts))
            self.model.add_max_equality(makespan, [self.ends[last] for last in lasts])
            self.model.minimize(makespan)
            return
        costs = []
        for lot, last in zip(self.lots, lasts, strict=True):
            if lot["due"] is not None:
                most = max(1, self.statement["horizon"] - lot["due"])
                lateness = self._integer(max(0, _hinted_end(self.operations[last]) - lot["due"]), most)
                self.model.add_max_equality(lateness, [0, self.ends[last] - lot["due"]])
                costs.append(lot["weight"] * lateness)
        self.model.minimize(sum(costs))


def _hinted_end(operation: dict[str, Any]) -> int:
    return int(operation["hint"]["start"] + operation["seconds"][operation["hint"]["machine"]])


def main() -> None:
    statement = json.load(sys.stdin)
    model = Model(statement)
    solve(statement, model.model, model.starts, model.uses)


if __name__ == "__main__":
    main()
