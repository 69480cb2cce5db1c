"""Check that a problem's items refer to each other soundly.

This reads the JSON value, not the model, so that a bad field does not hide a bad reference.
Whatever has the wrong type is passed over: the field checks report it.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from difflib import get_close_matches
from itertools import islice
from typing import Any
from zoneinfo import ZoneInfo

from lotwise_core import limits
from lotwise_core.domain.instants import parse_instant
from lotwise_core.domain.model import DEFAULT_WEIGHTS
from lotwise_core.formats.records import label

_Item = dict[str, Any]
_MOST_NAMES_TO_GUESS_FROM = 300


def broken_references(document: _Item, zone: ZoneInfo) -> Iterator[str]:
    return islice(_broken_references(document, zone), limits.FAULTS)


def _broken_references(document: _Item, zone: ZoneInfo) -> Iterator[str]:
    stages = _items(document, "stages")
    machines = [(f"{where}, {name}", item) for where, stage in stages for name, item in _items(stage, "machines")]
    ids: dict[str, set[str]] = {}
    for collection in ("calendars", "stages", "products", "orders", "crews", "tools", "materials", "overtime_offers"):
        ids[collection] = set(names := _values(_items(document, collection), "id"))
        yield from _repeats(collection[:-1].replace("_", " "), names)
    yield from _repeats("machine", _values(machines, "id"))

    calendars = ids["calendars"]
    for where, crew in _items(document, "crews"):
        yield from _backward_spans(where, _items(crew, "staffing"), zone)
        for _, entry in _items(crew, "staffing"):
            yield from _unknown(where, entry, "calendar", calendars, "is not in calendars")
    yield from _backward_spans("", _items(document, "overtime_offers"), zone)
    machine_ids = set(_values(machines, "id"))
    for where, offer in _items(document, "overtime_offers"):
        yield from _unknown(where, offer, "machine", machine_ids, "is in no stage")
    for where, machine in machines:
        yield from _unknown(where, machine, "calendar", calendars, "is not in calendars")
        yield from _backward_spans(where, _items(machine, "downtime") + _items(machine, "overtime"), zone)
        yield from _unknown_resources(where, machine, ids)
    for where, owner in stages + machines:
        yield from _conflicting_setups(where, owner)

    machines_of = {
        stage["id"]: set(_values(_items(stage, "machines"), "id"))
        for _, stage in stages
        if isinstance(stage.get("id"), str)
    }
    for where, product in _items(document, "products"):
        steps = _items(product, "route")
        yield from _broken_route(where, product, steps, machines_of)
        for name, step in steps:
            if "tool" in step or "needs" in step or "components" in step:
                yield from _unknown_resources(f"{where}, {name}", step, ids)

    products, orders = ids["products"], ids["orders"]
    weights = document.get("priority_weights")
    priorities = {*DEFAULT_WEIGHTS, *(weights if isinstance(weights, dict) else ())}
    for where, order in _items(document, "orders"):
        for other in order["after"] if isinstance(order.get("after"), list | tuple) else ():
            yield from _unknown(
                where, {"after": other}, "after", orders, "is not in orders; leave it out if it has ended"
            )
        yield from _unknown(where, order, "product", products, "is not in products")
        yield from _unknown(where, order, "priority", priorities, "is not in priority_weights, nor OEM or AS")


def _items(owner: _Item, collection: str) -> list[tuple[str, _Item]]:
    items = owner.get(collection)
    if not isinstance(items, list | tuple):
        return []
    return [
        (label(collection, index, item), item) for index, item in enumerate(items) if item and isinstance(item, dict)
    ]


def _values(items: Iterable[tuple[str, _Item]], field: str) -> list[str]:
    return [item[field] for _, item in items if isinstance(item.get(field), str)]


def _repeats(noun: str, names: Iterable[str]) -> Iterator[str]:
    return (f"{noun} {name}: is listed {count} times" for name, count in Counter(names).items() if count > 1)


def _unknown(where: str, item: _Item, field: str, known: Collection[str], cause: str) -> Iterator[str]:
    name = item.get(field)
    if isinstance(name, str) and name and name not in known:
        by_case = {str(each).lower(): each for each in known} if len(known) <= _MOST_NAMES_TO_GUESS_FROM else {}
        close = get_close_matches(name[:60].lower(), by_case, n=1, cutoff=0.95)
        yield f"{where}: {field} {name[:200]!r} {cause}" + (f"; did you mean {by_case[close[0]]}?" if close else "")


def _unknown_resources(where: str, owner: _Item, ids: dict[str, set[str]]) -> Iterator[str]:
    yield from _unknown(where, owner, "tool", ids["tools"], "is not in tools")
    for _, need in _items(owner, "needs"):
        yield from _unknown(where, need, "crew", ids["crews"], "is not in crews")
    for _, component in _items(owner, "components"):
        yield from _unknown(where, component, "material", ids["materials"], "is not in materials")


def _backward_spans(where: str, spans: list[tuple[str, _Item]], zone: ZoneInfo) -> Iterator[str]:
    for name, span in spans:
        try:
            if parse_instant(span["end"], zone) < parse_instant(span["start"], zone):
                yield f"{where}, {name}: ends at {span['end']}, before its start at {span['start']}".removeprefix(", ")
        except (KeyError, AttributeError, ValueError):
            continue


def _conflicting_setups(where: str, owner: _Item) -> Iterator[str]:
    seen: dict[tuple[str, str], object] = {}
    rows = owner.get("setups")
    for row in rows if isinstance(rows, list | tuple) else ():
        if isinstance(row, dict):
            pair, seconds = (str(row.get("from", "")), str(row.get("to"))), row.get("seconds", 0)
            if (first := seen.setdefault(pair, seconds)) != seconds:
                yield f"{where}: the setup from {pair[0]!r} to {pair[1]!r} is given as both {first} and {seconds} s"


def _broken_route(
    where: str, product: _Item, steps: list[tuple[str, _Item]], machines_of: dict[str, set[str]]
) -> Iterator[str]:
    if product.get("route") in ([], ()):
        yield f"{where}: route has no steps"
    names = [name for _, step in steps if isinstance(name := step.get("id") or step.get("stage"), str)]
    yield from (f"{fault}; give each step an id of its own" for fault in _repeats(f"{where}, step", names))
    for name, step in steps:
        if _has_sound_options(step, machines_of):
            continue
        yield from _unknown(where, step, "stage", machines_of, "is not in stages")
        if step.get("options") in ([], ()):
            yield f"{where}, {name}: options names no machine"
        options = _items(step, "options")
        yield from _repeats(f"{where}, {name}, option", _values(options, "machine"))
        if isinstance(stage := step.get("stage"), str) and stage in machines_of:
            for _, option in options:
                yield from _unknown(f"{where}, {name}", option, "machine", machines_of[stage], "is not in that stage")


def _has_sound_options(step: _Item, machines_of: dict[str, set[str]]) -> bool:
    """Much quicker than naming every option in case it has a fault."""
    try:
        machines = {option["machine"] for option in step["options"]}
        return 0 < len(machines) == len(step["options"]) and machines <= machines_of[step["stage"]]
    except (KeyError, TypeError):
        return False
