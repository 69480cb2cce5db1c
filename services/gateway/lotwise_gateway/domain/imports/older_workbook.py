"""A plant's workbook, brought up to date with the master data that have changed since it was taken.

Only what the planner has changed in it is new. Where the plant has changed the same value, the plant's stays.
"""

from collections.abc import Callable, Collection
from typing import Any

from lotwise_core.formats.comparison import PLANT_FIELDS
from lotwise_core.formats.problem_file import write_problem
from lotwise_core.messages import Message
from lotwise_gateway.domain.edits.values import as_planned
from lotwise_gateway.domain.facts.facts import WITHDRAWN, Fact, Facts, Kind
from lotwise_gateway.domain.facts.master_data import master_data
from lotwise_gateway.domain.facts.merging import Clash, merged
from lotwise_gateway.domain.imports.taken import Taken
from lotwise_tables.faults import listed

_Item = dict[str, Any]
_FIELDS = (*PLANT_FIELDS, "products")
_KINDS = (Kind.PLANT, Kind.BOM, Kind.AMENDMENT, Kind.ADDITION)


def brought_up_to_date(document: _Item, facts: Facts, taken: Taken, taken_at: int, now: int) -> tuple[_Item, list[str]]:
    """Also gives notes."""

    def shown(day: int, counts: Callable[[Fact], bool], undone: Collection[Fact] = ()) -> _Item | None:
        known = Facts({fact for fact in (*filter(counts, facts.ever()), *undone) if fact.kind in _KINDS})
        return _master_part(write_problem(as_planned(master, known, day))) if (master := master_data(known)) else None

    def up_to(at: int, edit: int) -> _Item | None:
        return shown(taken_at, lambda fact: fact.edit <= edit if fact.edit else fact.noted_at <= at)

    base = shown(taken_at, taken.had, taken.since.undone)
    for edit, at in sorted({(fact.edit, fact.noted_at) for fact in facts.ever() if fact.edit in taken.since.loads}):
        if at > taken_at:
            base = merged(up_to(at, edit - 1), up_to(at, edit), base)
    # Later additions are facts of their own, which no workbook that lacks them can end.
    present = shown(now, lambda fact: fact.kind is not Kind.ADDITION or taken.had(fact) or fact.document == WITHDRAWN)
    assert present is not None
    own, rest = _master_part(document), {name: value for name, value in document.items() if name not in _FIELDS}
    if base is None:
        return rest | present, [] if own == present else [Message("grids.newer_master_data")]
    # With no version of that time, what differs in a product may be the planner's change or the plant's.
    then, today = ({each["id"]: each for each in side["products"]} for side in (base, present))
    unknown = [each for each in own["products"] if each["id"] in today and each["id"] not in then]
    clashes: list[Clash] = []
    both = merged(base | {"products": [*then.values(), *unknown]}, own, present, clashes)
    names = [each["id"] for each in unknown if each != today[each["id"]]]
    names += [" / ".join(part.row or part.field for part in clash.path) for clash in clashes]
    return rest | {"products": []} | both, [Message("grids.newer_work", names=listed(names))] if names else []


def _master_part(document: _Item) -> _Item:
    return {name: document[name] for name in _FIELDS if name in document}
