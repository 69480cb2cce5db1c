"""Annealing over the order in which lots enter the line. Each later stage takes them as they arrive.

Where a stage has several machines lots overtake each other, and this keeps the machines busier than one fixed order.
"""

from typing import NamedTuple

import numpy as np

from lotwise_simulator.kernels.jit import inlined, kernel
from lotwise_simulator.kernels.lot_moves import Ranking, propose, undo
from lotwise_simulator.kernels.shop import Indices, Record, Records, Sequence, Shop, copy_items, lateness_cost
from lotwise_simulator.kernels.stepping import makespan_of, real_time, run, settle
from lotwise_simulator.kernels.walk import Desk, Tally, accepts, allowance, is_record

TRAVELLER = np.dtype([("ready", "i8"), ("upcoming", "u4"), ("stop", "u4")], align=True)


class Line(NamedTuple):
    travellers: Records  # the lots, in the order in which the stage in hand takes them
    stages: Indices  # those that have work
    taken: Indices  # the operations, in the order in which they were timed


@kernel
def anneal_arrivals(
    shop: Shop, ranking: Ranking, desk: Desk, line: Line, walks: Records, best: Sequence, moves: int
) -> None:
    walk, count = walks[0], len(ranking.lots)
    for _ in range(moves):
        cursor = walk.cursor
        if stop := propose(shop, ranking, walk, cursor) if walk.is_timed else count:
            walk.moves += 1
            tally = _run_line(shop, ranking, desk, line, walk)
            if accepts(walk, tally, makespan_of(shop, desk.states), allowance(walk)):
                copy_items(ranking.trial, ranking.lots, cursor, stop)
                copy_items(desk.chosen, ranking.chosen, 0, len(ranking.chosen))
                if is_record(walk):
                    copy_items(line.taken, best.operations, 0, len(best.operations))
                    copy_items(ranking.chosen, best.options, 0, len(best.options))
            else:
                undo(ranking, cursor, stop)
        walk.cursor = cursor + 1 if cursor + 1 < count else 0


@inlined
def _run_line(shop: Shop, ranking: Ranking, desk: Desk, line: Line, walk: Record) -> Tally:
    travellers, states = line.travellers, desk.states
    count = np.uint64(len(ranking.lots))
    copy_items(shop.initial, states, 0, len(states))
    for place in range(count):
        lot, traveller = shop.lots[ranking.trial[place]], travellers[place]
        traveller.ready, traveller.upcoming, traveller.stop = lot.release, lot.first, lot.stop
    cost, load, taken = 0.0, 0, np.uint64(0)
    for stage in line.stages:
        for place in range(count):
            ready, index, stop = travellers[place].ready, travellers[place].upcoming, travellers[place].stop
            if index < stop and shop.operations[index].stage == stage:
                operation, moment = shop.operations[index], (ready, np.uint32(0))
                choice = np.uint32(settle(shop, states, operation, moment, ranking.forced[index], walk.thrift))
                desk.chosen[index], line.taken[taken] = choice, index
                option = shop.options[choice]
                ready = real_time(shop, run(shop, option, states[option.machine], moment, 0))
                index, taken = np.uint32(index + 1), taken + np.uint64(1)
                if index == stop:
                    cost += lateness_cost(shop, shop.lots[operation.lot], ready)
            # The places behind are done with this stage, and sorted for the next. Few lots are overtaken.
            slot = place
            while slot and travellers[slot - np.uint64(1)].ready > ready:
                travellers[slot] = travellers[slot - np.uint64(1)]
                slot -= np.uint64(1)
            travellers[slot].ready, travellers[slot].upcoming, travellers[slot].stop = ready, index, stop
    for state in states:
        load += state.clock
    return cost, load, 0.0
