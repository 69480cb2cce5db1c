"""The part of a version's dispatch lists that someone asks for."""

from dataclasses import dataclass
from datetime import date

from lotwise_core.domain.dispatch_list import OVERTIME, MachineList
from lotwise_core.domain.production_days import production_day
from lotwise_core.errors import InputError
from lotwise_gateway.domain.versions import Version
from lotwise_gateway.errors import NotFoundError


@dataclass(frozen=True, slots=True)
class DayList:
    """A `shift` or `machine` of "" is all of them."""

    version: Version
    day: date
    shift: str
    machine: str
    lists: list[MachineList]


def day_list(version: Version, now: int, day: str, shift: str, machine: str) -> DayList:
    """A misspelt name is an error, since an empty list would tell the floor that there is nothing to do."""
    problem = version.content.problem
    if machine and machine not in problem.machine_by_id:
        raise NotFoundError(f"plant {version.summary.plant} has no machine {machine[:200]!r}")
    try:
        chosen = date.fromisoformat(day) if day else production_day(problem, now, machine)
    except ValueError:
        raise InputError(f"date must be like 2027-01-04, not {day[:60]!r}") from None
    shifts = {OVERTIME, *(each.name for calendar in problem.calendars for each in calendar.shifts)} - {""}
    if shift and shift not in shifts:
        raise NotFoundError(f"there is no shift {shift[:200]!r}; use {', '.join(sorted(shifts))}")
    lists = [
        each
        for each in version.content.lists
        if each.day == chosen and shift in ("", each.shift) and machine in ("", each.machine)
    ]
    return DayList(version, chosen, shift, machine, lists)
