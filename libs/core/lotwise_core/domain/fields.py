"""The kinds of value in a problem or schedule file, each with its way in and out of JSON.

Pydantic passes a `Context` to these functions, since the meaning of a time depends on the plant's zone.
"""

import re
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal, InvalidOperation
from typing import Annotated, Literal, get_args
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator, ConfigDict, PlainSerializer, SerializationInfo, ValidationInfo

from lotwise_core import limits
from lotwise_core.domain.instants import find_zone, format_instant, is_no_date, parse_instant

_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))?")
# Control characters and lone surrogates cannot be written to XML, a workbook or a database.
_UNWRITABLE = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_LARGEST = Decimal(10) ** 12
_MOST_DECIMALS = 40


@dataclass(frozen=True)
class Context:
    zone: ZoneInfo
    decimals_as_text: bool = False


class Record:
    """Base of the dataclasses that files hold: a field that is not known is an error."""

    __slots__ = ()
    __pydantic_config__ = ConfigDict(extra="forbid")


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"must be text in quotes, not {_shown(value)}")
    if len(value) > limits.NAME_LENGTH:
        raise ValueError(f"is longer than {limits.NAME_LENGTH} characters")
    if _UNWRITABLE.search(value):
        raise ValueError(f"{value!r} has a control character")
    return value


def _name(value: object) -> str:
    # Nearly all names are so, and a large file has millions.
    if type(value) is str and len(value) <= limits.NAME_LENGTH and value.isprintable() and value.strip():
        return value
    if not (text := _text(value)).strip():
        raise ValueError("must not be empty")
    return text


def _number(value: object) -> Decimal:
    if type(value) is int and abs(value) <= _LARGEST:
        return Decimal(value)
    try:
        if isinstance(value, bool) or not isinstance(value, int | float | str | Decimal):
            raise InvalidOperation
        number = value if type(value) is Decimal else Decimal(str(value))
        if not number.is_finite():
            raise InvalidOperation
    except InvalidOperation:
        raise ValueError(f"must be a number, not {_shown(value)}") from None
    if number.copy_abs() > _LARGEST:
        raise ValueError(f"must be at most 10^12, but is {_shown(number)}")
    if -int(number.as_tuple().exponent) > _MOST_DECIMALS:
        raise ValueError(f"has more than {_MOST_DECIMALS} decimal places")
    return number


def _amount(value: object) -> Decimal:
    if (number := _number(value)) < 0:
        raise ValueError(f"must not be negative, but is {_shown(number)}")
    return number


def _positive(value: object) -> Decimal:
    if (number := _amount(value)) == 0:
        raise ValueError("must be more than 0")
    return number


def _count(value: object) -> int:
    if (number := _amount(value)) != int(number) or number > limits.COUNT:
        raise ValueError(f"must be a whole number of at most {limits.COUNT:,}, but is {_shown(number)}")
    return int(number)


def _write_amount(value: Decimal, info: SerializationInfo) -> int | float | str:
    context: Context | None = info.context
    if context and context.decimals_as_text:
        return f"{value:f}"
    if value == int(value):
        return int(value)
    return float(value) if Decimal(repr(float(value))) == value else f"{value:f}"


def _seconds(value: object) -> int:
    number = _amount(value)
    if number != int(number):
        raise ValueError(f"must be whole seconds, but is {number}")
    if number > limits.HORIZON_SECONDS:
        raise ValueError(f"must be at most {limits.HORIZON_SECONDS} seconds, but is {number}")
    return int(number)


def _instant(value: object, info: ValidationInfo) -> int:
    if not isinstance(value, str):
        raise ValueError(f'must be a time like "2027-01-04T08:00", not {_shown(value)}')
    assert info.context is not None
    return parse_instant(_text(value), info.context.zone)


def _write_instant(value: int, info: SerializationInfo) -> str:
    assert info.context is not None
    return format_instant(value, info.context.zone)


def _clock(value: object) -> time:
    match = _CLOCK.fullmatch(value) if isinstance(value, str) else None
    if match:
        hour, minute, second = (int(part or 0) for part in match.groups())
        if hour < 24 or (hour, minute, second) == (24, 0, 0):
            return time(hour % 24, minute, second)
    raise ValueError(f'must be a time of day from "00:00" to "24:00", not {_shown(value)}')


def _day(value: object) -> date:
    try:
        return date.fromisoformat(_text(value))
    except ValueError:
        raise ValueError(f'must be a date like "2027-01-06", not {_shown(value)}') from None


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {_shown(value)}")
    return value


def _zone_name(name: str) -> str:
    find_zone(name)
    return name


def _shown(value: object) -> str:
    text = "null" if value is None else str(value) if isinstance(value, Decimal) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


Text = Annotated[str, BeforeValidator(_text)]
Name = Annotated[str, BeforeValidator(_name)]
ZoneName = Annotated[Name, AfterValidator(_zone_name)]
Flag = Annotated[bool, BeforeValidator(_flag)]
Amount = Annotated[Decimal, BeforeValidator(_amount), PlainSerializer(_write_amount)]
Positive = Annotated[Decimal, BeforeValidator(_positive), PlainSerializer(_write_amount)]
Signed = Annotated[Decimal, BeforeValidator(_number), PlainSerializer(_write_amount)]
Count = Annotated[int, BeforeValidator(_count)]
LotNumber = Annotated[int, BeforeValidator(lambda value: _count(_positive(value)))]
Weight = Annotated[float, BeforeValidator(lambda value: float(_amount(value)))]
Seconds = Annotated[int, BeforeValidator(_seconds)]
Instant = Annotated[int, BeforeValidator(_instant), PlainSerializer(_write_instant)]
OptionalInstant = Annotated[Instant | None, BeforeValidator(lambda value: None if is_no_date(value) else value)]
Clock = Annotated[time, BeforeValidator(_clock), PlainSerializer(lambda clock: clock.isoformat().removesuffix(":00"))]
Day = Annotated[date, BeforeValidator(_day)]
FirstDay = Annotated[date, BeforeValidator(lambda value: date.min if is_no_date(value) else _day(value))]
LastDay = Annotated[date, BeforeValidator(lambda value: date.max if is_no_date(value) else _day(value))]
Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
