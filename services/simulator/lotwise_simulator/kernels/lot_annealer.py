"""Annealing over one order of the lots, which every stage keeps.

A cursor sweeps the order. Each move starts at the cursor, so only what follows is timed again.
"""


import numpy as np

from lotwise_simulator.kernels.jit import inlined, kernel
from lotwise_simulator.kernels.lot_moves import Ranking, propose, undo
from lotwise_simulator.kernels.shop import Record, Records, Sequence, Shop, copy_items, lateness_cost
from lotwise_simulator.kernels.stepping import makespan_of, real_time, released, run, settle
from lotwise_simulator.kernels.walk import Desk, Tally, accepts, allowance, is_hopeless, is_record, mark, tally_before


@kernel
def anneal_lots(shop: Shop, ranking: Ranking, desk: Desk, walks: Records, best: Sequence, moves: int) -> None:
    walk, count = walks[0], len(ranking.lots)
    for _ in range(moves):
        cursor = walk.cursor
        if cursor == 0:
            copy_items(shop.initial, desk.base, 0, len(desk.base))
        # A walk that has no energy yet times the order as it stands.
        if stop := propose(shop, ranking, walk, cursor) if walk.is_timed else count:
            walk.moves += 1
            if _try(shop, ranking, desk, walk, stop):
                copy_items(ranking.trial, ranking.lots, cursor, stop)
                _adopt(shop, ranking, desk, walk, best)
            else:
                undo(ranking, cursor, stop)
        _step(shop, ranking, desk, desk.base, ranking.lots[cursor], walk.thrift, (0.0, 0, 0.0))
        walk.cursor = cursor + 1 if cursor + 1 < count else 0


@inlined
def _try(shop: Shop, ranking: Ranking, desk: Desk, walk: Record, stop: int) -> bool:
    allowed = allowance(walk)
    copy_items(desk.base, desk.states, 0, len(desk.base))
    tally = tally_before(desk.marks, walk.cursor)
    for place in range(np.uint64(walk.cursor), np.uint64(len(ranking.lots))):
        tally = _step(shop, ranking, desk, desk.states, ranking.trial[place], walk.thrift, tally)
        mark(desk.trial_marks[place], tally)
        if is_hopeless(walk, desk.marks, place, stop, tally, allowed):
            return False
    return accepts(walk, tally, makespan_of(shop, desk.states), allowed)


@inlined
def _adopt(shop: Shop, ranking: Ranking, desk: Desk, walk: Record, best: Sequence) -> None:
    copy_items(desk.trial_marks, desk.marks, walk.cursor, len(ranking.lots))
    # The cursor's own steps keep `desk.chosen` true for the lots before it.
    copy_items(desk.chosen, ranking.chosen, 0, len(ranking.chosen))
    if is_record(walk):
        place = 0
        for number in ranking.lots:
            for index in range(shop.lots[number].first, shop.lots[number].stop):
                best.operations[place], best.options[index] = index, ranking.chosen[index]
                place += 1


@inlined
def _step(shop: Shop, ranking: Ranking, desk: Desk, states: Records, number: int, thrift: int, tally: Tally) -> Tally:
    cost, load, late_weight = tally
    lot = shop.lots[number]
    ready = released(lot)
    for index in range(lot.first, lot.stop):
        choice = np.uint32(settle(shop, states, shop.operations[index], ready, ranking.forced[index], thrift))
        desk.chosen[index] = choice
        option = shop.options[choice]
        state = states[option.machine]
        load -= state.clock
        ready = run(shop, option, state, ready, 0)
        load += state.clock
    lateness = lateness_cost(shop, lot, real_time(shop, ready))
    return cost + lateness, load, late_weight + lot.weight * (lateness > 0)
