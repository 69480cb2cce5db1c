"""Turn JSON values into records and back, and word pydantic's findings for the person who wrote the file."""

import dataclasses
from collections.abc import Callable
from difflib import get_close_matches
from functools import cache
from typing import Any, TypeVar, get_args, get_type_hints

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from lotwise_core import limits
from lotwise_core.domain.fields import Context
from lotwise_core.domain.model import Setup
from lotwise_core.errors import InputError
from lotwise_core.formats.validators import validate

_RecordT = TypeVar("_RecordT")

_SINGULAR = {
    "calendars": "calendar",
    "components": "component",
    "crews": "crew",
    "days": "day",
    "finished_stages": "finished stage",
    "holidays": "holiday",
    "machines": "machine",
    "materials": "material",
    "needs": "need",
    "operations": "operation",
    "options": "option",
    "orders": "order",
    "overtime_offers": "overtime offer",
    "pauses": "pause",
    "pins": "pin",
    "products": "product",
    "receipts": "receipt",
    "route": "step",
    "setups": "setup",
    "shifts": "shift",
    "stages": "stage",
    "tools": "tool",
}
_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)
_ALIASES: dict[tuple[type, str], str] = {(Setup, "before"): "from", (Setup, "after"): "to"}
_CAUSES = {
    "missing": "is missing",
    "tuple_type": "must be a list",
    "dict_type": "must be an object",
    "dataclass_type": "must be an object",
}


def read_record(kind: type[_RecordT], document: object, context: Context) -> _RecordT:
    """Build a record, or raise `InputError` with every field that is wrong."""
    try:
        record: _RecordT = validate(kind, document, context)
    except ValidationError as error:
        found = error.errors(include_url=False)
        faults = [_describe(kind, document, each) for each in found[: limits.FAULTS]]
        if len(found) > limits.FAULTS:
            faults.append(f"has more faults; reading stops at the limit of {limits.FAULTS:,}")
        raise InputError(faults) from None
    return record


def write_record(record: object, context: Context) -> dict[str, Any]:
    """The JSON value of a record, less the fields that have their defaults."""
    document: dict[str, Any] = _adapter(type(record)).dump_python(
        record, mode="json", by_alias=True, exclude_defaults=True, context=context
    )
    return document


def label(collection: str, index: int, item: object) -> str:
    """Name an item of a list by its id, or else by its place."""
    noun = _SINGULAR.get(collection, collection)
    for key in ("id", "order", "step", "stage", "machine", "name", "crew", "material"):
        if isinstance(item, dict) and isinstance(name := item.get(key), str) and name.strip():
            return f"{noun} {name if name.isprintable() and len(name) <= 60 else repr(name[:60])}"
    return f"{noun} number {index + 1}"


def _describe(kind: type | None, node: Any, error: ErrorDetails) -> str:
    path: list[str] = []
    owner = kind
    for key in error["loc"]:
        if isinstance(key, int) and isinstance(node, list | tuple):
            node = node[key]
            path.append(label(path.pop() if path else "item", key, node))
        elif key != "[key]":
            node = node.get(key) if isinstance(node, dict) else None
            path.append(str(key) if str(key).isprintable() else repr(key))
            owner, kind = kind, _record_in(_field_types(kind).get(str(key)))
    if error["type"] == "unexpected_keyword_argument":
        known = [_ALIASES.get((owner or object, name), name) for name in _field_types(owner)]
        close = get_close_matches(path[-1].lower(), known, n=1, cutoff=0.65)
        cause = "is not a known field; " + (f"did you mean {close[0]}?" if close else f"use {', '.join(known)}")
    elif error["type"] == "literal_error":
        cause = f"must be one of {error['ctx']['expected']}, not {error['input']!r:.60}"
    else:
        cause = _CAUSES.get(error["type"], error["msg"].removeprefix("Value error, "))
    *item, last = path or ["the document"]
    return f"{', '.join(item)}: {last} {cause}" if item else f"{last} {cause}"


@cache
def _field_types(kind: type | None) -> dict[str, Any]:
    return get_type_hints(kind) if kind else {}


def _record_in(hint: Any) -> type | None:
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return hint
    return next(filter(None, map(_record_in, get_args(hint))), None)
