"""The general search, for every shop that is no flow line.

It first moves whole lines. Which moves pay after that depends on how full the shop is and on what its operations
share. So each kind gets a short trial from the same schedule, and the one that gains most goes on.
"""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from lotwise_simulator.features import Feature
from lotwise_simulator.graph import Score, Solution
from lotwise_simulator.search import strategy, sweeping
from lotwise_simulator.search.annealing import Goal, least_cost
from lotwise_simulator.search.effort import Effort
from lotwise_simulator.search.structure import Structure
from lotwise_simulator.search.target_search import TargetSearch
from lotwise_simulator.search.team import Worker

# The operation annealer times much of its list for each move. It is best on a small shop, and useless on a large one.
SMALL, LARGE = 600, 12_000
# Shares of the effort that is left.
_LINES_SHARE, _TRIAL_SHARE, _POLISHING_SHARE = 0.06, 0.04, 0.1
_FEWEST_MOVES = 100  # for each operation, in all the effort
_LATENESS_PRICE = 50.0  # of a second, beside a second of makespan

_Way = Callable[[Effort], object]


def search_shop(structure: Structure, by_rules: Solution, effort: Effort, worker: Worker) -> None:
    """Every worker must join it."""
    count = len(structure.operations)
    while not worker.any_in_team(effort.is_over() or worker.has_least_makespan()):
        had_least_cost = worker.has_least_cost()
        lines = TargetSearch(structure, _goal(structure, worker), effort.part(_TRIAL_SHARE), worker)
        lines.anneal(effort.part(_TRIAL_SHARE if count <= SMALL else _LINES_SHARE))
        worker.share_best()
        if count <= SMALL:
            break
        if worker.has_least_cost() == had_least_cost:
            way = _best_way(structure, lines, by_rules, effort, worker)
            if way is None:
                break
            way(effort.part(1 - _POLISHING_SHARE * (count <= LARGE)))
            worker.share_best()
            if worker.has_least_cost() == had_least_cost and count <= LARGE:
                break
        effort.spend(1)
    if count <= LARGE:
        strategy.work(structure, by_rules, effort.part(1.0), worker)


def _goal(structure: Structure, worker: Worker) -> Goal:
    if not worker.has_least_cost():
        return least_cost(structure, worker.bound)
    return Goal(
        structure.mean_seconds / 10, _LATENESS_PRICE / structure.mean_weight, 1.0, enough=(*worker.bound[:2], inf)
    )


def _best_way(
    structure: Structure, lines: TargetSearch, by_rules: Solution, effort: Effort, worker: Worker
) -> _Way | None:
    """None if that is to move single operations. Of those that gain alike, the first goes on."""

    def tried(search: Callable[[Effort, Worker], None]) -> tuple[Score, int]:
        """The team's best score, and the moves that it took."""
        own = replace(worker, best=start, moves=0)
        search(effort.part(_TRIAL_SHARE), own)
        worker.moves += own.moves
        worker.offer(own.best)
        return min(worker.team.gather(worker.number, (own.best.score, own.moves)))

    start, count, graph = worker.best, len(structure.operations), structure.graph
    ways: list[tuple[Score, _Way | None]] = [(lines.anneal(effort.part(_TRIAL_SHARE)), lines.finish)]
    if worker.parameters.uses_sweeps and graph.is_within(sweeping.SUPPORTS) and start.score[0] > worker.bound[0]:
        score, _ = tried(lambda part, own: sweeping.sweep(structure, part, own))
        ways.append((score, lambda part: sweeping.sweep(structure, part, worker)))
    if count <= LARGE:
        score, moves = tried(lambda part, own: strategy.work(structure, by_rules, part, own))
        # With few moves it only polishes, which can wait until the end. But nothing else fills batches.
        if moves / _TRIAL_SHARE >= _FEWEST_MOVES * count or graph.has(Feature.BATCHES):
            ways.append((score, None))
    worker.share_best()
    return min(ways, key=lambda way: way[0])[1]
