"""The part of a version's dispatch lists that someone asks for."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from lotwise_core.domain.changeovers import Changeover
from lotwise_core.domain.dispatch_list import OVERTIME, Downtime, MachineList, stated_downtime
from lotwise_core.domain.model import Problem
from lotwise_core.domain.production_days import day_span, production_day, shift_entries
from lotwise_core.errors import InputError
from lotwise_core.messages import Language, Message
from lotwise_gateway.domain.releases.live import Live
from lotwise_gateway.domain.releases.versions import Version
from lotwise_gateway.errors import NotFoundError

_DAY = timedelta(days=1)
# The days around a date are worked out too.
_MARGIN = 7 * _DAY


@dataclass(frozen=True, slots=True)
class DayList:
    """A `shift`, `machine` or `person` of "" is all of them. With `live`, the lists know what the floor has reported.

    `downtime` is that of the day or the shift, also on machines that have no work. Only a workbook has a `language`.
    """

    version: Version
    day: date
    shift: str
    machine: str
    person: str
    lists: list[MachineList]
    live: Live | None
    downtime: list[Downtime]
    language: Language = "en"

    @property
    def filters(self) -> dict[str, str]:
        asked = {"shift": self.shift, "machine": self.machine, "person": self.person}
        return {name: value for name, value in asked.items() if value}

    def changeovers(self) -> list[Changeover]:
        return [
            each
            for each in self.version.content.changeovers
            if each.day == self.day and self.shift in ("", *each.shifts) and self.machine in ("", each.machine)
            if self.person in ("", *(one.person for one in each.assignments))
            if self.live is None or self.live.is_still_to_set_up(each)
        ]


def day_list(version: Version, now: int, day: str, shift: str, machine: str, person: str, live: Live | None) -> DayList:
    """A misspelt name is an error, since an empty list would tell the floor that there is nothing to do."""
    problem = version.content.problem
    if machine and machine not in problem.machine_by_id:
        raise NotFoundError(Message("lists.unknown_machine", plant=version.summary.plant, machine=machine[:200]))
    if person and person not in problem.person_by_id:
        raise NotFoundError(Message("lists.unknown_person", plant=version.summary.plant, person=person[:200]))
    chosen = chosen_day(problem, now, day, shift, machine)
    lists = [
        live.as_reported(each) if live else each
        for each in version.content.lists + (version.content.lists_by_shift if shift else [])
        if each.day == chosen and shift in ("", each.shift) and machine in ("", each.machine)
    ]
    if person:
        lists = [_of_one(each, person) for each in lists]
    lists = [each for each in lists if each.jobs]
    machines = {each.machine for each in lists} if person else {machine} if machine else problem.machine_by_id
    spans = [*hours_of(problem, chosen, shift), *((each.start, each.end) for each in lists)]
    known = live.present.downtime if live else stated_downtime(problem)
    downtime = [each for each in known if each.machine in machines and any(each.overlaps(*span) for span in spans)]
    return DayList(version, chosen, shift, machine, person, lists, live, downtime)


def chosen_day(problem: Problem, now: int, day: str, shift: str, machine: str) -> date:
    """Raises for a date that cannot be read, or a shift that the plant does not have."""
    try:
        chosen = date.fromisoformat(day) if day else production_day(problem, now, machine)
    except ValueError:
        raise InputError(Message("lists.bad_date", date=day[:60])) from None
    if not date.min + _MARGIN < chosen < date.max - _MARGIN:
        raise InputError(Message("lists.bad_date", date=day))
    if shift and shift not in (shifts := shift_names(problem)):
        raise NotFoundError(Message("lists.unknown_shift", shift=shift[:200], shifts=shifts))
    return chosen


def shift_names(problem: Problem) -> list[str]:
    return sorted({OVERTIME, *(each.name for calendar in problem.calendars for each in calendar.shifts)} - {""})


def hours_of(problem: Problem, day: date, shift: str) -> list[tuple[int, int]]:
    """Those of a named shift in any calendar, or else of the whole production day."""
    if shift in ("", OVERTIME):
        return [day_span(problem, day)]
    entries = (entry for calendar in problem.calendars for entry in shift_entries(problem, calendar, day, day + _DAY))
    return [(entry.start, entry.end) for entry in entries if (entry.day, entry.name) == (day, shift)]


def _of_one(listed: MachineList, person: str) -> MachineList:
    """The jobs keep their places in the machine's sequence."""
    return replace(listed, jobs=tuple(job for job in listed.jobs if any(a.person == person for a in job.assignments)))
