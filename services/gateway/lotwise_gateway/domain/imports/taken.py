"""What a plant's own tables knew when they were taken. What the plant has learned since, they may not take back."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import chain

from lotwise_gateway.domain.facts.facts import Fact, Facts, Kind
from lotwise_gateway.domain.imports.holdings import Holdings
from lotwise_tables.interpretation import Beside


@dataclass(frozen=True, slots=True)
class Since:
    """What only the journal knows of the time since a workbook was taken.

    `loads` are the edits that were this workbook. A planner may well load it several times, each with more changes.
    The facts that are `undone` stood then, and the edits that are `redone` did not.
    """

    loads: Collection[int] = ()
    undone: Collection[Fact] = ()
    redone: Collection[int] = ()


@dataclass(frozen=True, slots=True)
class Taken:
    """Tables that are `edited` on the board have nothing of the floor. They are of now, and have no time `at`."""

    beside: Beside
    at: int | None
    is_edited: bool
    has_work: bool
    keeps_others: bool
    since: Since

    def had(self, fact: Fact) -> bool:
        return self.at is None or (fact.noted_at <= self.at and fact.edit not in self.since.redone)

    def knows(self, fact: Fact) -> bool:
        """Whether the tables may take a fact back."""
        return self.had(fact) or fact.edit in self.since.loads

    def known(self, held: Holdings) -> Facts:
        """The plant's facts as the tables know them."""
        return Facts({*filter(self.knows, _ever(held)), *self.since.undone})

    def newer(self, held: Holdings, *kinds: Kind) -> list[Fact]:
        """The facts of these kinds that have since come, been withdrawn or been undone."""
        ranked = sorted((fact for fact in _ever(held) if fact.kind in kinds), key=lambda fact: fact.rank)
        newest = {fact.key: fact for fact in ranked}
        undone = (fact for fact in self.since.undone if fact.kind in kinds)
        return [*(fact for fact in newest.values() if not self.knows(fact)), *undone]

    def changed(self, held: Holdings, *kinds: Kind) -> set[str]:
        return {fact.subject for fact in self.newer(held, *kinds)}


def _ever(held: Holdings) -> Iterator[Fact]:
    """With the withdrawals. Most facts come twice."""
    return chain(held.facts, held.in_use.ever())
