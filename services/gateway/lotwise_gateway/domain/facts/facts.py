"""Facts: what events say, kept so that the order in which they came does not matter.

A plant's state is a function of its set of facts. Each is about one subject (the plant, a product, a material,
an order or a machine) and has its sender's version. Its text is kept as sent, because a time with no offset means
nothing until the plant's zone is known.

A planner's change is a fact too. It lies over the sender's newest version of its item and under the next, so the ERP's
numbers need know nothing of it, and taking it away uncovers what was there before.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from functools import lru_cache
from typing import Any, TypeVar, cast
from zoneinfo import ZoneInfo

from lotwise_core.domain.fields import Context
from lotwise_core.formats.records import read_record

_RecordT = TypeVar("_RecordT")


class Kind(StrEnum):
    PLANT = "plant"
    BOM = "bom"
    MATERIAL = "material"
    ORDER = "order"
    CANCELLED = "cancelled"
    HELD = "held"
    RESUMED = "resumed"
    DELIVERED = "delivered"
    STARTED = "started"
    PROGRESSED = "progressed"
    INTERRUPTED = "interrupted"
    FINISHED = "finished"
    REOPENED = "reopened"
    DOWN = "down"
    UP = "up"
    PIN = "pin"
    BOOKED = "booked"
    ADDITION = "adjustment"  # its name in the store
    AMENDMENT = "amendment"
    DEMAND = "demand"
    CLOSED = "closed"
    PURCHASE = "purchase"  # a firm one
    # The gateway's own records. See `proposals`, `replacements` and `firm_purchases`.
    PROPOSING = "proposing"
    PROPOSED = "proposed"
    LEFT = "left"
    JUDGED = "judged"
    RECEIPTS = "receipts"


REPORTS = frozenset({Kind.STARTED, Kind.PROGRESSED, Kind.INTERRUPTED, Kind.FINISHED, Kind.REOPENED})
FROM_THE_FLOOR = REPORTS | {Kind.DOWN, Kind.UP}
ABOUT_AN_ORDER = REPORTS | {Kind.ORDER, Kind.CANCELLED, Kind.HELD, Kind.RESUMED, Kind.DELIVERED, Kind.PIN, Kind.BOOKED}
# Sales lines and proposals share the orders' ids, and are put away as they are.
ABOUT_AN_ORDER |= {Kind.DEMAND, Kind.CLOSED, Kind.PROPOSED, Kind.LEFT, Kind.JUDGED}
# A schedule that was planned without one of these must not be released as it is.
OVERTAKING = FROM_THE_FLOOR | {Kind.CANCELLED, Kind.HELD, Kind.DELIVERED, Kind.MATERIAL, Kind.PIN, Kind.ADDITION}
OVERTAKING |= {Kind.CLOSED, Kind.PURCHASE}
# Older versions still count: master data can fall back on them, and past outages took working time.
WITH_HISTORY = frozenset({Kind.PLANT, Kind.BOM, Kind.DOWN, Kind.UP})

# The document of a planner's fact that takes back all before it with its key, as an unpin does.
WITHDRAWN = "null"

Key = tuple[Kind, str, int, str]


@dataclass(frozen=True, slots=True)
class Fact:
    """`document` is JSON text. `step` is "" unless the fact is about one operation.

    `noted_at` is when it came, by the plants' clock. It stands in for a time that the event leaves out.
    `edit` is the number of the planner's change that made it, and 0 for an event's.
    """

    kind: Kind
    subject: str
    step: str
    version: int
    document: str
    lot: int = 1
    noted_at: int = field(default=0, compare=False)
    edit: int = 0

    @property
    def rank(self) -> tuple[int, int]:
        """Of two facts about one item, the higher is the newer."""
        return self.version, self.edit

    @property
    def key(self) -> Key:
        return self.kind, self.subject, self.lot, self.step

    def record(self, shape: type[_RecordT], zone: ZoneInfo) -> _RecordT:
        return cast(_RecordT, _read(cast(type, shape), self.document, zone))


class Facts:
    """A plant's facts, by kind. Each list is in order of rank."""

    def __init__(self, facts: Iterable[Fact]) -> None:
        self._by_kind: dict[Kind, list[Fact]] = defaultdict(list)
        self._ranked = ranked = sorted(facts, key=lambda fact: (fact.rank, fact.key))
        withdrawn = {fact.key: fact.rank for fact in ranked if fact.document == WITHDRAWN}
        for fact in ranked:
            if not (withdrawn and fact.key in withdrawn and fact.rank <= withdrawn[fact.key]):
                self._by_kind[fact.kind].append(fact)

    def __iter__(self) -> Iterator[Fact]:
        return (fact for kind in Kind for fact in self.of(kind))

    def ever(self) -> list[Fact]:
        """With the withdrawals, and what they took back."""
        return self._ranked

    def of(self, kind: Kind) -> list[Fact]:
        return self._by_kind[kind]

    def newest(self, kind: Kind) -> list[Fact]:
        """The highest version about each subject or operation."""
        return list({fact.key: fact for fact in self.of(kind)}.values())

    def cancelled_orders(self) -> set[str]:
        """Those with no upsert that is newer than their cancellation."""
        return self._ended(Kind.ORDER, Kind.CANCELLED)

    def closed_lines(self) -> set[str]:
        return self._ended(Kind.DEMAND, Kind.CLOSED)

    def _ended(self, upsert: Kind, end: Kind) -> set[str]:
        upserts = {fact.subject: fact.rank for fact in self.of(upsert)}
        return {fact.subject for fact in self.of(end) if fact.rank >= upserts.get(fact.subject, fact.rank)}


def json_text(document: object) -> str:
    """Decimals are written as text, which every reader of an amount takes, so that none is rounded."""
    return json.dumps(document, default=str, sort_keys=True, separators=(",", ":"))


@lru_cache(maxsize=65_536)
def _read(shape: type, document: str, zone: ZoneInfo) -> Any:
    return read_record(shape, json.loads(document), Context(zone))
