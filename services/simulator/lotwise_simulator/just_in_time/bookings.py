"""People and tools: what a run has booked of them, and who or what is free for other times."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from lotwise_core.domain.calendars import Sizes, Window
from lotwise_core.domain.model import Pool
from lotwise_core.domain.usage import Usage

_TOLERANCE = 1e-9


class Profile:
    """How much of a crew, a person or a tool is free, from each instant at which that changes."""

    def __init__(self, sizes: Sizes, person: str = "") -> None:
        self.person = person
        self._times, self._free = [at for at, _ in sizes], [float(size) for _, size in sizes]

    def take(self, start: int, end: int, amount: float) -> None:
        times, free = self._times, self._free
        for at in (start, end):
            if (place := bisect_left(times, at)) == len(times) or times[place] != at:
                times.insert(place, at)
                free.insert(place, free[place - 1])
        first, stop = bisect_left(times, start), bisect_left(times, end)
        for place in range(first, stop):
            free[place] -= amount
        for place in (stop, first) if first < stop else (first,):
            if place and abs(free[place] - free[place - 1]) < _TOLERANCE:
                del times[place], free[place]

    def lacks_from(self, start: int, end: int, amount: float) -> int | None:
        """When the first shortage that touches an interval began, or None if there is none."""
        times, free, least = self._times, self._free, amount - _TOLERANCE
        for place in range(bisect_right(times, start) - 1, bisect_left(times, end)):
            if free[place] < least:
                return times[place]
        return None


class Booking(NamedTuple):
    of: Profile
    start: int
    end: int
    amount: float
    skill: str = ""


def take(bookings: Iterable[Booking], sign: int = 1) -> None:
    for each in bookings:
        each.of.take(each.start, each.end, sign * each.amount)


class Roster:
    def __init__(self, usage: Usage) -> None:
        problem, self._presence = usage.problem, usage.presence
        self.crews = {pool: Profile(sizes) for pool, sizes in usage.crew_sizes.items() if not pool.is_skill}
        self.people = {each.id: Profile([(problem.start, Decimal(1))], each.id) for each in problem.people}
        self.tools = {each.id: Profile([(problem.start, Decimal(each.count))]) for each in problem.tools}
        self._skilled = {
            pool: sorted(problem.skilled(pool.name), key=lambda name: len(problem.person_by_id[name].skills))
            for pool in problem.pools
            if pool.is_skill
        }
        self._shifts: dict[tuple[Pool, int], dict[str, int]] = {}
        changes = {at for presence in set(self._presence.values()) for window in presence.windows for at in window}
        self._changes = sorted(changes)

    def man(
        self, needs: Mapping[Pool, Decimal], spans: Sequence[Window], team: Sequence[str], regulars: Collection[str]
    ) -> list[Booking] | int:
        """The bookings for some work; or else a time by which it would have to end, to avoid what stands in its way.

        A replan asks first those who have worked on it so far, or are in its `team`. So if one of them is there,
        nobody else will do, and the next plan can be the same. Otherwise the `regulars` are only preferred.
        """
        found: list[Booking] = []
        for pool, count in needs.items():
            if not pool.is_skill:
                for start, end in spans:
                    if (lacks := self.crews[pool].lacks_from(start, end, float(count))) is not None:
                        return lacks
                    found.append(Booking(self.crews[pool], start, end, float(count)))
                continue
            for _ in range(ceil(count)):
                asked, others = list(team), tuple(found)
                for start, end in spans:
                    while start < end:
                        turn = self._turn(pool, (start, end), min(1, float(count)), (asked, regulars), others)
                        if isinstance(turn, int):
                            return turn
                        found.append(turn)
                        asked.append(turn.of.person)
                        start = turn.end
        return found

    def _turn(
        self,
        pool: Pool,
        span: Window,
        share: float,
        known: tuple[list[str], Collection[str]],
        others: Sequence[Booking],
    ) -> Booking | int:
        """Someone for the span's start, until it ends or they leave."""
        (start, end), (asked, regulars), there, latest = span, known, self._there(pool, span[0]), 0
        if others:
            busy = {each.of.person for each in others if each.start < end and start < each.end}
            there = {name: leaves for name, leaves in there.items() if name not in busy}
        anyone = sorted(there, key=lambda name: name not in regulars) if regulars else there
        for name in [name for name in (*asked[-1:], *asked) if name in there][:1] or anyone:
            until = min(end, there[name])
            if (lacks := self.people[name].lacks_from(start, until, share)) is None:
                return Booking(self.people[name], start, until, share, pool.name)
            latest = max(latest, lacks)
        return latest or start

    def _there(self, pool: Pool, at: int) -> dict[str, int]:
        """Those with a skill who are there at an instant, the least versatile first, each with when they leave."""
        if (there := self._shifts.get(key := (pool, bisect_right(self._changes, at)))) is None:
            leaving = ((name, self._presence[name].closes_after(at)) for name in self._skilled[pool])
            there = self._shifts[key] = {name: leaves for name, leaves in leaving if leaves is not None}
        return there
