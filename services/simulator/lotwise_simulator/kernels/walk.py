"""What the annealers share: random numbers, the energy of a schedule, and the rule for accepting a move."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotwise_simulator.kernels.jit import inlined, signed, unsigned
from lotwise_simulator.kernels.shop import Record, Records, Shop

_ONE_UNSCREENED_IN = 16

WALK = np.dtype(
    [
        ("random", "u8"),
        ("temperature", "f8"),
        # Energy is the sum of each price times its figure in the `Tally`.
        ("cost_price", "f8"),
        ("makespan_price", "f8"),
        ("waste_price", "f8"),
        ("setup_price", "f8"),
        ("recovery", "f8"),  # see `is_hopeless`
        ("screen", "f8"),  # see `lot_moves.is_unpromising`; 0 screens nothing
        ("busy_price", "i8"),  # see `timing.choose`
        ("reach", "i8"),  # the furthest that a move goes
        ("cursor", "i8"),  # moves change nothing before this place, so the state there is kept
        ("energy", "f8"),
        ("cost", "f8"),
        ("makespan", "i8"),
        ("setups", "i8"),
        ("best_cost", "f8"),
        ("best_makespan", "i8"),
        ("best_setups", "i8"),
        ("moves", "i8"),
        ("draws", "i8"),
        ("shares", "u1", 16),  # a kind of move per sixteenth of the draws
        ("leaves_for_batches", "?"),  # see `timing.Choice`
        ("is_timed", "?"),
        ("sticks", "?"),  # lots keep their machines, but for those near a move
    ],
    align=True,
)
MARK = np.dtype(
    [("cost", "f8"), ("waste", "i8"), ("setups", "i8"), ("makespan", "i8"), ("late_weight", "f8"), ("finished", "i8")]
)


class Tally(NamedTuple):
    """Totals up to a place in the list. A MARK holds the same."""

    cost: float
    waste: int  # machine time beyond each operation's quickest
    setups: int
    makespan: int
    late_weight: float
    finished: int  # a fingerprint of which lots are finished


class Scratch(NamedTuple):
    """Working space for timing moves."""

    base: Records  # machine states at the cursor
    states: Records
    ends: Records  # by operation; true before the cursor, and the move's on trial after it
    chosen: NDArray[np.int32]
    marks: Records  # by place
    trial_marks: Records


@inlined
def random_bits(walk: Record) -> int:
    """32 bits from SplitMix64."""
    walk.random += unsigned(0x9E3779B97F4A7C15)
    mixed = (walk.random ^ (walk.random >> unsigned(30))) * unsigned(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> unsigned(27))) * unsigned(0x94D049BB133111EB)
    return int(signed(mixed >> unsigned(32)))


@inlined
def below(walk: Record, count: int) -> int:
    return int((random_bits(walk) * signed(count)) >> 32)


@inlined
def distance(walk: Record, most: int) -> int:
    """From 1 to `most`; near is likelier, since near moves succeed more often and cost less to time."""
    share = random_bits(walk) / 2**32
    return 1 + int(most * share * share)


@inlined
def allowance(walk: Record) -> float:
    """How much worse the next move may be. Drawn before the move is timed, so that timing can give up early."""
    return float(-walk.temperature * math.log((random_bits(walk) + 1) / 2**32))


@inlined
def skips_screen(walk: Record) -> bool:
    """A screen knows nothing of setups or machines, so a few moves pass whatever it says."""
    return not walk.screen or below(walk, _ONE_UNSCREENED_IN) == 0


@inlined
def mark(record: Record, tally: Tally) -> None:
    record.cost, record.waste, record.setups, record.makespan, record.late_weight, record.finished = tally


@inlined
def first_tally(makespan: int) -> Tally:
    return Tally(0.0, signed(0), signed(0), signed(makespan), 0.0, signed(0))


@inlined
def tally_before(shop: Shop, marks: Records, place: int) -> Tally:
    if place == 0:
        return first_tally(shop.least_makespan)
    before = marks[place - 1]
    return Tally(before.cost, before.waste, before.setups, before.makespan, before.late_weight, before.finished)


@inlined
def with_operation(tally: Tally, cost: float, waste: int, setup: int) -> Tally:
    return Tally(
        tally.cost + cost, tally.waste + waste, tally.setups + setup, tally.makespan, tally.late_weight, tally.finished
    )


@inlined
def with_lot(shop: Shop, tally: Tally, number: int, end: int, lateness: float) -> Tally:
    late_weight = tally.late_weight + shop.lots[number].weight * (lateness > 0)
    finished = tally.finished + signed(number + 7) ** 3
    return Tally(tally.cost + lateness, tally.waste, tally.setups, max(tally.makespan, end), late_weight, finished)


@inlined
def is_hopeless(walk: Record, marks: Records, place: int, stop: int, tally: Tally, allowed: float) -> bool:
    """Whether to give up on a move that changed the list before `stop`, having timed it as far as `place`.

    Past the change, the same work is done as in the walk's `marks`. A move that has cost more by then can only
    win it back by leaving machines free sooner: at most `recovery` seconds a late lot, per second of waste saved.
    On one machine that is exact. Elsewhere it is a guess, which now and then misses a good move.
    """
    if not walk.is_timed:
        return False
    if walk.cost_price * tally.cost > walk.energy + allowed:
        return True
    before = marks[place]
    if signed(place) + 1 < stop or before.finished != tally.finished:
        return False
    stake = walk.cost_price * (marks[len(marks) - 1].late_weight - before.late_weight)
    stake += walk.makespan_price + walk.waste_price
    hope = stake * walk.recovery * max(0, before.waste - tally.waste)
    return bool(walk.cost_price * (tally.cost - before.cost) - hope > allowed)


@inlined
def accepts(walk: Record, tally: Tally, allowed: float) -> bool:
    """Whether the walk goes to this schedule, whose figures it then takes."""
    energy = walk.cost_price * tally.cost + walk.makespan_price * tally.makespan
    energy += walk.waste_price * tally.waste + walk.setup_price * tally.setups
    if walk.is_timed and energy > walk.energy + allowed:
        return False
    walk.energy, walk.is_timed = energy, True
    walk.cost, walk.makespan, walk.setups = tally.cost, tally.makespan, tally.setups
    return True


@inlined
def is_better(score: tuple[float, int, int], best: tuple[float, int, int]) -> bool:
    """Least cost, then least makespan, then least setup time. Costs that differ only by rounding are equal."""
    margin = 1e-13 * score[0]
    return score[0] < best[0] - margin or (score[0] <= best[0] + margin and (score[1], score[2]) < (best[1], best[2]))


@inlined
def is_record(walk: Record) -> bool:
    """Whether the walk stands at its best so far, which is then noted."""
    if not is_better((walk.cost, walk.makespan, walk.setups), (walk.best_cost, walk.best_makespan, walk.best_setups)):
        return False
    walk.best_cost, walk.best_makespan, walk.best_setups = walk.cost, walk.makespan, walk.setups
    return True
