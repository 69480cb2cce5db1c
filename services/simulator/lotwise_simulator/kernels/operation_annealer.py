"""Annealing over one list of all operations, which can express any schedule.

A cursor sweeps the list. Each move starts at the cursor, so only what follows is timed again.
"""

from lotwise_simulator.kernels.jit import index32, inlined, kernel, unsigned
from lotwise_simulator.kernels.line_timing import makespan_of, place, real_time, released
from lotwise_simulator.kernels.operation_moves import Lineup, keep, propose, rewrite, undo
from lotwise_simulator.kernels.shop import (
    NONE,
    Record,
    Records,
    Sequence,
    Shop,
    commitment_cost,
    copy_items,
    start_time,
)
from lotwise_simulator.kernels.walk import (
    Scratch,
    Tally,
    accepts,
    allowance,
    finish_lot,
    is_hopeless,
    is_record,
    mark,
    tally_before,
)


@kernel
def anneal_operations(shop: Shop, lineup: Lineup, scratch: Scratch, walks: Records, best: Sequence, moves: int) -> None:
    walk, count = walks[0], len(lineup.operations)
    for _ in range(moves):
        cursor = walk.cursor
        if cursor == 0:
            copy_items(shop.initial, scratch.base, 0, len(scratch.base))
        # A walk that has no energy yet times the list as it stands.
        shifts = propose(shop, lineup, walk, cursor) if walk.is_timed else 0
        if shifts or not walk.is_timed:
            walk.moves += 1
            stop = rewrite(lineup, shifts, cursor)
            if _try(shop, lineup, scratch, walk, stop):
                keep(lineup, cursor, stop)
                _adopt(shop, lineup, scratch, walk, best)
            else:
                undo(lineup, shifts)
        _step(shop, lineup, scratch, scratch.base, lineup.operations[cursor], walk.busy_price, (0.0, 0, 0.0, 0))
        walk.cursor = cursor + 1 if cursor + 1 < count else 0


@inlined
def _try(shop: Shop, lineup: Lineup, scratch: Scratch, walk: Record, stop: int) -> bool:
    allowed = allowance(walk)
    copy_items(scratch.base, scratch.states, 0, len(scratch.base))
    tally = tally_before(scratch.marks, walk.cursor)
    for spot in range(unsigned(walk.cursor), unsigned(len(lineup.operations))):
        index = lineup.segment[spot] if spot < stop else lineup.operations[spot]
        tally = _step(shop, lineup, scratch, scratch.states, index, walk.busy_price, tally)
        mark(scratch.trial_marks[spot], tally)
        if is_hopeless(walk, scratch.marks, spot, stop, tally, allowed):
            return False
    return accepts(walk, tally, makespan_of(shop, scratch.states), allowed)


@inlined
def _adopt(shop: Shop, lineup: Lineup, scratch: Scratch, walk: Record, best: Sequence) -> None:
    count = len(lineup.operations)
    copy_items(scratch.trial_marks, scratch.marks, walk.cursor, count)
    for spot in range(walk.cursor, count):
        index = lineup.operations[spot]
        lineup.chosen[index] = scratch.chosen[index]
        if lineup.sticky[index]:
            lineup.forced[index] = scratch.chosen[index]
    if is_record(walk):
        copy_items(lineup.operations, best.operations, 0, count)
        copy_items(lineup.chosen, best.options, 0, len(best.options))


@inlined
def _step(
    shop: Shop, lineup: Lineup, scratch: Scratch, states: Records, index: int, busy_price: int, tally: Tally
) -> Tally:
    cost, waste, late_weight, finished = tally
    operation = shop.operations[index]
    lot = shop.lots[operation.lot]
    ready = released(lot)
    if index > lot.first:
        previous = scratch.ends[index32(index - 1)]
        ready = previous.clock, previous.calendar
    choice, end, wasted = place(shop, states, operation, lineup.forced[index], ready, operation.not_before, busy_price)
    scratch.chosen[index] = choice
    scratch.ends[index].clock, scratch.ends[index].calendar = end
    if operation.baseline_machine != NONE or operation.delay_price:
        option = shop.options[choice]
        state = states[option.machine]
        start = start_time(shop, option.calendar, state.clock - option.seconds) if operation.delay_price else 0
        cost += commitment_cost(shop, operation, option.machine, state, start)
    tally = cost, waste + wasted, late_weight, finished
    return finish_lot(shop, operation.lot, real_time(shop, end), tally) if index + 1 == lot.stop else tally
