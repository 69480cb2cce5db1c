"""Search for the schedule that delivers most on a floor that varies: the least mean cost over sampled futures."""

from dataclasses import replace

import numpy as np

from lotwise_core.limits import DAY
from lotwise_simulator.features import PLAIN
from lotwise_simulator.graph import Graph, Solution, timed
from lotwise_simulator.kernels.future_annealer import Trial, anneal_in_futures
from lotwise_simulator.kernels.future_timing import IN_FUTURES, STAY, Futures, Machines
from lotwise_simulator.kernels.lanes import LANES
from lotwise_simulator.kernels.run_moves import Runs
from lotwise_simulator.kernels.shop import NONE, Records, Sequence, Shop
from lotwise_simulator.kernels.walk import MARK
from lotwise_simulator.search.annealing import QUENCH_FROM, least_cost
from lotwise_simulator.search.effort import Effort
from lotwise_simulator.search.enumeration import MOST_OPERATIONS
from lotwise_simulator.search.parameters import Parameters, RobustPhase
from lotwise_simulator.search.runs import in_runs
from lotwise_simulator.search.structure import Structure
from lotwise_simulator.search.team import Worker
from lotwise_simulator.search.walkers import new_walk

_SURPRISES = 512
_JUDGING_DRAWS = 16  # of eight futures each
_MOVES_PER_CALL = 1500


def suits(graph: Graph, start: Solution, parameters: Parameters) -> bool:
    """A plain line with no held starts, neither tiny nor too large to search at once, where something may be late."""
    if not (graph.is_within(PLAIN) and start.cost and start.makespan <= graph.shop.horizon):
        return False
    if len(start.sequence.operations) <= MOST_OPERATIONS:
        return False
    structure = Structure(graph)
    is_held = graph.shop.operations["not_before"][structure.operations].any()
    is_held = is_held or graph.shop.operations["delay_price"][structure.operations].any()
    return structure.is_line and len(structure.lots) <= parameters.most_lots_at_once and not is_held


class RobustSearch:
    """What the workers share. They judge their results in the same futures, which no walk has met."""

    def __init__(self, structure: Structure, start: Solution, parameters: Parameters, seed: int) -> None:
        self.structure, self.parameters = structure, parameters
        random = np.random.default_rng(seed % 2**64)
        self.surprises = _surprises(structure.graph.noise, random)
        self._judging_seed = int(random.integers(2**63))
        lots = structure.shop.lots.copy()
        lots["weight"] *= parameters.weight_by_day ** np.clip(lots["due"] / DAY, 0, parameters.days_discounted)
        self.shop = _with_dearer_moves(structure.shop._replace(lots=lots), parameters.move_margin)
        has_place = structure.shop.operations["baseline_machine"] != NONE
        self.doubts = np.exp(-start.times["start"] * has_place / parameters.doubt_fades_in)
        self.start = self._judged(start)

    def work(self, effort: Effort, worker: Worker) -> None:
        """Reorder whole lots, which choose their machines afresh. Then settle the machines, and refine."""
        structure, parameters = self.structure, self.parameters
        effort = effort.part(1.0, parameters.round_length * len(structure.lots) * len(structure.operations))
        walker = FutureWalker(self, self.start, worker.seed())
        worker.moves += walker.anneal(parameters.robust_rebuilding, effort.part(parameters.rebuilding_share))
        worker.offer(self._judged(walker.solution()))
        best = min(worker.team.gather(worker.number, worker.best), key=lambda solution: solution.score)
        walker = FutureWalker(self, best, worker.seed())
        worker.moves += walker.anneal(parameters.robust_refining, effort.part(1.0))
        worker.offer(self._judged(walker.solution()))

    def _judged(self, solution: Solution) -> Solution:
        """With its mean cost for a cost."""
        walker = FutureWalker(self, solution, self._judging_seed, as_listed=True)
        mean = float(np.mean([walker.price() for _ in range(_JUDGING_DRAWS)]))
        return replace(solution, cost=mean + self.shop.overrun_price * (solution.makespan > self.shop.horizon))


