"""A relaxed shop as plain data: few of the setups, and times in seconds from the problem's start."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

Windows = tuple[tuple[int, int], ...]


class Pool(NamedTuple):
    """`size` machines that work the same hours, and that no lot can tell apart.

    One with a `parent` has no machines of its own. It stands for those of that pool which have had a certain family.
    """

    windows: Windows
    size: int
    parent: int | None = None


class Turn(IntEnum):
    """What a lot's machine has had before it. `ANY` leaves that open."""

    ANY = 0
    NOTHING = 1
    OTHER_FAMILIES = 2
    ITS_FAMILY = 3


class PoolChoice(NamedTuple):
    """A visit done here keeps `share` of a machine of `pool` for `seconds` of working time, and ends no sooner than
    given. Its first pieces are done after `lead` of those seconds, again no sooner than given, and then `wait`.
    """

    pool: int
    seconds: int
    earliest_end: int
    lead: int
    earliest_handover: int
    wait: int
    share: float
    turn: Turn = Turn.ANY
    family_pool: int = 0

    @property
    def hands_over_at_end(self) -> bool:
        return (self.lead, self.earliest_handover, self.wait) == (self.seconds, self.earliest_end, 0)


class RelaxedLot(NamedTuple):
    """`weight` is the cost of a second late. Its order ends no sooner than `order_end`."""

    weight: float
    due: int
    release: int
    order_end: int
    visits: tuple[tuple[PoolChoice, ...], ...]


@dataclass(frozen=True)
class Relaxation:
    """Some lots, and the machines. A quick schedule of these lots ends at `end` and costs `upper`, which the
    bound is not expected to pass. With no lot in another's way they would cost `lower`.
    """

    lots: tuple[RelaxedLot, ...]
    pools: tuple[Pool, ...]
    end: int
    lower: float
    upper: float
