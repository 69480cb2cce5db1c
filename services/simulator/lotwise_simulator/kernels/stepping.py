"""Quick timing for the search: it stays in machine clocks, and turns to real time only between calendars.

It is exact but for the last second of operations that take no time, so every result is timed again by `timetable`.
"""

from lotwise_simulator.kernels.jit import index32, inlined, signed
from lotwise_simulator.kernels.shop import ALWAYS, NONE, Record, Records, Shop, clock_at, end_time, setup_seconds

# A reading of a clock, and the calendar that it belongs to.
Moment = tuple[int, int]


@inlined
def released(lot: Record) -> Moment:
    return lot.release, index32(ALWAYS)


@inlined
def real_time(shop: Shop, moment: Moment) -> int:
    return end_time(shop, moment[1], moment[0])


@inlined
def on_clock(shop: Shop, moment: Moment, calendar: int) -> int:
    return moment[0] if moment[1] == calendar else clock_at(shop, calendar, real_time(shop, moment))


@inlined
def place(
    shop: Shop, states: Records, operation: Record, forced: int, ready: Moment, not_before: int, thrift: int
) -> tuple[int, Moment, int]:
    """Put an operation on a machine. Gives the option, the end, and the machine time wasted.

    Unless one is `forced`, it takes the option with the least end + `thrift`/16 of its setup and processing;
    among equals, the one that leaves its machine least idle.
    """
    first = operation.first if forced == NONE else index32(forced)
    stop = operation.stop if forced == NONE else index32(forced + 1)
    arrival = on_clock(shop, ready, shop.options[first].calendar)
    best, best_end, least = first, 0, signed(2**63 - 1)
    for candidate in range(first, stop):
        option = shop.options[candidate]
        state = states[option.machine]
        if not operation.one_calendar:
            arrival = on_clock(shop, ready, option.calendar)
        setup = setup_seconds(shop, option, state.family)
        start = max(state.clock + setup, arrival if option.setup_ahead else arrival + setup)
        if not_before:
            start = max(start, clock_at(shop, option.calendar, not_before))
        end = start + option.seconds
        when = end if operation.one_calendar else end_time(shop, option.calendar, end)
        # One number, so that the choice needs no branch.
        score = ((16 * when + thrift * (setup + option.seconds)) << 16) + min(start - state.clock, 2**16 - 1)
        best, best_end = (candidate, end) if score < least else (best, best_end)
        least = min(score, least)
    option = shop.options[best]
    state = states[option.machine]
    before = state.clock
    finish = best_end, option.calendar
    if operation.quickest == 0 and option.seconds == 0:
        # It can happen while the clock stands still, so its time has to be a real one.
        clock = best_end if setup_seconds(shop, option, state.family) else before
        done = end_time(shop, option.calendar, clock) if clock else 0
        finish = max(done, real_time(shop, ready), not_before), index32(ALWAYS)
    state.clock, state.family = best_end, option.family
    return best, finish, best_end - before - operation.quickest


@inlined
def makespan_of(shop: Shop, states: Records) -> int:
    makespan = shop.least_makespan
    for machine in range(len(states)):
        if states[machine].clock:
            makespan = max(makespan, end_time(shop, shop.machines[machine].calendar, states[machine].clock))
    return makespan
