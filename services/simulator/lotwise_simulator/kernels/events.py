"""The discrete-event model: lots arrive, machines fall free, and dispatch rules match them."""

import math
from typing import NamedTuple

import numpy as np

from lotwise_simulator.kernels.jit import inlined, kernel, signed
from lotwise_simulator.kernels.shop import (
    NEVER,
    NONE,
    Integers,
    Record,
    Records,
    Sequence,
    Shop,
    clock_at,
    setup_seconds,
    start_time,
)
from lotwise_simulator.kernels.timetable import earliest_times, occupy

MDD, MAM, MSET, WINQ, EDD, MST, ATCS = range(7)
_HOUR = 3600.0

TERM = np.dtype([("rule", "i8"), ("weight", "f8"), ("scale", "f8")], align=True)
STAGE_RULES = np.dtype(
    [
        ("first", "i8"),  # its terms are first..stop
        ("stop", "i8"),
        ("slack_scale", "f8"),
        ("setup_scale", "f8"),
        ("weighted", "?"),
    ],
    align=True,
)
# What the load plan says of an operation.
GUIDE = np.dtype([("rank", "i8"), ("machine", "i8")], align=True)
QUEUE = np.dtype(
    [
        ("first", "i8"),  # its entries are first..stop; those that another machine took are dropped when met
        ("stop", "i8"),
        ("waiting", "i8"),
        ("wakes", "i8"),  # when the machine is next free and working
        ("stuck", "?"),  # it has too little working time left for any lot in the queue
    ],
    align=True,
)
ENTRY = np.dtype([("operation", "u4"), ("option", "u4")], align=True)
ARRIVAL = np.dtype([("time", "i8"), ("operation", "i8")], align=True)


class Policy(NamedTuple):
    stages: Records
    terms: Records
    guides: Records
    dues: Integers  # by lot, not cut off at the horizon


class Floor(NamedTuple):
    """The model's state."""

    states: Records
    queues: Records  # by machine
    entries: Records
    arrivals: Records  # a binary heap
    ready: Integers  # by lot


@kernel
def simulate(shop: Shop, policy: Policy, floor: Floor, sequence: Sequence) -> None:
    """Fill `sequence`, whose options must all be NONE, in the order in which operations are dispatched."""
    pending = 0
    for lot in shop.lots:
        if lot.first < lot.stop:
            pending = _expect(shop, floor, pending, signed(lot.first), lot.release)
    for machine in range(len(shop.machines)):
        floor.queues[machine].wakes = _next_working(shop, machine, floor.states[machine].free)
    now = dispatched = 0
    while dispatched < len(sequence.operations):
        while pending and floor.arrivals[0].time <= now:
            _join_queues(shop, policy, floor, floor.arrivals[0].operation, now)
            pending = _pop(floor.arrivals, pending)
        index = _pick_lot(shop, policy, floor, sequence, now)
        if index == NONE:
            now = _next_event(shop, floor, pending, now)
            continue
        end = _start(shop, policy, floor, sequence, index, now)
        sequence.operations[dispatched] = index
        dispatched += 1
        if index + 1 < shop.lots[shop.operations[index].lot].stop:
            pending = _expect(shop, floor, pending, index + 1, end)


@inlined
def _next_working(shop: Shop, machine: int, time: int) -> int:
    calendar = shop.machines[machine].calendar
    return start_time(shop, calendar, clock_at(shop, calendar, time))


@inlined
def _next_event(shop: Shop, floor: Floor, pending: int, now: int) -> int:
    time: int = floor.arrivals[0].time if pending else NEVER
    for machine in range(len(shop.machines)):
        queue = floor.queues[machine]
        if queue.waiting:
            time = min(time, max(queue.wakes, shop.horizon + 1) if queue.stuck else queue.wakes)
    return max(time, now + 1)


@inlined
def _join_queues(shop: Shop, policy: Policy, floor: Floor, index: int, now: int) -> None:
    operation = shop.operations[index]
    for option in range(operation.first, operation.stop):
        machine = shop.options[option].machine
        if _is_allowed(policy, index, machine):
            queue = floor.queues[machine]
            floor.entries[queue.stop].operation, floor.entries[queue.stop].option = index, option
            queue.stop += 1
            queue.waiting += 1
            queue.stuck = False
            queue.wakes = _next_working(shop, machine, max(now, floor.states[machine].free))


@inlined
def _is_allowed(policy: Policy, index: int, machine: int) -> bool:
    planned = policy.guides[index].machine
    return bool(planned in (NONE, signed(machine)))


@inlined
def _pick_lot(shop: Shop, policy: Policy, floor: Floor, sequence: Sequence, now: int) -> int:
    """The operation with the least score on the free machines of the first stage that has any work for them."""
    best, best_option = NONE, 0
    for machine in range(len(shop.machines)):
        queue = floor.queues[machine]
        if not queue.waiting or queue.wakes > now or (queue.stuck and now <= shop.horizon):
            continue
        if best != NONE and shop.operations[floor.entries[queue.first].operation].stage != shop.operations[best].stage:
            break
        queue.stuck = True
        place = queue.first
        while place < queue.stop:
            index, option = signed(floor.entries[place].operation), signed(floor.entries[place].option)
            if sequence.options[index] != NONE:
                queue.stop -= 1
                floor.entries[place] = floor.entries[queue.stop]
                continue
            place += 1
            if _fits(shop, floor, option, now):
                queue.stuck = False
                if best == NONE or _goes_before(shop, policy, floor, (index, option), (best, best_option), now):
                    best, best_option = index, option
    return best


