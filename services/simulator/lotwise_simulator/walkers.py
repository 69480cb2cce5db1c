"""The three annealers behind one face: each holds its kernel's arrays, and walks on when asked."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from lotwise_simulator.kernels import lot_moves, operation_moves
from lotwise_simulator.kernels.arrival_annealer import TRAVELLER, Line, anneal_arrivals
from lotwise_simulator.kernels.lot_annealer import anneal_lots
from lotwise_simulator.kernels.operation_annealer import anneal_operations
from lotwise_simulator.kernels.shop import NEVER, NONE, Indices, Sequence, Shop
from lotwise_simulator.kernels.walk import END, MARK, WALK, Desk


class Walker(ABC):
    """`walk` is the kernel's record of settings and counts, and `best` the best sequence that it has met."""

    def __init__(self, shop: Shop, places: int, seed: int) -> None:
        count = len(shop.operations)
        self.shop = shop
        self.walks = np.zeros(1, WALK)
        self.walk = self.walks[0]
        self.walk["random"], self.walk["best_cost"], self.walk["best_makespan"] = seed, 1e300, NEVER
        length = int((shop.lots["stop"] - shop.lots["first"]).sum())
        self.best = Sequence(np.zeros(length, np.uint32), np.zeros(count, np.int32))
        self.desk = Desk(
            base=shop.initial.copy(),
            states=shop.initial.copy(),
            ends=np.zeros(count, END),
            chosen=np.zeros(count, np.int32),
            marks=np.zeros(places, MARK),
            trial_marks=np.zeros(places, MARK),
        )

    @abstractmethod
    def advance(self, moves: int) -> None:
        """Draw this many moves. Some draws come to nothing, and are not counted in the walk's `moves`."""


class LotWalker(Walker):
    def __init__(self, shop: Shop, lots: Indices, seed: int) -> None:
        super().__init__(shop, len(lots), seed)
        count = len(shop.operations)
        longest_route = int((shop.lots["stop"] - shop.lots["first"]).max())
        self.ranking = lot_moves.Ranking(
            lots=lots.copy(),
            trial=lots.copy(),
            forced=np.full(count, NONE, np.int32),
            chosen=np.zeros(count, np.int32),
            changes=np.zeros(4 * longest_route + 1, np.int32),
        )

    def advance(self, moves: int) -> None:
        anneal_lots(self.shop, self.ranking, self.desk, self.walks, self.best, moves)


class ArrivalWalker(LotWalker):
    def __init__(self, shop: Shop, lots: Indices, seed: int) -> None:
        super().__init__(shop, lots, seed)
        stages = np.unique(shop.operations["stage"])
        self.line = Line(np.zeros(len(lots), TRAVELLER), stages, np.zeros_like(self.best.operations))

    def advance(self, moves: int) -> None:
        anneal_arrivals(self.shop, self.ranking, self.desk, self.line, self.walks, self.best, moves)


class OperationWalker(Walker):
    def __init__(self, shop: Shop, start: Sequence, sticky: NDArray[np.bool_], seed: int) -> None:
        super().__init__(shop, len(start.operations), seed)
        places = np.zeros(len(shop.operations), np.int32)
        places[start.operations] = np.arange(len(start.operations))
        longest_route = int((shop.lots["stop"] - shop.lots["first"]).max())
        self.lineup = operation_moves.Lineup(
            operations=start.operations.copy(),
            segment=start.operations.copy(),
            places=places,
            forced=np.where(sticky, start.options, NONE).astype(np.int32),
            chosen=start.options.copy(),
            sticky=sticky,
            shifts=np.zeros(2 * longest_route + 1, operation_moves.SHIFT),
        )

    def advance(self, moves: int) -> None:
        anneal_operations(self.shop, self.lineup, self.desk, self.walks, self.best, moves)
