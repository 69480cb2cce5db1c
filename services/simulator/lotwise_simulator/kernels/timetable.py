"""Exact times for a sequence: every operation as early as the rules allow."""

import numpy as np

from lotwise_simulator.kernels.jit import inlined, kernel, signed
from lotwise_simulator.kernels.shop import (
    NEVER,
    NONE,
    Record,
    Records,
    Sequence,
    Shop,
    clock_at,
    commitment_cost,
    end_time,
    lateness_cost,
    setup_seconds,
    start_time,
)

TIMES = np.dtype([("setup_start", "i8"), ("start", "i8"), ("end", "i8")], align=True)


@inlined
def earliest_times(shop: Shop, operation: Record, option: Record, state: Record, ready: int) -> tuple[int, int, int]:
    """Setup start, start and end if the machine takes this operation next. A setup is done just in time."""
    machine, calendar = shop.machines[option.machine], option.calendar
    setup = 0 if operation.running else setup_seconds(shop, option, state.family)
    taken = state.free if option.setup_ahead else max(state.free, ready)
    allowed = max(ready, operation.not_before)
    set_up = clock_at(shop, calendar, taken) + setup
    clock = max(set_up, clock_at(shop, calendar, allowed))
    if option.seconds > 0:
        start, end = start_time(shop, calendar, clock), end_time(shop, calendar, clock + option.seconds)
    else:
        # What takes no time needs no working time, and so does not wait for a shift.
        start = max(end_time(shop, calendar, set_up) if setup else taken, allowed)
        # A file lists operations that share an instant by lot, so a lot that goes out of turn waits a second.
        if start == state.free and state.instant_lot > operation.lot and machine.sequence_matters:
            start += 1
        end = start
    return (start_time(shop, calendar, clock - setup) if setup else start), start, end


@inlined
def occupy(shop: Shop, operation: Record, option: Record, state: Record, times: tuple[int, int, int]) -> float:
    """Put the operation on its machine. Gives what that adds to the objective."""
    setup_start, start, end = times
    lot = shop.lots[operation.lot]
    state.free, state.clock, state.family = end, clock_at(shop, option.calendar, end), lot.family
    state.instant_lot = operation.lot if setup_start == end else NONE
    cost = commitment_cost(shop, operation, option.machine, state, start)
    is_last = operation.stop == shop.operations[lot.stop - 1].stop
    return cost + lateness_cost(shop, lot, end) if is_last else cost


@kernel
def time_sequence(shop: Shop, sequence: Sequence, states: Records, times: Records) -> tuple[float, int]:
    """Fill `times` by operation, settle the open options and advance `states`. Gives cost and makespan."""
    cost, makespan = 0.0, shop.least_makespan
    for index in sequence.operations:
        operation = shop.operations[index]
        lot = shop.lots[operation.lot]
        ready = lot.release if index == lot.first else times[index - 1].end
        chosen = signed(sequence.options[index])
        best = (0, 0, NEVER)
        for candidate in range(operation.first, operation.stop):
            if chosen in (NONE, signed(candidate)):
                option = shop.options[candidate]
                found = earliest_times(shop, operation, option, states[option.machine], ready)
                if found[2] < best[2]:
                    best, sequence.options[index] = found, candidate
        option = shop.options[sequence.options[index]]
        cost += occupy(shop, operation, option, states[option.machine], best)
        times[index].setup_start, times[index].start, times[index].end = best
        makespan = max(makespan, best[2])
    return cost, makespan