@inlined
def _setup(shop: Shop, floor: Floor, option: int) -> int:
    return setup_seconds(shop, shop.options[option], floor.states[shop.options[option].machine].family)


@inlined
def _fits(shop: Shop, floor: Floor, option: int, now: int) -> bool:
    """Whether the machine has the working time left. Past the horizon anything goes, and the caller refuses it."""
    calendar = shop.options[option].calendar
    end = clock_at(shop, calendar, now) + _setup(shop, floor, option) + shop.options[option].seconds
    return bool(end <= shop.calendars[calendar].total or now > shop.horizon)


@inlined
def _goes_before(
    shop: Shop, policy: Policy, floor: Floor, one: tuple[int, int], other: tuple[int, int], now: int
) -> bool:
    if policy.guides[one[0]].rank != policy.guides[other[0]].rank:
        return bool(policy.guides[one[0]].rank < policy.guides[other[0]].rank)
    rules = policy.stages[shop.operations[one[0]].stage]
    lead = 0.0
    for place in range(rules.first, rules.stop):
        term = policy.terms[place]
        mine = _rule_value(shop, policy, floor, term.rule, one, now)
        theirs = _rule_value(shop, policy, floor, term.rule, other, now)
        if rules.weighted:
            lead += term.weight * (math.atan(theirs / term.scale) - math.atan(mine / term.scale))
        elif mine != theirs:
            return mine < theirs
    return lead > 0 if lead else one[0] < other[0]


@inlined
def _rule_value(shop: Shop, policy: Policy, floor: Floor, rule: int, entry: tuple[int, int], now: int) -> float:
    index, option = entry
    operation, seconds = shop.operations[index], shop.options[option].seconds
    due = policy.dues[operation.lot]
    if rule == MDD:
        return float(max(due, now + seconds) / _HOUR)
    if rule == MAM:
        return float(operation.stop - operation.first)
    if rule == WINQ:
        return _waiting_ahead(shop, floor, index)
    if rule == EDD:
        return float(due / _HOUR)
    slack = due - seconds - operation.tail - now
    if rule == MST:
        return float(slack / _HOUR)
    setup = _setup(shop, floor, option)
    if rule == MSET:
        return setup / _HOUR
    rules = policy.stages[operation.stage]
    cost_rate = max(shop.lots[operation.lot].weight, 1e-12) * _HOUR / max(seconds, 1)
    return float(max(slack, 0) / rules.slack_scale + setup / rules.setup_scale - math.log(cost_rate))


@inlined
def _waiting_ahead(shop: Shop, floor: Floor, index: int) -> float:
    """Lots in the queues of the machines that could take this lot next."""
    waiting = 0.0
    if index + 1 < shop.lots[shop.operations[index].lot].stop:
        following = shop.operations[index + 1]
        for option in range(following.first, following.stop):
            waiting += floor.queues[shop.options[option].machine].waiting
    return waiting


@inlined
def _start(shop: Shop, policy: Policy, floor: Floor, sequence: Sequence, index: int, now: int) -> int:
    """The machine rule: of the free machines, the lot takes the one with the least setup + processing."""
    operation = shop.operations[index]
    least = NEVER
    for candidate in range(signed(operation.first), signed(operation.stop)):
        machine = shop.options[candidate].machine
        if _is_allowed(policy, index, machine):
            floor.queues[machine].waiting -= 1
            seconds = _setup(shop, floor, candidate) + shop.options[candidate].seconds
            if floor.queues[machine].wakes <= now and seconds < least and _fits(shop, floor, candidate, now):
                least, sequence.options[index] = seconds, candidate
    option: Record = shop.options[sequence.options[index]]
    state = floor.states[option.machine]
    times = earliest_times(shop, operation, option, state, floor.ready[operation.lot])
    occupy(shop, operation, option, state, times)
    floor.queues[option.machine].wakes = _next_working(shop, option.machine, max(now, times[2]))
    return times[2]


@inlined
def _expect(shop: Shop, floor: Floor, pending: int, index: int, ready: int) -> int:
    """Add an arrival to the heap. Gives the heap's new size."""
    floor.ready[shop.operations[index].lot] = ready
    heap, time, place = floor.arrivals, max(ready, shop.operations[index].not_before), pending
    while place and heap[(place - 1) >> 1].time > time:
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place].time, heap[place].operation = time, index
    return pending + 1


@inlined
def _pop(heap: Records, pending: int) -> int:
    last, place = pending - 1, 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        if child + 1 < last and heap[child + 1].time < heap[child].time:
            child += 1
        if heap[child].time >= heap[last].time:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = heap[last]
    return last
