"""How soon a machine can turn to an operation, once the running and frozen work is done."""

from collections.abc import Iterable

from lotwise_core.domain.calendars import working_times
from lotwise_core.domain.lots import OperationId, Task
from lotwise_core.domain.model import Problem


class Outlook:
    """Its times are never too late: it leaves out waits, crews, tools and batches. They stop at `until`."""

    def __init__(self, problem: Problem, until: int) -> None:
        self._problem, self._until, self._working = problem, until, working_times(problem, until)
        self._families = {name: machine.initial_family for name, machine in problem.machine_by_id.items()}
        self._free: dict[str, int] = {}
        self._ends: dict[OperationId, int] = {}

    def begin(self, task: Task, machine: str, before: Iterable[OperationId]) -> int:
        """When its setup can begin, after the operations that it follows."""
        problem = self._problem
        waits = not (task.has_begun or problem.stage_of_machine[machine].setup_ahead)
        arrivals = (self._ends.get(each, problem.start) for each in before if waits)
        return max([self._free.get(machine, problem.start), *arrivals])

    def count_on(self, task: Task, machine: str, before: Iterable[OperationId] = ()) -> None:
        """Note that a task is running, or frozen behind those noted so far."""
        if self._problem.machine_by_id[machine].batch_quantity is not None:
            return
        setup = 0 if task.is_running else self._problem.setup_seconds(machine, self._families[machine], task.family)
        end = self._working[machine].finish(self.begin(task, machine, before), setup + task.seconds[machine])
        self._free[machine], self._families[machine] = self._until if end is None else end, task.family
        if task.transfer_quantity is None:
            self._ends[task.id] = self._free[machine]
