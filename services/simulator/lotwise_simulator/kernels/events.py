"""The discrete-event model: lots arrive, machines fall free, and dispatch rules match them."""

import math
from typing import NamedTuple

import numpy as np

from lotwise_simulator.kernels.jit import index32, inlined, kernel, signed
from lotwise_simulator.kernels.resources import Resources
from lotwise_simulator.kernels.shop import (
    NEVER,
    NONE,
    Integers,
    Records,
    Sequence,
    Shop,
    clock_at,
    setup_seconds,
    start_time,
)
from lotwise_simulator.kernels.timing import exactly, foresee, place
from lotwise_simulator.kernels.walk import first_tally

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
        ("wakes", "i8"),  # when the machine can next begin something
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
    looks_ahead: bool  # whether more than its machine can keep a lot that has arrived from starting


class Floor(NamedTuple):
    """The model's state."""

    states: Records
    queues: Records  # by machine
    entries: Records
    arrivals: Records  # a binary heap
    ends: Records


@kernel
def simulate(shop: Shop, resources: Resources, policy: Policy, floor: Floor, sequence: Sequence) -> None:
    """Fill `sequence`, whose options must all be NONE, in the order in which operations are dispatched."""
    pending = signed(0)
    for lot in shop.lots:
        if lot.first < lot.stop:
            pending = _expect(shop, floor, pending, signed(lot.first), shop.operations[lot.first].first_pieces)
    now = dispatched = signed(0)
    while dispatched < len(sequence.operations):
        while pending and floor.arrivals[0].time <= now:
            _join_queues(shop, resources, policy, floor, floor.arrivals[0].operation, now)
            pending = _pop(floor.arrivals, pending)
        index, option = _pick_lot(shop, resources, policy, floor, sequence, now)
        if index == NONE:
            now = _next_event(shop, floor, pending, now)
            continue
        option = _pick_machine(shop, resources, policy, floor, (index, option), now)
        place(shop, resources, floor.states, floor.ends, index32(index), exactly(option), first_tally(0))
        sequence.operations[dispatched], sequence.options[index] = index, option
        dispatched += 1
        _wake(shop, resources, floor, signed(shop.options[option].machine), now)
        if index + 1 < shop.lots[shop.operations[index].lot].stop:
            pending = _expect(shop, floor, pending, index + 1, floor.ends[index].sends + resources.steps[index].wait)
        elif resources.steps[index].order != NONE or resources.steps[index].product != NONE:
            for machine in range(len(shop.machines)):
                _wake(shop, resources, floor, machine, now)


@inlined
def _wake(shop: Shop, resources: Resources, floor: Floor, machine: int, now: int) -> None:
    """Have the machine look at its queue when it is next free and working, or at once if its batch has room."""
    calendar, batches = shop.machines[machine].calendar, resources.batches
    wakes = start_time(shop, calendar, clock_at(shop, calendar, max(now, floor.states[machine].free)))
    floor.queues[machine].wakes = (
        now if len(batches) and batches[machine].kind != NONE and batches[machine].start >= now else wakes
    )
    floor.queues[machine].stuck = False


@inlined
def _next_event(shop: Shop, floor: Floor, pending: int, now: int) -> int:
    time: int = floor.arrivals[0].time if pending else NEVER
    for machine in range(len(shop.machines)):
        queue = floor.queues[machine]
        if queue.waiting:
            time = min(time, max(queue.wakes, shop.horizon + 1) if queue.stuck else queue.wakes)
    return max(time, now + 1)


@inlined
def _join_queues(shop: Shop, resources: Resources, policy: Policy, floor: Floor, index: int, now: int) -> None:
    operation = shop.operations[index]
    for option in range(signed(operation.first), signed(operation.stop)):
        if _is_allowed(shop, resources, policy, index, option):
            queue = floor.queues[shop.options[option].machine]
            floor.entries[queue.stop].operation, floor.entries[queue.stop].option = index, option
            queue.stop += 1
            queue.waiting += 1
            _wake(shop, resources, floor, signed(shop.options[option].machine), now)


@inlined
def _is_allowed(shop: Shop, resources: Resources, policy: Policy, index: int, option: int) -> bool:
    """Whether the plan lets the operation have this machine. Rules never lengthen a batch for lots yet to join it."""
    is_planned = policy.guides[index].machine in (NONE, signed(shop.options[option].machine))
    return bool(is_planned and resources.modes[option].own_seconds == shop.options[option].seconds)


