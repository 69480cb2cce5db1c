"""The line annealer's arrays, behind the face that `annealing` cools."""

import numpy as np

from lotwise_simulator.floor import new_floor
from lotwise_simulator.graph import Graph
from lotwise_simulator.kernels import line_annealer as moves
from lotwise_simulator.kernels.resources import copied
from lotwise_simulator.kernels.shop import NONE, Records, Sequence
from lotwise_simulator.lines import new_pegs
from lotwise_simulator.search.walkers import new_walk

_MIX = ((moves.HASTEN, 4), (moves.SHIFT, 5), (moves.SWAP, 4), (moves.PRESS, 2), (moves.HABIT, 1))


class LineWalker:
    def __init__(self, graph: Graph, lines: Records, habits: tuple[float, ...], seed: int, mix=_MIX) -> None:
        count = len(graph.shop.operations)
        self.graph, self.walks = graph, new_walk(seed, mix)
        self.walk = self.walks[0]
        self._resources = copied(graph.resources), copied(graph.resources)
        self._pegs = new_pegs(graph)
        self._floor = new_floor(graph, self._pegs.latest)
        self._best, trial = (Sequence(np.zeros(count, np.uint32), np.full(count, NONE, np.int32)) for _ in range(2))
        ends = np.zeros(len(graph.shop.lots), np.int64)
        self.agenda = moves.Agenda(lines.copy(), lines.copy(), lines.copy(), np.array([habits] * 3, moves.HABITS), ends, trial)
        self.walk["cost_price"] = 1.0

    def restart(self, lines: Records, habits: tuple[float, ...]) -> float:
        self.agenda.lines[:], self.agenda.habits[0], self.walk["is_timed"] = lines, habits, False
        self.advance(1)
        return float(self.walk["cost"])

    def advance(self, count: int) -> None:
        moves.anneal_lines(self.graph.shop, self._resources, self._pegs, self._floor, self.agenda, self.walks, self._best, count)

    def best(self) -> Sequence:
        return Sequence(self._best.operations[: self.walk["cursor"]], self._best.options)
