"""Pydantic's validation of a record, with a limit on the faults that it gathers.

Pydantic goes on after every fault, and a file of a million bad items would take gigabytes to describe.
"""

from contextvars import ContextVar
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import SchemaValidator, core_schema

from lotwise_core import limits

_faults: ContextVar[int] = ContextVar("faults")


def validate(kind: type, document: object, context: object) -> Any:
    """Raises `ValidationError`. Items of lists that come after `limits.FAULTS` faults are not looked at."""
    _faults.set(0)
    return _validator(kind).validate_python(document, context=context)


@cache
def _validator(kind: type) -> SchemaValidator:
    return SchemaValidator(_with_counted_items(TypeAdapter(kind).core_schema))


def _with_counted_items(schema: Any) -> Any:
    if isinstance(schema, list):
        return [_with_counted_items(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    copy = {name: part if name == "default" else _with_counted_items(part) for name, part in schema.items()}
    if copy.get("type") == "tuple":
        copy["items_schema"] = [core_schema.no_info_wrap_validator_function(_item, s) for s in copy["items_schema"]]
    elif copy.get("type") == "dict":
        for part in ("keys_schema", "values_schema"):
            copy[part] = core_schema.no_info_wrap_validator_function(_item, copy[part])
    return copy


def _item(value: object, check: core_schema.ValidatorFunctionWrapHandler) -> object:
    before = _faults.get()
    if before > limits.FAULTS:
        return value  # Unchecked, but it goes nowhere: the whole has already failed.
    try:
        return check(value)
    except ValidationError as error:
        _faults.set(before + error.error_count())
        raise
