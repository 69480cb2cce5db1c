"""The search's settings: one set for every problem, in units that the problem supplies.

Temperatures for tardiness are in mean weight x mean processing time, and for makespan in mean processing time.
"""

from dataclasses import dataclass

from lotwise_simulator.kernels import lot_moves as lots
from lotwise_simulator.kernels import operation_moves as operations
from lotwise_simulator.kernels import path_annealer as paths

# Kinds of move, each with its share of the draws.
Mix = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Cooling:
    hot: float
    cold: float

    def at(self, progress: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** progress)


@dataclass(frozen=True)
class Tactics:
    lot_moves: Mix = (
        (lots.DELAY, 2),
        (lots.ADVANCE, 2),
        (lots.SWAP, 4),
        (lots.BLOCK, 2),
        (lots.REASSIGN, 3),
        (lots.JOIN_FAMILY, 1),
        (lots.SWAP_IN_FAMILY, 2),
    )
    operation_moves: Mix = (
        (operations.REASSIGN, 4),
        (operations.DELAY, 4),
        (operations.ADVANCE, 4),
        (operations.SWAP, 4),
    )
    path_moves: Mix = ((paths.SHIFT, 4), (paths.TRANSFER, 4), (paths.EXCHANGE, 4), (paths.CROSS, 4))

    tardiness_cooling: Cooling = Cooling(2.0, 0.06)
    refining_cooling: Cooling = Cooling(0.4, 0.02)
    polishing_cooling: Cooling = Cooling(0.06, 0.005)
    makespan_cooling: Cooling = Cooling(0.1, 0.01)
    entry_cooling: Cooling = Cooling(0.02, 0.01)
    pooled_cooling: Cooling = Cooling(0.06, 0.006)
    path_cooling: Cooling = Cooling(1.0, 0.15)  # in softness per lot
    path_softness: Cooling = Cooling(0.4, 0.08)

    # A round of annealing draws this many moves per lot and operation. Beyond that, starting again pays better.
    round_length: int = 500
    polishing_share: float = 0.06
    lot_reach: int = 40
    thrift: int = 8
    relief: float = 0.3
    uses_rule_starts: bool = True
    uses_rooms: bool = True

    # Rolling windows: of this many lots, of which `window_step` are then settled.
    window: int = 90
    window_step: int = 35
    # The share of a machine's wasted second that is taken to delay each late lot after the window.
    waste_passed_on: float = 0.15
