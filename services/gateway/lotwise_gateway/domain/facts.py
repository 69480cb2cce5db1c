"""Facts: what events say, kept so that the order in which they came does not matter.

A plant's state is a function of its set of facts. Each is about one subject (the plant, a product, an order or a
machine) and has its sender's version. Its text is kept as sent, because a time with no offset means nothing until
the plant's zone is known.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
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
    ORDER = "order"
    CANCELLED = "cancelled"
    STARTED = "started"
    PROGRESSED = "progressed"
    FINISHED = "finished"
    DOWN = "down"
    UP = "up"
    PIN = "pin"


REPORTS = frozenset({Kind.STARTED, Kind.PROGRESSED, Kind.FINISHED})
FROM_THE_FLOOR = REPORTS | {Kind.DOWN, Kind.UP}
ABOUT_AN_ORDER = REPORTS | {Kind.ORDER, Kind.CANCELLED, Kind.PIN}
# A schedule that was planned without one of these must not be released as it is.
OVERTAKING = FROM_THE_FLOOR | {Kind.CANCELLED, Kind.PIN}
# Older versions still count: master data can fall back on them, and past outages took working time.
WITH_HISTORY = frozenset({Kind.PLANT, Kind.BOM, Kind.DOWN, Kind.UP})


@dataclass(frozen=True, slots=True)
class Fact:
    """`document` is JSON text. `stage` is "" unless the fact is about one operation."""

    kind: Kind
    subject: str
    stage: str
    version: int
    document: str

    @property
    def key(self) -> tuple[Kind, str, str]:
        return self.kind, self.subject, self.stage

    def record(self, shape: type[_RecordT], zone: ZoneInfo) -> _RecordT:
        return cast(_RecordT, _read(cast(type, shape), self.document, zone))


class Facts:
    """A plant's facts, by kind. Each list is in order of version."""

    def __init__(self, facts: Iterable[Fact]) -> None:
        self._by_kind: dict[Kind, list[Fact]] = defaultdict(list)
        for fact in sorted(facts, key=lambda fact: (fact.version, fact.key)):
            self._by_kind[fact.kind].append(fact)

    def of(self, kind: Kind) -> list[Fact]:
        return self._by_kind[kind]

    def newest(self, kind: Kind) -> list[Fact]:
        """The highest version about each subject and stage."""
        return list({fact.key: fact for fact in self.of(kind)}.values())


def json_text(document: object) -> str:
    """Decimals are written as text, which every reader of an amount takes, so that none is rounded."""
    return json.dumps(document, default=str, sort_keys=True, separators=(",", ":"))


@lru_cache(maxsize=8192)
def _read(shape: type, document: str, zone: ZoneInfo) -> Any:
    return read_record(shape, json.loads(document), Context(zone))
