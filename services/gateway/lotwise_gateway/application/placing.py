"""Put pinned operations in their places. There is no search: the other lots keep their machines and sequences."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace

from lotwise_core import limits
from lotwise_core.domain.calendars import working_times
from lotwise_core.domain.checker import require_valid
from lotwise_core.domain.kpis import objective
from lotwise_core.domain.lots import OperationId
from lotwise_core.domain.model import Placement, Problem
from lotwise_core.domain.schedule import Operation, Schedule
from lotwise_core.errors import UnplannableError
from lotwise_core.solving.ports import Simulator
from lotwise_gateway.domain.differences import baseline_of
from lotwise_gateway.domain.frozen_zone import new_pins
from lotwise_gateway.domain.relisting import relisted
from lotwise_gateway.domain.spots import Room, Spots
from lotwise_gateway.domain.versions import Content

_ROOM_BEYOND_THE_END = 14 * limits.DAY


def keep_to(simulator: Simulator, problem: Problem, release: Content, wanted: Schedule) -> tuple[Schedule, Schedule]:
    """The `wanted` sequences timed again: without the pins that the release does not keep yet, and with them."""
    new = new_pins(problem, release.problem, release.schedule)
    unpinned = replace(problem, pins=tuple(pin for pin in problem.pins if pin.id not in new), baseline=None)
    before = simulator.retime(unpinned, wanted)
    after = _place_pins(simulator, problem, before, new) if new else before
    require_valid(problem, after)
    return before, after


def _place_pins(simulator: Simulator, problem: Problem, before: Schedule, new: Collection[OperationId]) -> Schedule:
    """`before` has all of the problem's operations, timed without the `new` pins.

    The result is never worse, by the problem's objective, than `before` timed again with them.
    """
    rules = problem.baseline or baseline_of(problem, before)
    problem = replace(problem, baseline=replace(rules, operations=baseline_of(problem, before).operations))
    schedule, is_timed = before, False
    for pin in sorted((pin for pin in problem.pins if pin.id in new), key=lambda pin: pin.start or 0):
        placing = _Placing(simulator, problem, pin, schedule, schedule if is_timed else None)
        schedule, is_timed = placing.run(), True
    # The work that has been pushed back makes way for the pins that it would delay.
    for pin in sorted((pin for pin in problem.pins if pin.start is not None), key=lambda pin: pin.start or 0):
        if pin.id not in new and _find(schedule, pin.id).start > _find(before, pin.id).start:
            schedule = _Placing(simulator, problem, pin, schedule, schedule).run()
    return schedule


@dataclass
class _Placing:
    """Tries a few spots for one pin and its lot in `base`. Each try is a call to the simulator, so they are few."""

    simulator: Simulator
    problem: Problem
    pin: Placement
    base: Schedule
    best: Schedule | None

    def __post_init__(self) -> None:
        last = max(self.pin.start or 0, *(op.end for op in self.base.operations))
        self._working = working_times(self.problem, last + _ROOM_BEYOND_THE_END)
        self._tried: list[Schedule] = []

    def run(self) -> Schedule:
        pin, was, room = self.pin, _find(self.base, self.pin.id), self._room(self.base)
        if pin.start is None:
            if pin.machine != was.machine:
                self._try(room.in_time(pin.machine, was.start))
                self._try(self._with_later_steps(room, room.on_arrival(pin.machine)))
        elif (pin.machine, pin.start) != (was.machine, was.start):
            if pin.machine == was.machine and pin.start > was.start:
                room = self._closed_up(room)
            self._aim(room, pin.start)
        self._try({})
        return self.best or self.simulator.retime(self.problem, self.base)

    def _aim(self, room: Room, start: int) -> None:
        machine = self.pin.machine
        self._try(room.in_time(machine, max(start, room.arrival())))
        spots = room.in_time(machine, start)
        earlier = room.for_earlier_steps(spots[self.pin.id])
        self._try(earlier | self._with_later_steps(room, spots))
        if self.problem.materials and self._start() > start:
            self._try(earlier | self._with_later_steps(room, spots), takes_parts_first=True)
        if self._working[machine].worked(start, reached := self._start()) > 0:
            # It cannot start sooner, so its machine need not stand waiting for it.
            spots = room.in_time(machine, reached)
            self._try(earlier | spots)
            self._try(earlier | self._with_later_steps(room, spots))

    def _start(self) -> int:
        return _find(self.best or self.base, self.pin.id).start

    def _room(self, schedule: Schedule) -> Room:
        return Room(self.problem, schedule, self.pin.id, self._working)

    def _closed_up(self, room: Room) -> Room:
        """Those behind it move up once it has left, so more of them fit before its new time than now seem to."""
        listed = relisted(self.problem, self.base, room.out_of_the_way(self.pin.machine))
        with suppress(UnplannableError):
            timed = self.simulator.retime(replace(self.problem, baseline=None), listed)
            return self._room(timed) if _same_machines(timed, listed, self.problem) else room
        return room

    def _with_later_steps(self, room: Room, spots: Spots) -> Spots:
        return spots | room.for_later_steps(spots[self.pin.id])

    def _try(self, spots: Spots, *, takes_parts_first: bool = False) -> None:
        listed = relisted(self.problem, self.base, spots, takes_parts_first=takes_parts_first)
        if any(_sequences(listed) == _sequences(each) for each in self._tried):
            return
        self._tried.append(listed)
        with suppress(UnplannableError):
            timed = self.simulator.retime(self.problem, listed)
            # Among equals the first stays, which moves least.
            if self.best is None or objective(self.problem, timed)[0] < objective(self.problem, self.best)[0]:
                self.best = timed


def _find(schedule: Schedule, name: OperationId) -> Operation:
    return next(op for op in schedule.operations if op.id == name)


def _sequences(listed: Schedule) -> list[tuple[str, OperationId]]:
    return [(op.machine, op.id) for op in listed.operations]


def _same_machines(timed: Schedule, listed: Schedule, problem: Problem) -> bool:
    """The simulator dispatches afresh when a list cannot be timed."""
    pinned = {pin.id for pin in problem.pins}
    return all(name in pinned for _, name in set(_sequences(timed)) - set(_sequences(listed)))
