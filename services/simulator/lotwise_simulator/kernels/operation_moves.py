"""Moves on a list of all operations. A move is a set of shifts, each of which takes one operation to a new place."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotwise_simulator.kernels.jit import inlined, signed
from lotwise_simulator.kernels.shop import NONE, Indices, Record, Records, Shop, option_on
from lotwise_simulator.kernels.walk import below, distance

REASSIGN, DELAY, ADVANCE, SWAP = range(4)
_KEEP_MACHINES, _FREE_MACHINES, _TRADE_MACHINES = range(3)

SHIFT = np.dtype(
    [
        ("operation", "i8"),
        ("old_place", "i8"),
        ("place", "i8"),  # it goes in before what is there now
        ("old_forced", "i8"),
    ],
    align=True,
)


class Lineup(NamedTuple):
    """The list. The arrays from `places` to `sticky` are by operation."""

    operations: Indices
    segment: Indices  # by place: the stretch that the move on trial rewrites
    places: NDArray[np.int32]  # NONE while the operation is being shifted
    forced: NDArray[np.int32]  # an option, or NONE to let `line_timing.choose`
    chosen: NDArray[np.int32]
    sticky: NDArray[np.bool_]  # it stays on its machine until a move takes it off
    shifts: Records


@inlined
def propose(shop: Shop, lineup: Lineup, walk: Record, cursor: int) -> int:
    """Note a move of the operation at the cursor in `shifts` and `forced`. Gives the number of shifts."""
    index = signed(lineup.operations[cursor])
    kind = walk.shares[below(walk, 16)]
    machine = shop.options[lineup.chosen[index]].machine
    if kind == REASSIGN:
        return _reassign(shop, lineup, walk, index)
    other = _partner(shop, lineup, walk, cursor, machine if below(walk, 2) else NONE)
    if other == NONE:
        return 0
    stages_left = signed(shop.lots[shop.operations[index].lot].stop) - index
    depth = len(lineup.places) if below(walk, 2) else 1 + below(walk, stages_left)
    machines = below(walk, 3)
    count = 0
    if kind != DELAY:
        count = _shift_lot(shop, lineup, count, (other, index), (cursor, 0, depth, machines))
    if kind != ADVANCE:
        count = _shift_lot(shop, lineup, count, (index, other), (cursor, 1, depth, machines))
    return count


@inlined
def _reassign(shop: Shop, lineup: Lineup, walk: Record, index: int) -> int:
    operation = shop.operations[index]
    option = operation.first + below(walk, operation.stop - operation.first)
    if option == lineup.chosen[index]:
        if lineup.sticky[index] or lineup.forced[index] == NONE:
            return 0
        option = NONE
    _note(lineup, 0, index, lineup.places[index])
    lineup.forced[index] = option
    return 1


@inlined
def _partner(shop: Shop, lineup: Lineup, walk: Record, cursor: int, machine: int) -> int:
    """A later operation of the cursor's stage, on `machine` if one is given. NONE if there is none in reach."""
    stage = shop.operations[lineup.operations[cursor]].stage
    room = min(walk.reach, len(lineup.operations) - cursor - 1)
    for place in range(cursor + distance(walk, room), cursor + room + 1):
        other = signed(lineup.operations[place])
        on_machine = machine == NONE or shop.options[lineup.chosen[other]].machine == machine
        if on_machine and shop.operations[other].stage == stage:
            return int(other)
    return NONE


@inlined
def _shift_lot(shop: Shop, lineup: Lineup, count: int, pair: tuple[int, int], how: tuple[int, int, int, int]) -> int:
    """Put one operation before (side 0) or after (side 1) another, and likewise their lots' next `depth` - 1.

    The lot's other operations move only as far as its route demands.
    """
    mover, guide = pair
    cursor, side, depth, machines = how
    lot, guide_stop = shop.lots[shop.operations[mover].lot], shop.lots[shop.operations[guide].lot].stop
    first, earliest = mover, cursor
    while first > lot.first and lineup.places[first - 1] > lineup.places[guide]:
        first -= 1
    for index in range(first, signed(lot.stop)):
        follows = index < mover + depth
        if not follows and lineup.places[index] >= earliest:
            break
        while guide + 1 < guide_stop and shop.operations[guide].stage < shop.operations[index].stage:
            guide += 1
        earliest = max(earliest, lineup.places[guide] + side) if follows else earliest
        _note(lineup, count, index, earliest)
        count += 1
        if follows and index >= mover and machines != _KEEP_MACHINES:
            trades = machines == _TRADE_MACHINES and lineup.sticky[index]
            lineup.forced[index] = (
                option_on(shop, index, shop.options[lineup.chosen[guide]].machine) if trades else NONE
            )
    return count


@inlined
def _note(lineup: Lineup, number: int, index: int, place: int) -> None:
    shift = lineup.shifts[number]
    shift.operation, shift.place = index, place
    shift.old_place, shift.old_forced = lineup.places[index], lineup.forced[index]


@inlined
def rewrite(lineup: Lineup, count: int, cursor: int) -> int:
    """Write the list as the shifts leave it into `segment`. Gives the place from which nothing changes."""
    shifts, stop = lineup.shifts, cursor
    for number in range(count):
        stop = max(stop, shifts[number].place, shifts[number].old_place + 1)
        lineup.places[shifts[number].operation] = NONE
        # An insertion sort, which keeps the route's order among equal places.
        slot = number
        shifts[count] = shifts[number]
        while slot and shifts[slot - 1].place > shifts[count].place:
            shifts[slot] = shifts[slot - 1]
            slot -= 1
        shifts[slot] = shifts[count]
    written, number = cursor, 0
    for place in range(cursor, stop + 1):
        while number < count and shifts[number].place == place:
            lineup.segment[written] = shifts[number].operation
            written, number = written + 1, number + 1
        if place < stop and lineup.places[lineup.operations[place]] != NONE:
            lineup.segment[written] = lineup.operations[place]
            written += 1
    return stop


@inlined
def keep(lineup: Lineup, cursor: int, stop: int) -> None:
    for place in range(cursor, stop):
        lineup.operations[place] = lineup.segment[place]
        lineup.places[lineup.segment[place]] = place


@inlined
def undo(lineup: Lineup, count: int) -> None:
    for number in range(count):
        shift = lineup.shifts[number]
        lineup.places[shift.operation], lineup.forced[shift.operation] = shift.old_place, shift.old_forced
