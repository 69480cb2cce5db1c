"""The general search: annealing over one list of all operations, each with a machine.

A cursor sweeps the list. Each move starts at the cursor, so only what follows is timed again, and only until
the move can be seen to fail. `walk.prunes_by` says how that is seen.
"""

from lotwise_simulator.kernels.jit import inlined, kernel, signed, unsigned
from lotwise_simulator.kernels.operation_moves import Lineup, keep, propose, rewrite, sort_by_start, undo
from lotwise_simulator.kernels.resources import Resources, copy_changes, restart
from lotwise_simulator.kernels.shop import NONE, Record, Records, Sequence, Shop, copy_items
from lotwise_simulator.kernels.timing import Choice, exactly, place
from lotwise_simulator.kernels.walk import (
    Scratch,
    Tally,
    accepts,
    allowance,
    below,
    first_tally,
    is_hopeless,
    is_record,
    mark,
    tally_before,
)

# By the machine time wasted (`is_hopeless`); by the delay of critical operations; by the longest path to the end.
BY_WASTE, BY_STAKES, BY_TAILS = range(3)


@kernel
def anneal_operations(
    shop: Shop,
    initial: Resources | None,
    base: Resources | None,
    trial: Resources | None,
    lineup: Lineup,
    scratch: Scratch,
    walks: Records,
    best: Sequence,
    moves: int,
) -> None:
    walk, count = walks[0], len(lineup.operations)
    for _ in range(moves):
        # Each sweep begins at -1, where the move is to sort the list.
        cursor, shifts, stop = max(0, walk.cursor), 0, 0
        if walk.cursor < 0:
            copy_items(shop.initial, scratch.base, 0, len(scratch.base))
            restart(initial, base)
            stop = sort_by_start(shop, lineup)
        else:
            shifts = propose(shop, lineup, walk, cursor)
            stop = rewrite(lineup, shifts, cursor) if shifts else 0
        if stop:
            walk.moves += 1
            copy_changes(base, trial)
            if _try(shop, trial, lineup, scratch, walk, (cursor, stop, shifts)):
                keep(lineup, cursor, stop)
                _adopt(shop, trial, lineup, scratch, walk, cursor)
                if is_record(walk):
                    copy_items(lineup.operations, best.operations, 0, count)
                    copy_items(lineup.chosen, best.options, 0, len(best.options))
            else:
                undo(lineup, shifts)
        index = lineup.operations[cursor]
        if walk.cursor < 0:
            walk.cursor = 0
        elif lineup.nodes[index].stake == 0 or below(walk, 2):
            place(shop, base, scratch.base, scratch.ends, index, exactly(signed(lineup.chosen[index])), first_tally(0))
            walk.cursor = cursor + 1 if cursor + 1 < count else -1


@inlined
def _try(
    shop: Shop, resources: Resources | None, lineup: Lineup, scratch: Scratch, walk: Record, move: tuple[int, int, int]
) -> bool:
    cursor, stop, shifts = move
    nodes, ends, allowed = lineup.nodes, scratch.ends, allowance(walk)
    copy_items(scratch.base, scratch.states, 0, len(scratch.base))
    tally = tally_before(shop, scratch.marks, cursor)
    # Stakes hold only once all that the shifted operations held up has been timed.
    judged_from, delay = stop, 0.0
    for number in range(shifts):
        follower = nodes[lineup.shifts[number].operation].follower
        if follower != NONE:
            judged_from = max(judged_from, lineup.places[follower] + 1)
    for spot in range(unsigned(cursor), unsigned(len(lineup.operations))):
        index = lineup.segment[spot] if spot < stop else lineup.operations[spot]
        choice = Choice(signed(lineup.forced[index]), walk.busy_price, walk.leaves_for_batches)
        placed, tally = place(shop, resources, scratch.states, ends, index, choice, tally)
        scratch.chosen[index] = placed.option
        mark(scratch.trial_marks[spot], tally)
        if walk.prunes_by == BY_WASTE:
            if is_hopeless(walk, scratch.marks, spot, stop, tally, allowed):
                return False
        elif signed(spot) >= stop and walk.prunes_by == BY_TAILS:
            rise = walk.makespan_price * (ends[index].end + nodes[index].tail - walk.makespan)
            if rise + _rise(walk, scratch.marks[spot], tally) > allowed:
                return False
        elif signed(spot) >= stop:
            for earlier in range(unsigned(cursor if signed(spot) == stop else signed(spot)), spot + unsigned(1)):
                delay += _passed_on(lineup, ends, lineup.operations[earlier])
            if signed(spot) + 1 >= judged_from and delay + _rise(walk, scratch.marks[spot], tally) > allowed:
                return False
    return accepts(walk, tally, allowed)


