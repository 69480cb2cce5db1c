"""Instants, which the model keeps as whole seconds since 1970 UTC, and their text form."""

from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

# ERPs write 1900-01-01 or 9999-12-31 for "no date". Times are kept a day inside those, to be valid in every zone.
_EARLIEST = round(datetime(1900, 1, 2, tzinfo=UTC).timestamp())
_LATEST = round(datetime(9999, 12, 30, tzinfo=UTC).timestamp())


def find_zone(name: str) -> ZoneInfo:
    """Look up an IANA time zone, or raise `ValueError`."""
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"{name!r} is not a time zone; use an IANA name such as Asia/Seoul") from None


def parse_instant(text: str, zone: ZoneInfo) -> int:
    """Read ISO 8601 text. With no offset it is plant time, and a date alone is 00:00 on that day.

    A repeated local time is its first occurrence, and a skipped one takes the offset from before
    the change. That is what `fold=0` means.
    """
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise ValueError(f"{text!r} is not a time; write it like 2027-01-04T08:00") from None
    if moment.year < 1900:
        raise ValueError(f"{text!r} is before the year 1900")
    instant = round((moment if moment.tzinfo else moment.replace(tzinfo=zone)).timestamp())
    return max(_EARLIEST, min(instant, _LATEST))


def format_instant(instant: int, zone: ZoneInfo) -> str:
    """Write an instant as ISO 8601 plant time, with its offset. A wait can lead past the last date that there is."""
    return datetime.fromtimestamp(instant if instant < _LATEST else _LATEST, zone).isoformat()


def local_date(instant: int, zone: ZoneInfo) -> date:
    """The plant's calendar date at an instant."""
    return datetime.fromtimestamp(instant, zone).date()


def local_instant(day: date, clock: time, zone: ZoneInfo) -> int:
    """The instant at which the plant's clocks show this date and time."""
    return round(datetime.combine(day, clock, zone).timestamp())
