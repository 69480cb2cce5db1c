"""What one worker does with its time. It goes by the problem's shape and by how the search is faring."""

from itertools import count

from lotwise_simulator.kernels.shop import NONE
from lotwise_simulator.search.annealing import Goal, anneal, least_cost, least_makespan
from lotwise_simulator.search.crew import Worker
from lotwise_simulator.search.effort import Effort
from lotwise_simulator.search.paths import shorten_paths
from lotwise_simulator.search.pooling import pooled_order
from lotwise_simulator.search.structure import Structure
from lotwise_simulator.search.tactics import Cooling
from lotwise_simulator.search.walkers import LotWalker, OperationWalker
from lotwise_simulator.search.windows import roll
from lotwise_simulator.solution import Solution

# A start this much better than the rules' has been searched before, and is worth refining.
_REFINED = 0.9


def work(structure: Structure, by_rules: Solution, effort: Effort, worker: Worker) -> None:
    """Anneal in rounds until the effort is spent or nothing better can exist."""
    is_refined = worker.best.cost < _REFINED * by_rules.cost
    can_replace = _can_replace(structure, worker)
    if can_replace and _needs_windows(structure, worker):
        _roll(structure, by_rules, effort.part(0.5 if structure.has_commitments else 1.0), worker)
        is_refined, can_replace = True, False
    length = worker.tactics.round_length * len(structure.lots) * len(structure.operations)
    for turn in count(worker.number):
        if effort.is_over() or worker.is_done():
            return
        part = effort.part(1.0, length)
        if structure.is_all_paths:
            _shorten(structure, turn, part, worker)
        elif not can_replace or (turn % 2 == 0 and (is_refined or structure.has_commitments)):
            _refine(structure, worker.best, worker.tactics.refining_cooling, part, worker)
        else:
            _rebuild(structure, turn, part, worker)
        effort.spend(1)  # So that a round that found nothing to do cannot repeat for ever.


def _can_replace(structure: Structure, worker: Worker) -> bool:
    """Whether a wholly new schedule, which moves about half of the baseline, could pay for itself."""
    priced = (structure.shop.operations["baseline_machine"][structure.operations] != NONE).sum()
    return bool(structure.shop.move_price * priced / 2 <= worker.best.cost - worker.floor[0])


def _needs_windows(structure: Structure, worker: Worker) -> bool:
    return len(structure.lots) > 2 * worker.tactics.window and not structure.is_all_paths


def _goal(structure: Structure, worker: Worker) -> Goal:
    return (least_makespan if worker.has_least_cost() else least_cost)(structure, worker.floor)


def _roll(structure: Structure, by_rules: Solution, effort: Effort, worker: Worker) -> None:
    """A quick pass, for an early result and to learn where lots will be late; then a thorough one."""
    start = by_rules if structure.has_commitments else worker.best
    for share in (0.12, 0.95):
        start = roll(structure, start, effort.part(share), worker)


def _rebuild(structure: Structure, turn: int, effort: Effort, worker: Worker) -> None:
    """Anneal the order of the lots from hot, then let single operations depart from it."""
    tactics, had_least_cost = worker.tactics, worker.has_least_cost()
    # One order keeps families together, and waiting rooms keep machines busy. Which matters more differs by plant.
    has_rooms = tactics.uses_rooms and (turn % 2 == 1 if structure.has_setups else turn % 4 != 3)
    walker = LotWalker(structure, structure.lots_in_order(worker.best), has_rooms, tactics, worker.seed())
    cooling = tactics.makespan_cooling if had_least_cost else tactics.tardiness_cooling
    share = 0.6 if structure.has_commitments else 1 - tactics.polishing_share
    found = anneal(walker, _goal(structure, worker), cooling, effort.part(share), worker)
    if worker.has_least_cost() != had_least_cost or (len(structure.stages) == 1 and not structure.has_choices):
        return
    # If the round ended before its time, the problem is small and can afford a hotter look at single operations.
    if effort.spent >= effort.moves * share and not effort.repeats:
        _refine(structure, found, tactics.refining_cooling, effort.parent.part(1.0, effort.moves), worker)
    else:
        cooling = tactics.refining_cooling if structure.has_commitments else tactics.polishing_cooling
        _refine(structure, found, cooling, effort, worker)


def _refine(structure: Structure, start: Solution, cooling: Cooling, effort: Effort, worker: Worker) -> None:
    if worker.has_least_cost():
        cooling = worker.tactics.makespan_cooling if structure.has_commitments else worker.tactics.polishing_cooling
    walker = OperationWalker(structure, start.sequence, worker.tactics, worker.seed())
    anneal(walker, _goal(structure, worker), cooling, effort, worker)


def _shorten(structure: Structure, turn: int, effort: Effort, worker: Worker) -> None:
    """For makespan alone: from coarse to fine, the pooled shop, the order of entry, and each machine's queue."""
    tactics, start = worker.tactics, worker.best
    if len(structure.stages) > 1:
        lots = pooled_order(structure, effort.part(0.2, effort.moves // 50), worker)
        walker = LotWalker(structure, lots, tactics.uses_rooms, tactics, worker.seed())
        start = anneal(walker, _goal(structure, worker), tactics.entry_cooling, effort.part(0.2), worker)
    shorten_paths(structure, start, effort.part(1.0), worker)
