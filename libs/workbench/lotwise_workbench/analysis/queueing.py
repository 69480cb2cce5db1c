"""Find places for a new order in the machines' queues, with the other operations kept in sequence.

This only chooses places. The simulator times each choice, and the terms say whether it may stand.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from heapq import merge
from itertools import accumulate, pairwise

from lotwise_core.domain.lots import OperationId, Task
from lotwise_core.domain.schedule import Operation, Schedule, placements
from lotwise_core.domain.usage import Usage
from lotwise_core.domain.workload import workload_of
from lotwise_core.errors import UnplannableError
from lotwise_workbench.analysis.search import Searcher
from lotwise_workbench.analysis.terms import Terms

# Each try is a call to the simulator.
_MACHINES_TRIED = 3
_HALVINGS = 4
_WEIGHT = 0.001

# For each new operation, its machine, and an instant: it goes ahead of what begins there from then on.
_Places = dict[OperationId, tuple[str, int]]


@dataclass(frozen=True, slots=True)
class _Fit:
    places: _Places
    schedule: Schedule
    timed: dict[OperationId, Operation]


class Queueing:
    """`others` is a schedule of the other orders. Raises `UnplannableError` if the new order could never be made."""

    def __init__(self, terms: Terms, others: Schedule, searcher: Searcher) -> None:
        self._terms, self._others, self._searcher = terms, others, searcher
        usage = Usage(terms.problem, others)
        self._runs, self._working, self._back = usage.runs, usage.working, usage.until + 1
        self._queues = defaultdict(list, {machine: [run[0] for run in runs] for machine, runs in usage.runs.items()})
        lots = [lot for lot in workload_of(terms.problem).lots if lot.order.id == terms.new.id]
        self._release = lots[0].release
        self._listed = [usage.placed[each.id] for each in placements(terms.problem, others)]
        self._index = {operation.id: index for index, operation in enumerate(self._listed)}
        self._starts = list(accumulate((operation.start for operation in self._listed), max))
        # Where the simulator has a choice in timing a list, it should keep the deadlines.
        self._problem = terms.hurrying(self._release, _WEIGHT, nearby=False)
        if [lot.release for lot in self._problem.lots] != [lot.release for lot in terms.problem.lots]:
            # Only its true due date holds back the lots of a begun order that may not be built ahead.
            self._problem = terms.problem
        # The lots pass each step together.
        self._steps: list[tuple[Task, ...]] = list(zip(*(lot.tasks for lot in lots), strict=True))

    def last(self) -> Schedule | None:
        """The new order at the back of every queue."""
        fit = self._fit(self._at_the_back())
        return fit.schedule if fit else self._afterwards()

    def earliest(self) -> Schedule | None:
        """Each step goes as far forward as the others' slack allows, and then back as far as the date allows."""
        if (fit := self._fit(self._at_the_back())) is None:
            return self._afterwards()
        at_the_back = fit
        for index in range(len(self._steps)):
            fit = self._hurried(fit, index)
        for index in reversed(range(len(self._steps))):
            fit = self._relaxed(fit, index)
        return min(at_the_back.schedule, fit.schedule, key=self._terms.rank)

    def _at_the_back(self) -> _Places:
        free = defaultdict(lambda: self._release, {m: queue[-1].end for m, queue in self._queues.items()})
        places, ready = {}, defaultdict[int, int](lambda: self._release)
        for task in (task for tasks in self._steps for task in tasks):
            # Only a guess, to choose among the machines.
            end, machine = min((max(free[m], ready[task.id.lot]) + seconds, m) for m, seconds in task.seconds.items())
            free[machine] = ready[task.id.lot] = end
            places[task.id] = (machine, self._back)
        return places

    def _afterwards(self) -> Schedule | None:
        """The new order at the back of every queue or, failing that, after all else, with the others' times untouched.

        A schedule from elsewhere may not survive being timed again.
        """
        problem, new = self._terms.problem, self._terms.new
        later = replace(problem, orders=(*problem.orders[:-1], replace(new, release=max(self._release, self._back))))
        found = []
        for asked in (problem, later):
            with suppress(UnplannableError):
                timed = self._searcher.retime(asked, self._proposal(self._at_the_back()))
                found.append(Schedule((*self._others.operations, *(o for o in timed.operations if o.order == new.id))))
        return next(filter(self._terms.are_met, sorted(found, key=self._terms.end)), None)

    def _hurried(self, fit: _Fit, index: int) -> _Fit:
        tasks = self._steps[index]

        def step_end(each: _Fit) -> int:
            return max(each.timed[task.id].end for task in tasks)

        ready = {task.id: self._ready(fit, index, task) for task in tasks}
        own = {task.id: fit.places[task.id][0] for task in tasks}
        quickest = sorted(tasks[0].seconds, key=tasks[0].seconds.__getitem__)[:_MACHINES_TRIED]
        choices = [own, *({tasks[0].id: m} for m in quickest if len(tasks) == 1 and m not in own.values())]
        for machines in choices:

            def attempt(
                at: int, machines: dict[OperationId, str] = machines, places: _Places = fit.places
            ) -> _Fit | None:
                return self._fit(places | {name: (m, max(at, ready[name])) for name, m in machines.items()})

            first, last = min(ready.values()), max(fit.timed[task.id].start for task in tasks)
            turns = self._turns(set(machines.values()), first, last)
            found = [_first_fit(turns, attempt)]
            if (gap := self._first_gap(tasks[0], machines[tasks[0].id], first, last)) is not None:
                found.append(attempt(gap))
            fit = min([fit, *filter(None, found)], key=step_end)
        return fit

    def _relaxed(self, fit: _Fit, index: int) -> _Fit:
        """A lot that jumps one queue only to wait in the next has delayed others for nothing."""
        terms = self._terms
        if not terms.delays(fit.schedule):
            return fit
        end, places = terms.end(fit.schedule), {task.id: fit.places[task.id] for task in self._steps[index]}
        following = self._steps[index + 1] if index + 1 < len(self._steps) else ()
        # No step can take its turn after the step that follows it.
        limits = {task.id.lot: fit.timed[task.id].start for task in following}

        def attempt(at: int) -> _Fit | None:
            later = {name: (m, max(old, min(at, limits.get(name.lot, at)))) for name, (m, old) in places.items()}
            tried = self._fit(fit.places | later)
            return tried if tried and terms.end(tried.schedule) <= end else None

        since = min(at for _, at in places.values())
        turns = self._turns({machine for machine, _ in places.values()}, since, max(limits.values(), default=end))
        found = _first_fit(turns[:0:-1], attempt)
        return min(filter(None, (fit, found)), key=lambda each: terms.rank(each.schedule))

    def _ready(self, fit: _Fit, index: int, task: Task) -> int:
        if index == 0:
            return self._release
        before = self._steps[index - 1][task.id.lot - 1]
        timed = fit.timed[before.id]
        return (timed.start if before.transfer_quantity else timed.end) + before.step.wait_seconds

    def _turns(self, machines: set[str], first: int, last: int) -> list[int]:
        """An instant for each place in these machines' queues, between two instants."""
        starts = {op.setup_start + 1 for m in machines for op in self._queues[m] if first <= op.setup_start < last}
        return [first, *sorted(starts)]

    def _first_gap(self, task: Task, machine: str, first: int, last: int) -> int | None:
        """Idle time takes up a delay, so a place there may do where later ones do not."""
        queue = self._queues[machine]
        for before, after in pairwise(queue[max(0, bisect_left(queue, first, key=lambda op: op.end) - 1) :]):
            opens = max(first, before.end)
            if opens < last and self._working[machine].worked(opens, after.setup_start) >= task.seconds[machine]:
                return opens
        return None

    def _proposal(self, places: _Places) -> Schedule:
        """The simulator takes only machines and the order of the list from it, so new operations need no length."""
        new: list[tuple[int, Operation]] = []
        reached: dict[int, tuple[int, int]] = {}
        for task in (task for tasks in self._steps for task in tasks):
            (order, lot, step), (machine, at) = task.id, places[task.id]
            index, earliest = reached.get(lot, (0, 0))
            at, queue = max(earliest, at - 1), self._queues[machine]
            ahead = max(
                bisect_right(queue, at, key=lambda op: op.setup_start),
                bisect_left(queue, index, key=lambda op: self._index[op.id]),
            )
            if ahead:
                last = max(self._index[op.id] for op in self._runs[machine][ahead - 1])
                index, at = max(index, last + 1), max(at, queue[ahead - 1].start + 1)
            # It goes as late in the list as its turn allows, so that others keep their people.
            following = self._runs[machine][ahead] if ahead < len(queue) else ()
            index = max(index, min([bisect_right(self._starts, at), *(self._index[op.id] for op in following)]))
            reached[lot] = index, at
            new.append((index, Operation(order, task.stage, machine, at, at, at, step, lot)))
        new.sort(key=lambda pair: (pair[0], pair[1].start))
        return Schedule(tuple(op for _, op in merge(new, enumerate(self._listed), key=lambda pair: pair[0])))

    def _fit(self, places: _Places) -> _Fit | None:
        try:
            schedule = self._searcher.retime(self._problem, self._proposal(places))
        except UnplannableError:
            return None
        timed = {op.id: op for op in schedule.operations if op.order == self._terms.new.id}
        return _Fit(places, schedule, timed) if self._terms.harms_nobody(schedule) else None


def _first_fit(turns: list[int], attempt: Callable[[int], _Fit | None]) -> _Fit | None:
    """Bisects for the first turn that fits, on the guess that those after it fit too."""
    if not turns:
        return None
    if found := attempt(turns[0]):
        return found
    low, high = 0, len(turns) - 1
    if high == low or not (found := attempt(turns[high])):
        return None
    for _ in range(_HALVINGS):
        if high - low > 1:
            middle = (low + high) // 2
            if tried := attempt(turns[middle]):
                found, high = tried, middle
            else:
                low = middle
    return found
