"""JSON as people save it, read without rounding or dropping anything."""

import json
import re
from collections import Counter
from decimal import Decimal
from itertools import accumulate
from typing import Any

from lotwise_core import limits
from lotwise_core.errors import InputError, LimitError

_ESCAPE = re.compile(r"\\.", re.DOTALL)
_STRING = re.compile(r'"[^"]*"')
_NOT_BRACKET = re.compile(r"[^\[\]{}]+")


def parse_json(data: bytes) -> Any:
    """Parse UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Fractions come back as `Decimal`."""
    if len(data) > limits.FILE_BYTES:
        raise LimitError(f"is larger than the limit of {limits.FILE_BYTES // 2**20} MB")
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: is not UTF-8 or UTF-16 text; save it as UTF-8") from None
    if not text.strip():
        raise InputError("is empty")
    brackets = _NOT_BRACKET.sub("", _STRING.sub("", _ESCAPE.sub("", text)))
    if any(depth > limits.NESTING for depth in accumulate(1 if mark in "[{" else -1 for mark in brackets)):
        raise LimitError(f"is nested deeper than the limit of {limits.NESTING} levels")
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: is not valid JSON ({error.msg})") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError("has a number with too many digits") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        where = f"item {fields['id']!r}" if isinstance(fields.get("id"), str) else "an object"
        raise InputError(f"{where} has the field {name!r} twice")
    return fields
