"""The lot and operation annealers behind one face: each holds its kernel's arrays, and walks on when asked."""

from abc import ABC, abstractmethod

import numpy as np

from lotwise_core.domain.kpis import rounded
from lotwise_simulator.kernels import lot_moves, operation_moves
from lotwise_simulator.kernels.lot_annealer import NOBODY, STATION, Line, anneal_lots
from lotwise_simulator.kernels.operation_annealer import anneal_operations
from lotwise_simulator.kernels.shop import ALWAYS, NEVER, NONE, Indices, Records, Sequence
from lotwise_simulator.kernels.walk import END, MARK, WALK, Scratch
from lotwise_simulator.search.parameters import Mix, Parameters
from lotwise_simulator.search.structure import Structure


def new_walk(seed: int, mix: Mix = ((0, 1),)) -> Records:
    """An array of one WALK, which is how a kernel takes it."""
    walks = np.zeros(1, WALK)
    kinds = np.repeat(*np.array(mix).T)
    walks["shares"] = kinds[np.arange(16) * len(kinds) // 16]
    walks["random"], walks["best_cost"], walks["best_makespan"] = seed, 1e300, NEVER
    return walks


class Walker(ABC):
    """`walk` is the kernel's record of settings and counts."""

    can_stick = False
    can_screen = False

    def __init__(self, structure: Structure, walks: Records, places: int, best_length: int) -> None:
        shop, count = structure.shop, len(structure.shop.operations)
        self.structure = structure
        self.walks, self.walk = walks, walks[0]
        self._best = Sequence(np.zeros(best_length, np.uint32), np.zeros(count, np.int32))
        self._scratch = Scratch(
            base=shop.initial.copy(),
            states=shop.initial.copy(),
            ends=np.zeros(count, END),
            chosen=np.zeros(count, np.int32),
            marks=np.zeros(places, MARK),
            trial_marks=np.zeros(places, MARK),
        )

    def best_score(self) -> tuple[float, int]:
        return rounded(self.walk["best_cost"]), int(self.walk["best_makespan"])

    @abstractmethod
    def advance(self, moves: int) -> None:
        """Try this many moves. Some come to nothing, and are not counted in the walk's `moves`."""

    @abstractmethod
    def best(self) -> Sequence:
        """The best that the walk has met."""


class LotWalker(Walker):
    def __init__(self, structure: Structure, lots: Indices, has_rooms: bool, parameters: Parameters, seed: int) -> None:
        stations = _stations(structure, has_rooms)
        seats, count = int(stations["stop"][-1]), len(structure.shop.operations)
        beats = len(lots) + seats
        walks = new_walk(seed, _useful_lot_moves(structure, parameters.lot_moves))
        super().__init__(structure, walks, beats, beats * len(stations) if seats else beats)
        self.walk["reach"] = len(lots) if len(stations) == 1 else parameters.lot_reach
        self.can_stick = not seats and bool(structure.sticky.any())
        self.can_screen = not seats
        self.ranking = lot_moves.Ranking(
            lots=lots.copy(),
            trial=lots.copy(),
            forced=np.full(count, NONE, np.int32),
            chosen=np.zeros(count, np.int32),
            paces=np.zeros(len(structure.shop.lots), lot_moves.PACE),
            changes=np.zeros(2 * count + 3, np.int32),
        )
        self.ranking.paces["load"] = structure.loads * parameters.load_stretch
        rooms = np.zeros(seats, np.int64)
        self._line = Line(stations, rooms, rooms.copy(), np.zeros_like(self._best.operations))

    def advance(self, moves: int) -> None:
        anneal_lots(self.structure.shop, self.ranking, self._scratch, self._line, self.walks, self._best, moves)

    def best(self) -> Sequence:
        taken = self._best.operations
        operations = taken[taken != NOBODY] if len(self._line.rooms) else self.structure.operations_of(taken)
        return Sequence(operations, self._best.options)


class OperationWalker(Walker):
    def __init__(self, structure: Structure, start: Sequence, parameters: Parameters, seed: int) -> None:
        count = len(start.operations)
        super().__init__(structure, new_walk(seed, parameters.operation_moves), count, count)
        self.walk["reach"] = parameters.lot_reach * len(structure.stages)
        places = np.zeros(len(start.options), np.int32)
        places[start.operations] = np.arange(count)
        self._lineup = operation_moves.Lineup(
            operations=start.operations.copy(),
            segment=start.operations.copy(),
            places=places,
            forced=np.where(structure.sticky, start.options, NONE).astype(np.int32),
            chosen=start.options.copy(),
            sticky=structure.sticky,
            shifts=np.zeros(2 * len(structure.stages) + 1, operation_moves.SHIFT),
        )

    def advance(self, moves: int) -> None:
        anneal_operations(self.structure.shop, self._lineup, self._scratch, self.walks, self._best, moves)

    def best(self) -> Sequence:
        return self._best


def _stations(structure: Structure, has_rooms: bool) -> Records:
    stations = np.zeros(len(structure.stages), STATION)
    stations["stage"] = structure.stages
    if has_rooms:
        stations["stop"] = np.cumsum(structure.seats)
        stations["first"][1:] = stations["stop"][:-1]
        for station in stations:
            calendars = np.unique(structure.shop.options["calendar"][structure.stage_of_option >= station["stage"]])
            station["calendar"] = calendars[0] if len(calendars) == 1 else ALWAYS
        stations["next_calendar"][:-1] = stations["calendar"][1:]
    return stations


def _useful_lot_moves(structure: Structure, mix: Mix) -> Mix:
    idle = set()
    if not structure.has_choices or not structure.sticky.any():
        idle.add(lot_moves.REASSIGN)
    if not 1 < len(np.unique(structure.shop.lots["family"][structure.lots])) <= 0.75 * len(structure.lots):
        idle |= {lot_moves.JOIN_FAMILY, lot_moves.SWAP_IN_FAMILY}
    return tuple(entry for entry in mix if entry[0] not in idle) or mix