class FutureWalker:
    def __init__(self, search: RobustSearch, start: Solution, seed: int, *, as_listed: bool = False) -> None:
        self._structure, self._shop, self._parameters = search.structure, search.shop, search.parameters
        shop, count = self._shop, len(self._shop.operations)
        operations = start.sequence.operations.copy() if as_listed else in_runs(self._structure, start)
        is_near = (shop.operations["baseline_machine"] != NONE) & ~shop.operations["is_far"] & bool(shop.move_price)
        segment = np.zeros(len(operations) + 1, np.uint32)
        self._runs = Runs(operations, segment, start.sequence.options.copy(), is_near, np.zeros(count, np.int64))
        self._futures = Futures(np.zeros(count, STAY), search.surprises, self._structure.lots)
        self._futures.stays["doubt"] = search.doubts
        base, machines = (Machines(shop.initial.copy(), np.zeros(len(shop.machines), IN_FUTURES)) for _ in range(2))
        marks = np.zeros(len(operations), MARK)
        self._trial = Trial(base, machines, np.zeros(count, np.int32), marks, marks.copy())
        self._walks = new_walk(seed)
        self._walks["sticks"] = True

    def price(self) -> float:
        """The mean cost in eight new futures."""
        self._advance(self._shop, 0)
        return float(self._walks["cost"][0])

    def anneal(self, phase: RobustPhase, effort: Effort) -> int:
        """Gives the number of moves tried."""
        structure, parameters, shop = self._structure, self._parameters, self._shop
        self._walks["shares"] = new_walk(0, phase.moves)["shares"]
        walk, goal = self._walks[0], least_cost(structure, (0.0, 0, 0))
        walk["cost_price"], walk["makespan_price"] = goal.cost_price, goal.makespan_price
        walk["waste_price"], walk["busy_price"] = goal.makespan_price, parameters.busy_price
        walk["recovery"], walk["sticks"] = parameters.robust_recovery, phase.sticks
        walk["reach"] = parameters.robust_reach * len(structure.operations) // len(structure.lots)
        batch = max(1, min(_MOVES_PER_CALL, effort.moves // 64))
        while (progress := effort.progress()) < 1:
            heat = phase.cooling.at(progress) if progress < QUENCH_FROM else phase.cooling.cold / 10
            walk["temperature"], walk["run_price"] = goal.unit * heat, goal.unit * phase.run_price.at(progress)
            # Heat would shake the near future apart, and cooling would not find the way back.
            rise = max(1.0, parameters.move_heat * walk["temperature"] / shop.move_price) if shop.move_price else 1.0
            drawn = walk["draws"]
            self._advance(_with_dearer_moves(shop, rise), batch)
            effort.spend(int(walk["draws"] - drawn))
        return int(walk["moves"])

    def solution(self) -> Solution:
        return timed(self._structure.graph, Sequence(self._runs.operations, self._runs.options))

    def _advance(self, shop: Shop, moves: int) -> None:
        anneal_in_futures(shop, self._futures, self._runs, self._trial, self._walks, moves)


def _with_dearer_moves(shop: Shop, factor: float) -> Shop:
    return shop._replace(move_price=factor * shop.move_price, far_move_price=factor * shop.far_move_price)


def _surprises(noise: float, random: np.random.Generator) -> Records:
    """Log-normal but for a longer tail, which stands for stoppages. Each eight are scaled to the same spread."""
    draws = random.normal(size=(_SURPRISES, LANES)) + random.exponential(size=(_SURPRISES, LANES)) ** 1.5
    draws = (draws - draws.mean(axis=1, keepdims=True)) / draws.std(axis=1, keepdims=True)
    surprises = np.zeros(_SURPRISES, IN_FUTURES)
    surprises["lanes"] = np.expm1(noise * draws - noise**2 / 2)
    return surprises
