"""A timed sequence, and the way from it back to a schedule."""

from dataclasses import dataclass

import numpy as np

from lotwise_core.domain.kpis import rounded
from lotwise_core.domain.schedule import Operation, Schedule
from lotwise_core.errors import UnplannableError
from lotwise_simulator.encoding import Encoding
from lotwise_simulator.kernels.shop import NONE, Records, Sequence, Shop
from lotwise_simulator.kernels.timetable import TIMES, time_sequence


@dataclass(frozen=True)
class Solution:
    """`cost` leaves out what the running and frozen operations have already settled."""

    sequence: Sequence
    times: Records
    cost: float
    makespan: int

    @property
    def score(self) -> tuple[float, int]:
        """Sorts better solutions first. Costs that differ only by rounding tie."""
        return rounded(self.cost), self.makespan


def timed(shop: Shop, sequence: Sequence) -> Solution:
    """Time a copy of the sequence exactly, and put its operations in the order of their starts."""
    options = sequence.options.copy()
    times = np.zeros(len(shop.operations), TIMES)
    cost, makespan = time_sequence(shop, Sequence(sequence.operations, options), shop.initial.copy(), times)
    by_start = sequence.operations[np.argsort(times["start"][sequence.operations], kind="stable")]
    return Solution(Sequence(by_start, options), times, cost, makespan)


def to_schedule(encoding: Encoding, solution: Solution) -> Schedule:
    """Raises `UnplannableError` for the orders that the solution leaves unfinished at the horizon."""
    shop, start = encoding.shop, encoding.problem.start
    is_fixed = encoding.fixed.options != NONE
    options = np.where(is_fixed, encoding.fixed.options, solution.sequence.options)
    times = solution.times.copy()
    times[is_fixed] = encoding.fixed_times[is_fixed]
    machine_ids = list(encoding.machine_index)
    operations = [
        Operation(order, stage, machine_ids[machine], start + setup_start, start + begin, start + end)
        for (order, stage), machine, (setup_start, begin, end) in zip(
            encoding.index_of, shop.options["machine"][options].tolist(), times.tolist(), strict=True
        )
    ]
    if solution.makespan > shop.horizon:
        raise UnplannableError(
            {
                op.order: f"machine {op.machine} of stage {op.stage} has too little working time left for it"
                for op in reversed(operations)
                if op.end > start + shop.horizon
            }
        )
    return Schedule(tuple(sorted(operations, key=lambda operation: operation.start)))
