"""Bytes from outside to a message, within a limit on memory."""

from contextlib import suppress
from typing import Any, TypeVar

from google.protobuf.message import DecodeError, Message

from lotwise_core import limits
from lotwise_core.errors import InputError, LimitError

_MessageT = TypeVar("_MessageT", bound=Message)
_DELIMITED, _VARINT = 2, 0
_FIXED_BYTES = {1: 8, 5: 4}


def parse(kind: type[_MessageT], data: bytes) -> _MessageT:
    """Raises `InputError`, and `LimitError` if its lists have more than `limits.LIST_ITEMS` items in all."""
    if len(data) > 2 * limits.LIST_ITEMS:
        with suppress(IndexError, RecursionError):  # It is malformed there, and the parser will get no further.
            _count_items(kind.DESCRIPTOR, data, 0, len(data), 0)
    try:
        return kind.FromString(data)
    except DecodeError:
        raise InputError(f"is not a {kind.DESCRIPTOR.full_name} message") from None


def _count_items(descriptor: Any, data: bytes, position: int, end: int, count: int) -> int:
    fields = descriptor.fields_by_number
    while position < end:
        tag, position = _varint(data, position)
        if tag & 7 == _VARINT:
            _, position = _varint(data, position)
        elif tag & 7 != _DELIMITED:
            position += _FIXED_BYTES.get(tag & 7, 0)
        else:
            size, position = _varint(data, position)
            if field := fields.get(tag >> 3):
                count += field.is_repeated
                if count > limits.LIST_ITEMS:
                    raise LimitError(f"has more than the limit of {limits.LIST_ITEMS:,} items in its lists")
                if size and field.message_type:
                    count = _count_items(field.message_type, data, position, min(position + size, end), count)
            position += size
    return count


def _varint(data: bytes, position: int) -> tuple[int, int]:
    value = 0
    for shift in range(0, 70, 7):
        byte = data[position]
        value |= (byte & 0x7F) << shift
        position += 1
        if byte < 0x80:
            return value, position
    raise IndexError("a number is longer than ten bytes")