@inlined
def _pick_lot(
    shop: Shop, resources: Resources, policy: Policy, floor: Floor, sequence: Sequence, now: int
) -> tuple[int, int]:
    """Of what could begin now at the first stage that has any such work, the operation with the least score."""
    best, best_option = signed(NONE), signed(0)
    for machine in range(len(shop.machines)):
        queue = floor.queues[machine]
        if not queue.waiting or queue.wakes > now or (queue.stuck and now <= shop.horizon):
            continue
        if best != NONE and shop.operations[floor.entries[queue.first].operation].stage != shop.operations[best].stage:
            break
        entry, soonest = queue.first, NEVER
        while entry < queue.stop:
            index, option = signed(floor.entries[entry].operation), signed(floor.entries[entry].option)
            if sequence.options[index] != NONE:
                queue.stop -= 1
                floor.entries[entry] = floor.entries[queue.stop]
                continue
            entry += 1
            begins = now
            if best == NONE or _goes_before(shop, policy, floor, (index, option), (best, best_option), now):
                begins = _outlook(shop, resources, policy, floor, (index, option), now)[0]
                if begins <= now:
                    best, best_option = index, option
            soonest = min(soonest, begins)
        queue.stuck = soonest == NEVER
        queue.wakes = queue.wakes if queue.stuck else max(now, soonest)
    return best, best_option


@inlined
def _outlook(
    shop: Shop, resources: Resources, policy: Policy, floor: Floor, entry: tuple[int, int], now: int
) -> tuple[int, int]:
    """When a waiting lot could begin on a machine, or NEVER, and the machine time that it would add.

    Past the horizon anything goes, and the caller refuses it.
    """
    index, option = entry
    if now > shop.horizon:
        return now, 0
    if policy.looks_ahead:
        begins, end, seconds = foresee(shop, resources, floor.states, floor.ends, index32(index), option)
        return (begins if end <= shop.horizon else NEVER), seconds
    calendar, seconds = shop.options[option].calendar, _setup(shop, floor, option) + shop.options[option].seconds
    return (now if clock_at(shop, calendar, now) + seconds <= shop.calendars[calendar].total else NEVER), seconds


@inlined
def _setup(shop: Shop, floor: Floor, option: int) -> int:
    return setup_seconds(shop, shop.options[option], floor.states[shop.options[option].machine].family)


@inlined
def _goes_before(
    shop: Shop, policy: Policy, floor: Floor, one: tuple[int, int], other: tuple[int, int], now: int
) -> bool:
    if policy.guides[one[0]].rank != policy.guides[other[0]].rank:
        return bool(policy.guides[one[0]].rank < policy.guides[other[0]].rank)
    rules = policy.stages[shop.operations[one[0]].stage]
    lead = 0.0
    for spot in range(rules.first, rules.stop):
        term = policy.terms[spot]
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
def _pick_machine(
    shop: Shop, resources: Resources, policy: Policy, floor: Floor, entry: tuple[int, int], now: int
) -> int:
    """The machine rule: of the free machines, the lot takes the one with the least setup + processing."""
    index, best = entry
    least = NEVER
    for option in range(signed(shop.operations[index].first), signed(shop.operations[index].stop)):
        if _is_allowed(shop, resources, policy, index, option):
            queue = floor.queues[shop.options[option].machine]
            queue.waiting -= 1
            if queue.wakes <= now:
                begins, seconds = _outlook(shop, resources, policy, floor, (index, option), now)
                if begins <= now and seconds < least:
                    least, best = seconds, option
    return best


@inlined
def _expect(shop: Shop, floor: Floor, pending: int, index: int, ready: int) -> int:
    """Add an arrival to the heap. Gives the heap's new size."""
    heap, time, spot = floor.arrivals, max(ready, shop.operations[index].not_before), pending
    while spot and heap[(spot - 1) >> 1].time > time:
        heap[spot] = heap[(spot - 1) >> 1]
        spot = (spot - 1) >> 1
    heap[spot].time, heap[spot].operation = time, index
    return pending + 1


@inlined
def _pop(heap: Records, pending: int) -> int:
    last, spot = pending - 1, 0
    while 2 * spot + 1 < last:
        child = 2 * spot + 1
        if child + 1 < last and heap[child + 1].time < heap[child].time:
            child += 1
        if heap[child].time >= heap[last].time:
            break
        heap[spot] = heap[child]
        spot = child
    heap[spot] = heap[last]
    return last
