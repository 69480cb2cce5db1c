"""The checker's own count of working time."""

from bisect import bisect_right
from datetime import datetime, timedelta
from itertools import pairwise

from lotwise_core.domain.instants import local_time
from lotwise_core.domain.model import Machine, Problem
from lotwise_core.domain.schedule import Operation


class Meters:
    """Working seconds per machine, found by sweeping over the moments at which something opens or closes."""

    def __init__(self, problem: Problem, until: int) -> None:
        self._problem = problem
        self.until = max(until, problem.start) + 1
        self._shifts: dict[str | None, list[tuple[int, int]]] = {None: [(problem.start, self.until)]}
        self._sweeps: dict[str, tuple[list[int], list[int], list[bool]]] = {}

    def worked(self, machine: str, start: int, end: int) -> int:
        moments, totals, working = self._sweep_of(machine)
        first, last = bisect_right(moments, start) - 1, bisect_right(moments, end) - 1
        by_start = 0 if first < 0 else totals[first] + working[first] * (start - moments[first])
        return (0 if last < 0 else totals[last] + working[last] * (end - moments[last])) - by_start

    def spans(self, operation: Operation, start: int, end: int) -> list[tuple[int, int]]:
        """The stretches of an interval in which the operation's machine works and the operation does not pause."""
        moments = self._sweep_of(operation.machine)[0]
        cuts = {start, end, *moments[bisect_right(moments, start) : bisect_right(moments, end)]}
        begun = sorted(pause.start for pause in operation.pauses if pause.start < pause.end)
        ended = sorted(pause.end for pause in operation.pauses if pause.start < pause.end)
        cuts |= {at for at in (*begun, *ended) if start < at < end}
        return [
            (opens, closes)
            for opens, closes in (pairwise(sorted(cuts)) if start < end else ())
            if self.worked(operation.machine, opens, closes)
            and bisect_right(begun, opens) == bisect_right(ended, opens)
        ]

    def busy(self, operation: Operation, start: int, end: int) -> int:
        """The length of those stretches."""
        if operation.pauses:
            return sum(closes - opens for opens, closes in self.spans(operation, start, end))
        return self.worked(operation.machine, start, end)

    def after(self, operation: Operation, start: int, seconds: int) -> int:
        """When the operation has been busy for so long since `start`. At most its end."""
        for opens, closes in self.spans(operation, start, operation.end) if seconds else ():
            if seconds <= closes - opens:
                return opens + seconds
            seconds -= closes - opens
        return operation.end if seconds else start

    def _sweep_of(self, machine: str) -> tuple[list[int], list[int], list[bool]]:
        if machine not in self._sweeps:
            self._sweeps[machine] = self._sweep(self._problem.machine_by_id[machine])
        return self._sweeps[machine]

    def _sweep(self, machine: Machine) -> tuple[list[int], list[int], list[bool]]:
        spans = [(start, end, 1, 0) for start, end in self.shifts_of(machine.calendar)]
        spans += [(span.start, span.end, 1, 0) for span in machine.overtime]
        spans += [(span.start, span.end, 0, 1) for span in machine.downtime]
        changes = sorted(
            change
            for start, end, opens, stops in spans
            if start < end
            for change in ((start, opens, stops), (end, -opens, -stops))
        )
        moments: list[int] = []
        totals: list[int] = []
        working: list[bool] = []
        open_count = stop_count = 0
        for moment, opens, stops in changes:
            totals.append(totals[-1] + working[-1] * (moment - moments[-1]) if moments else 0)
            open_count, stop_count = open_count + opens, stop_count + stops
            moments.append(moment)
            working.append(open_count > 0 and stop_count == 0)
        return moments, totals, working

    def shifts_of(self, calendar_id: str | None) -> list[tuple[int, int]]:
        if calendar_id is not None and calendar_id not in self._shifts:
            calendar, zone = self._problem.calendar_by_id[calendar_id], self._problem.zone
            closed = set(calendar.holidays)
            spans = self._shifts[calendar_id] = []
            day = local_time(self._problem.start, zone).date() - timedelta(days=2)
            while day <= local_time(self.until, zone).date():
                weekday = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")[day.weekday()]
                for shift in calendar.shifts:
                    if weekday in shift.days and day not in closed:
                        start, end = (datetime.combine(day, clock, zone) for clock in (shift.start, shift.end))
                        if shift.end <= shift.start:
                            end += timedelta(days=1)
                        spans.append((int(start.timestamp()), int(end.timestamp())))
                day += timedelta(days=1)
        return self._shifts[calendar_id]
