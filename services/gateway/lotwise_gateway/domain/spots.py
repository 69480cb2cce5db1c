"""Where in a schedule's queues a pinned operation, and the other steps of its lot, could go. Nothing is timed here."""

from collections.abc import Iterator
from dataclasses import dataclass

from lotwise_core.domain.calendars import WorkingTime
from lotwise_core.domain.lots import OperationId, Task
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Operation, Schedule, machine_queues


@dataclass(frozen=True, slots=True)
class Spot:
    """On `machine`, right `behind` an operation or else first. `at` is about when it would start."""

    machine: str
    behind: OperationId | None
    at: int


Spots = dict[OperationId, Spot]


class Room:
    """The room that the other lots leave in `schedule`, for the lot of one operation."""

    def __init__(
        self, problem: Problem, schedule: Schedule, name: OperationId, working: dict[str, WorkingTime]
    ) -> None:
        self._problem, self._working, self._task = problem, working, problem.task_by_id[name]
        self._placed = {op.id: op for op in schedule.operations}
        self._queues = machine_queues(problem, schedule)
        steps = [task for task in problem.task_by_id.values() if task.id[:2] == name[:2]]
        self._fixed = {held.id for held in problem.frozen} | {t.id for t in problem.task_by_id.values() if t.is_running}
        self._held = self._fixed | {pin.id for pin in problem.pins if pin.start is not None}
        place = steps.index(self._task)
        self._earlier, self._later = steps[:place], steps[place + 1 :]
        self._release = next(lot.release for lot in problem.lots if (lot.order.id, lot.number) == name[:2])

    def arrival(self) -> int:
        """When the lot comes to the operation."""
        if not self._earlier:
            return self._release
        before = self._earlier[-1]
        op = self._placed[before.id]
        return (op.end if before.transfer_quantity is None else op.start) + before.step.wait_seconds

    def in_time(self, machine: str, at: int) -> Spots:
        """As far back in the queue as still lets the operation start at that time."""
        return {self._task.id: self._in_time(self._task, machine, at)}

    def on_arrival(self, machine: str) -> Spots:
        return {self._task.id: self._on_arrival(self._task, machine, self.arrival())}

    def for_earlier_steps(self, spot: Spot) -> Spots:
        """Forward, for those that would end too late."""
        spots, task = Spots(), self._task
        for before in reversed(self._earlier):
            op, deadline = self._placed[before.id], self._wanted_by(task, spot) - before.step.wait_seconds
            if op.end <= deadline or before.id in self._held:
                break
            at = self._ahead_of(op.machine, deadline, before.seconds[op.machine])
            spots[before.id] = spot = self._in_time(before, op.machine, at)
            task = before
        return spots

    def for_later_steps(self, spot: Spot) -> Spots:
        """Each takes its turn when the lot comes, so that no machine stands waiting for it."""
        spots, task = Spots(), self._task
        for after in self._later:
            end = self._working[spot.machine].finish(spot.at, task.seconds[spot.machine]) or spot.at
            if after.id in self._held:
                break
            spots[after.id] = spot = self._on_arrival(
                after, self._placed[after.id].machine, end + task.step.wait_seconds
            )
            task = after
        return spots

    def out_of_the_way(self, machine: str) -> Spots:
        """The operation and the later steps at the back of their queues, to see how the others close up."""
        last = max(op.end for op in self._placed.values())
        machines = {task.id: self._placed[task.id].machine for task in self._later} | {self._task.id: machine}
        return {
            name: Spot(each, next((op.id for op in reversed(list(self._others(each)))), None), last)
            for name, each in machines.items()
        }

    def _others(self, machine: str) -> Iterator[Operation]:
        return (op for op in self._queues.get(machine, ()) if op.id[:2] != self._task.id[:2])

    def _in_time(self, task: Task, machine: str, at: int) -> Spot:
        clock, behind = self._working[machine].worked_by, None
        for op in self._others(machine):
            if op.id in self._fixed or clock(op.end) + self._setup(task, machine, op.id) <= clock(at):
                behind = op.id
        return Spot(machine, behind, at)

    def _on_arrival(self, task: Task, machine: str, arrival: int) -> Spot:
        behind, free = None, arrival
        for op in self._others(machine):
            if op.id in self._fixed or op.setup_start < arrival:
                behind, free = op.id, max(free, op.end)
        return Spot(machine, behind, self._working[machine].finish(free, self._setup(task, machine, behind)) or free)

    def _wanted_by(self, task: Task, spot: Spot) -> int:
        """When the lot must be there."""
        sets_up_ahead = self._problem.stage_of_machine[spot.machine].setup_ahead
        return self._ahead_of(
            spot.machine, spot.at, 0 if sets_up_ahead else self._setup(task, spot.machine, spot.behind)
        )

    def _ahead_of(self, machine: str, instant: int, seconds: int) -> int:
        """So many working seconds before an instant."""
        working, start = self._working[machine], self._problem.start
        return (working.finish(start, max(0, working.worked_by(instant) - seconds)) or instant) if seconds else instant

    def _setup(self, task: Task, machine: str, behind: OperationId | None) -> int:
        problem, tool = self._problem, task.step.tool
        before = problem.task_by_id[behind] if behind else None
        family = before.family if before else problem.machine_by_id[machine].initial_family
        mounting = problem.tool_by_id[tool].mount_seconds if tool and not (before and before.step.tool == tool) else 0
        return problem.setup_seconds(machine, family, task.family) + mounting
