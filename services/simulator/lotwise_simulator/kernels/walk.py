"""What the annealers share: random numbers, the energy of a schedule, and the rule for accepting a move."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotwise_simulator.kernels.jit import inlined, signed, unsigned
from lotwise_simulator.kernels.shop import Record, Records, Shop, lateness_cost

WALK = np.dtype(
    [
        ("random", "u8"),
        ("temperature", "f8"),
        # Energy is cost_price * cost + makespan_price * makespan + waste_price * waste.
        ("cost_price", "f8"),
        ("makespan_price", "f8"),
        ("waste_price", "f8"),
        ("recovery", "f8"),  # see `is_hopeless`
        ("screen", "f8"),  # see `lot_moves.is_unpromising`; 0 screens nothing
        ("busy_price", "i8"),  # see `line_timing.choose`
        ("reach", "i8"),  # the furthest that a move goes
        ("cursor", "i8"),  # moves change nothing before this place, so the state there is kept
        ("energy", "f8"),
        ("cost", "f8"),
        ("makespan", "i8"),
        ("best_cost", "f8"),
        ("best_makespan", "i8"),
        ("moves", "i8"),
        ("shares", "u1", 16),  # a kind of move per sixteenth of the draws
        ("is_timed", "?"),
        ("sticks", "?"),  # lots keep their machines, but for those near a move
    ],
    align=True,
)
# Totals up to a place in the list: the cost; the waste, which is machine time beyond each operation's quickest;
# the weight of the late lots; and a fingerprint of which lots are finished.
Tally = tuple[float, int, float, int]
MARK = np.dtype([("cost", "f8"), ("waste", "i8"), ("late_weight", "f8"), ("finished", "i8")], align=True)
END = np.dtype([("clock", "i8"), ("calendar", "u4")], align=True)


class Scratch(NamedTuple):
    """Working space for timing moves."""

    base: Records  # machine states at the cursor
    states: Records
    ends: Records  # by operation; true before the cursor, and scratch after it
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
def mark(record: Record, tally: Tally) -> None:
    record.cost, record.waste, record.late_weight, record.finished = tally


@inlined
def tally_before(marks: Records, place: int) -> Tally:
    if place == 0:
        return 0.0, 0, 0.0, 0
    before = marks[place - 1]
    return before.cost, before.waste, before.late_weight, before.finished


@inlined
def finish_lot(shop: Shop, number: int, end: int, tally: Tally) -> Tally:
    cost, waste, late_weight, finished = tally
    lot = shop.lots[number]
    lateness = lateness_cost(shop, lot, end)
    return cost + lateness, waste, late_weight + lot.weight * (lateness > 0), finished + signed(number + 7) ** 3


@inlined
def is_hopeless(walk: Record, marks: Records, place: int, stop: int, tally: Tally, allowed: float) -> bool:
    """Whether to give up on a move that changed the list before `stop`, having timed it as far as `place`.

    Past the change, the same work is done as in the walk's `marks`. A move that has cost more by then can only
    win it back by leaving machines free sooner: at most `recovery` seconds for each late lot, per second of waste saved.
    On one machine that is exact. Elsewhere it is a guess, which now and then misses a good move.
    """
    if not walk.is_timed:
        return False
    if walk.cost_price * tally[0] > walk.energy + allowed:
        return True
    before = marks[place]
    if signed(place) + 1 < stop or before.finished != tally[3]:
        return False
    stake = walk.cost_price * (marks[len(marks) - 1].late_weight - before.late_weight)
    stake += walk.makespan_price + walk.waste_price
    hope = stake * walk.recovery * max(0, before.waste - tally[1])
    return bool(walk.cost_price * (tally[0] - before.cost) - hope > allowed)


@inlined
def accepts(walk: Record, tally: Tally, makespan: int, allowed: float) -> bool:
    """Whether the walk goes to this schedule, whose figures it then takes."""
    energy = walk.cost_price * tally[0] + walk.makespan_price * makespan + walk.waste_price * tally[1]
    if walk.is_timed and energy > walk.energy + allowed:
        return False
    walk.energy, walk.cost, walk.makespan, walk.is_timed = energy, tally[0], makespan, True
    return True


@inlined
def is_better(cost: float, makespan: int, best_cost: float, best_makespan: int) -> bool:
    """Least cost, then least makespan. Costs that differ only by rounding are equal."""
    margin = 1e-13 * cost
    return cost < best_cost - margin or (cost <= best_cost + margin and makespan < best_makespan)


@inlined
def is_record(walk: Record) -> bool:
    """Whether the walk stands at its best so far, which is then noted."""
    if not is_better(walk.cost, walk.makespan, walk.best_cost, walk.best_makespan):
        return False
    walk.best_cost, walk.best_makespan = walk.cost, walk.makespan
    return True