@inlined
def _rise(walk: Record, before: Record, tally: Tally) -> float:
    """The energy that the same operations have cost more than before, the makespan aside."""
    rise = walk.cost_price * (tally.cost - before.cost) + walk.setup_price * (tally.setups - before.setups)
    return float(rise + walk.waste_price * (tally.waste - before.waste))


@inlined
def _passed_on(lineup: Lineup, ends: Records, index: int) -> float:
    """What timing one more operation adds to the delay, by stake, that critical paths carry into the rest."""
    node = lineup.nodes[index]
    if node.stake == 0:
        return 0.0
    delay: float = (node.stake - node.own_stake) * (ends[index].end - node.end)
    if node.blocker != NONE:
        blocker = unsigned(node.blocker)
        delay -= node.stake * (ends[blocker].end - lineup.nodes[blocker].end)
    return delay


@inlined
def _adopt(
    shop: Shop, resources: Resources | None, lineup: Lineup, scratch: Scratch, walk: Record, cursor: int
) -> None:
    """Note the accepted schedule. Then go back along the list, handing each operation's stake to its blocker."""
    count, nodes = len(lineup.operations), lineup.nodes
    copy_items(scratch.trial_marks, scratch.marks, cursor, count)
    for spot in range(unsigned(cursor), unsigned(count)):
        index = lineup.operations[spot]
        node, timed, choice = nodes[index], scratch.ends[index], scratch.chosen[index]
        node.end, node.begins, node.blocker, node.setup = timed.end, timed.begins, timed.blocker, timed.setup
        node.machine, node.stake, node.follower = shop.options[unsigned(choice)].machine, 0.0, NONE
        lineup.chosen[index] = choice
        if lineup.sticky[index]:
            lineup.forced[index] = choice
    for spot in range(unsigned(cursor)):
        nodes[lineup.operations[spot]].stake, nodes[lineup.operations[spot]].follower = 0.0, NONE
    for machine in range(len(lineup.by_machine)):
        lineup.by_machine[machine] = 0
    makespan_stake = walk.makespan_price
    for back in range(count - 1, -1, -1):
        index = lineup.operations[unsigned(back)]
        node, operation = nodes[index], shop.operations[index]
        lot, node.own_stake, by_route = shop.lots[operation.lot], 0.0, 0
        if index + 1 == lot.stop:
            end, counts = node.end, True
            if resources is not None:
                step = resources.steps[index]
                end, counts = end + step.wait, step.order == NONE or resources.orders[step.order].last == index
            node.own_stake = walk.cost_price * lot.weight if counts and end > lot.due else 0.0
            if end == walk.makespan:
                node.stake, makespan_stake = node.stake + makespan_stake, 0.0
        elif walk.prunes_by == BY_TAILS:
            by_route = nodes[index + 1].tail + nodes[index + 1].end - nodes[index + 1].begins
        if operation.delay_price and node.begins > operation.not_before:
            node.own_stake += walk.cost_price * operation.delay_price
        if walk.prunes_by == BY_TAILS:
            node.tail = max(by_route, lineup.by_machine[node.machine])
            lineup.by_machine[node.machine] = node.tail + node.end - node.begins + node.setup
        node.stake += node.own_stake
        if node.stake > 0 and node.blocker != NONE:
            blocker = nodes[unsigned(node.blocker)]
            blocker.stake += node.stake
            if shop.operations[unsigned(node.blocker)].lot != operation.lot and blocker.end != node.end:
                blocker.follower = index
