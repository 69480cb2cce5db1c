"""Quick timing for the search: it stays in machine clocks, and turns to real time only between calendars.

It is exact but for the last second of operations that take no time, so every result is timed again by `timetable`.
"""

import numpy as np

from lotwise_simulator.kernels.jit import inlined
from lotwise_simulator.kernels.shop import ALWAYS, NONE, Record, Records, Shop, clock_at, end_time, setup_seconds

# A reading of a clock, and the calendar that it belongs to.
Moment = tuple[int, int]


@inlined
def released(lot: Record) -> Moment:
    return lot.release, np.uint32(ALWAYS)


@inlined
def real_time(shop: Shop, moment: Moment) -> int:
    return end_time(shop, moment[1], moment[0])


@inlined
def on_clock(shop: Shop, moment: Moment, calendar: int) -> int:
    return moment[0] if moment[1] == calendar else clock_at(shop, calendar, real_time(shop, moment))


@inlined
def start_clock(option: Record, state: Record, setup: int, ready: int) -> int:
    start: int = max(state.clock + setup, ready if option.setup_ahead else ready + setup)
    return start


@inlined
def choose(shop: Shop, states: Records, operation: Record, ready: Moment, thrift: int) -> int:
    """The option with the least end + `thrift`/16 of the machine time used; among equals, the least left idle."""
    best = operation.first
    if operation.stop == best + 1:
        return int(best)
    least = np.int64(2**62)
    arrival = on_clock(shop, ready, shop.options[best].calendar)
    for candidate in range(operation.first, operation.stop):
        option = shop.options[candidate]
        state = states[option.machine]
        setup = setup_seconds(shop, option, state.family)
        if operation.one_calendar:
            start = start_clock(option, state, setup, arrival)
            end = start + option.seconds
        else:
            start = start_clock(option, state, setup, on_clock(shop, ready, option.calendar))
            end = end_time(shop, option.calendar, start + option.seconds)
        # One number, so that the choice needs no branch.
        score = ((16 * end + thrift * (setup + option.seconds)) << 16) + min(start - state.clock, 2**16 - 1)
        best = candidate if score < least else best
        least = min(score, least)
    return int(best)


@inlined
def run(shop: Shop, option: Record, state: Record, ready: Moment, not_before: int) -> Moment:
    """Put an operation on its machine. Gives its end."""
    setup = setup_seconds(shop, option, state.family)
    start = start_clock(option, state, setup, on_clock(shop, ready, option.calendar))
    if not_before:
        start = max(start, clock_at(shop, option.calendar, not_before))
    before = state.clock
    state.clock, state.family = start + option.seconds, option.family
    if option.seconds == 0:
        # It can happen while the clock stands still, so its time has to be a real one.
        done = end_time(shop, option.calendar, start if setup else before) if setup or before else 0
        return max(done, real_time(shop, ready), not_before), np.uint32(ALWAYS)
    return state.clock, option.calendar


@inlined
def settle(shop: Shop, states: Records, operation: Record, ready: Moment, forced: int, thrift: int) -> int:
    return choose(shop, states, operation, ready, thrift) if forced == NONE else forced


@inlined
def makespan_of(shop: Shop, states: Records) -> int:
    makespan = shop.least_makespan
    for machine in range(len(states)):
        if states[machine].clock:
            makespan = max(makespan, end_time(shop, shop.machines[machine].calendar, states[machine].clock))
    return makespan
