"""Search for when each line should be wanted: over the whole plan, or window by window of time.

Every worker must join each step. They anneal the same lines, and go on from the best that any has found.
"""

from collections.abc import Iterator

import numpy as np

from lotwise_simulator.graph import Score, Solution, timed
from lotwise_simulator.kernels.shop import NONE, Records, Sequence
from lotwise_simulator.lines import lines_of, pegged
from lotwise_simulator.search.annealing import Goal
from lotwise_simulator.search.effort import Effort
from lotwise_simulator.search.structure import Structure
from lotwise_simulator.search.target_walker import Plan, TargetWalker
from lotwise_simulator.search.team import Worker

# In mean processing times, a line with twice the usual work for its weight is at first wanted so much later.
_POSTPONEMENTS = (10, 0, 100, 30, 300)
_MOST_BURDEN = 10
# The first habits, which the walk then adapts. The last two are in mean processing times.
_STRETCHES, _THRIFT, _FORESIGHT, _STEP = (1.0, 2.0), 15.0, 0.3, 10.0
_WINDOW = 24  # operations for each machine
_SETTLED = 0.3  # of a window


class TargetSearch:
    def __init__(self, structure: Structure, goal: Goal, effort: Effort, worker: Worker) -> None:
        """The workers share out a few ways to set the targets."""
        self._structure, self._goal, self._worker = structure, goal, worker
        self._walker = TargetWalker(structure.graph, goal, worker)
        mean, plans = structure.mean_seconds, list[Plan]()
        ways = [(lines, stretch) for lines in _first_targets(structure, worker.best) for stretch in _STRETCHES]
        for lines, stretch in ways[worker.number % len(ways) :: worker.team.size]:
            plan = self._walker.dispatch(_by_target(lines), (stretch, _THRIFT, _FORESIGHT * mean, _STEP * mean), effort)
            plans = [min([*plans, plan], key=lambda each: each.score)]
            if effort.is_over():
                break
        self._plan = self._best_of_team(plans[0])

    def anneal(self, effort: Effort) -> Score:
        """All lines at once."""
        self._plan = min(self._plan, self._annealed(self._walker, self._plan, effort), key=lambda plan: plan.score)
        return self._offer(self._plan.sequence)

    def finish(self, effort: Effort) -> None:
        """Windows gain most where the shop is full. Else a small one leaves machines idle, so a larger is tried."""
        room = _WINDOW * len(self._structure.shop.machines)
        whole = self.anneal(effort.part(0.15))
        if self._can_roll(room, effort) and self._roll(room, effort.part(0.2)) < whole:
            self._roll(room, effort.part(1.0))
        else:
            can_roll = self._can_roll(4 * room, effort)
            self.anneal(effort.part(0.5 if can_roll else 1.0))
            if can_roll and self._can_roll(4 * room, effort):
                self._roll(4 * room, effort.part(1.0))

    def _can_roll(self, room: int, effort: Effort) -> bool:
        """A window cannot see the makespan."""
        is_useful = 2 * room < len(self._structure.operations) and self._goal.makespan_price < 1
        is_useful = is_useful and self._worker.parameters.uses_time_windows and self._plan.score > self._goal.enough
        return is_useful and not self._worker.any_in_team(effort.is_over())

    def _roll(self, room: int, effort: Effort) -> Score:
        """Anneal the lines that are wanted first, up to so many operations, settle the first of those, and go on.

        A move then costs only its window, and cannot upset what has been found before it.
        """
        walker = TargetWalker(self._structure.graph, self._goal, self._worker)
        plan, lines, left, step = self._plan, self._plan.lines, len(self._structure.operations), round(_SETTLED * room)
        settled, options = [], np.full(len(walker.shop.operations), NONE, np.int32)
        while left:
            open_before = np.append(0, np.cumsum(walker.shop.lots["stop"] - walker.shop.lots["first"]))
            lines = lines[open_before[lines["stop"]] > open_before[lines["first"]]]
            is_last = self._worker.any_in_team(effort.is_over()) or left <= 1.5 * step
            size = len(lines) if is_last else walker.lines_with(lines, room)
            plan = self._annealed(walker, plan._replace(lines=lines[:size]), effort.part(1 if is_last else step / left))
            lines = _by_target(np.concatenate([plan.lines, lines[size:]]))
            settled.append(first := plan.sequence.operations[: left if is_last else step])
            options[first], left = plan.sequence.options[first], left - len(first)
            walker.settle(first, options)
        return self._offer(Sequence(np.concatenate(settled), options))

    def _annealed(self, walker: TargetWalker, plan: Plan, effort: Effort) -> Plan:
        walker.dispatch(plan.lines, plan.habits, effort)
        return self._best_of_team(walker.anneal(effort))

    def _best_of_team(self, plan: Plan) -> Plan:
        return min(self._worker.team.gather(self._worker.number, plan), key=lambda each: each.score)

    def _offer(self, sequence: Sequence) -> Score:
        self._worker.offer(solution := timed(self._structure.graph, sequence))
        return solution.score


def _first_targets(structure: Structure, start: Solution) -> Iterator[Records]:
    """By due date or, for a line that the start has late, by its end there. Then with long, light lines put off."""
    shop, lines = structure.shop, lines_of(structure.graph)
    is_dated, as_started = lines["target"] < shop.horizon, lines.copy()
    ends = start.times["end"][shop.lots["stop"][lines["stop"] - 1] - 1]
    as_started["target"] = np.maximum(lines["target"], ends) if is_dated.any() else ends
    yield as_started
    if is_dated.any():
        line_of = pegged(structure.graph, lines).by_lot["line"][shop.operations["lot"][structure.operations]]
        work = np.bincount(line_of, shop.operations["quickest"][structure.operations], len(lines))
        burdens = (work[is_dated] + 1) / shop.lots["weight"][lines["first"][is_dated]]
        excess = structure.mean_seconds * (np.minimum(burdens / np.median(burdens), _MOST_BURDEN) - 1)
        for postponement in _POSTPONEMENTS:
            put_off = lines.copy()
            put_off["target"][is_dated] = np.minimum(
                lines["target"][is_dated] + postponement * excess, shop.horizon - 1
            )
            yield put_off


def _by_target(lines: Records) -> Records:
    return lines[np.argsort(lines["target"], kind="stable")]
