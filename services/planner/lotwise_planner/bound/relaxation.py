"""A relaxed shop as plain data: no setups but the unavoidable ones, and times in seconds from the problem's start."""

from dataclasses import dataclass
from typing import NamedTuple

Windows = tuple[tuple[int, int], ...]


class Pool(NamedTuple):
    """`size` machines that work the same hours, and that no lot can tell apart."""

    windows: Windows
    size: int


class PoolChoice(NamedTuple):
    """A visit done here keeps a machine of `pool` for `seconds` of working time, and ends no sooner than given."""

    pool: int
    seconds: int
    earliest_end: int


class RelaxedLot(NamedTuple):
    """`weight` is the cost of a second late."""

    weight: float
    due: int
    release: int
    visits: tuple[tuple[PoolChoice, ...], ...]


@dataclass(frozen=True)
class Relaxation:
    """Some lots, and the machines. A quick schedule of these lots ends at `end` and costs `ceiling`, which the
    bound is not expected to pass. With no lot in another's way they would cost `floor`.
    """

    lots: tuple[RelaxedLot, ...]
    pools: tuple[Pool, ...]
    end: int
    floor: float
    ceiling: float
