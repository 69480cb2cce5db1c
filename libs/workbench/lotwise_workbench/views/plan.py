"""A schedule as the JSON value that the views draw. It is private to `assets/plan.js`, which unpacks it.

Instants are seconds since 1970, and `offsets` turns them into plant time whatever the browser's zone.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from lotwise_core import limits
from lotwise_core.domain.calendars import WorkingTime, working_times
from lotwise_core.domain.dispatch_list import dispatch_lists
from lotwise_core.domain.kpis import Kpis, measure, setup_times
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Operation, Schedule
from lotwise_core.formats.schedule_file import write_kpis
from lotwise_workbench.analysis.why_late import why_late
from lotwise_workbench.views.load import day_starts, load_by_day

_LOTS_AHEAD_SHOWN = 8
_OFFSET_MARGIN = 400 * limits.DAY


def describe_plan(
    problem: Problem,
    schedule: Schedule,
    *,
    dispatched: Kpis | None = None,
    lower_bound_hours: float | None = None,
    notes: Sequence[str] = (),
    frozen_until: int | None = None,
) -> dict[str, Any]:
    """`dispatched` is what plain dispatching achieves on the same problem."""
    end = max((operation.end for operation in schedule.operations), default=problem.start)
    starts = day_starts(problem, end)
    working = working_times(problem, max(starts.values()))
    load = load_by_day(problem, schedule, starts, working)
    timetables = {clock: index for index, clock in enumerate(dict.fromkeys(working.values()))}
    frozen = {(held.order, held.stage) for held in problem.frozen}
    last_frozen = max((op.start for op in schedule.operations if (op.order, op.stage) in frozen), default=None)
    return {
        "name": problem.name,
        "time_zone": problem.time_zone,
        "offsets": _offsets(problem.zone, problem.start - _OFFSET_MARGIN, end + _OFFSET_MARGIN),
        "start": problem.start,
        "end": end,
        "frozen_until": last_frozen if frozen_until is None else frozen_until,
        "kpis": write_kpis(measure(problem, schedule)),
        "dispatched": write_kpis(dispatched) if dispatched else None,
        "lower_bound_hours": lower_bound_hours,
        "notes": list(notes),
        "days": [day.isoformat() for day in load.days],
        "timetables": [clock.windows for clock in timetables],
        "machines": [
            {
                "id": machine.id,
                "stage": problem.stage_of_machine[machine.id].id,
                "timetable": timetables[working[machine.id]],
                "downtime": [(span.start, span.end) for span in machine.downtime],
                "busy": load.busy[machine.id],
                "capacity": load.capacity[machine.id],
            }
            for machine in problem.machine_by_id.values()
        ],
        "orders": [
            {"id": o.id, "product": o.product, "quantity": f"{o.quantity:f}", "priority": o.priority, "due": o.due}
            for o in problem.orders
        ],
        "operations": _operations(problem, schedule, working),
        "late": _late(problem, schedule),
        "lists": _lists(problem, schedule),
    }


def _operations(problem: Problem, schedule: Schedule, working: dict[str, WorkingTime]) -> list[list[object]]:
    orders = {order.id: index for index, order in enumerate(problem.orders)}
    machines = {machine: index for index, machine in enumerate(problem.machine_by_id)}
    setups = setup_times(problem, schedule)

    def row(operation: Operation) -> list[object]:
        set_up = working[operation.machine].finish(operation.setup_start, setups[operation])
        times = (operation.setup_start, set_up, operation.start, operation.end)
        return [orders[operation.order], machines[operation.machine], *times]

    return [row(operation) for operation in schedule.operations]


def _late(problem: Problem, schedule: Schedule) -> list[dict[str, Any]]:
    return [
        asdict(replace(late, stays=tuple(replace(stay, behind=stay.behind[:_LOTS_AHEAD_SHOWN]) for stay in late.stays)))
        for late in why_late(problem, schedule).orders
    ]


def _lists(problem: Problem, schedule: Schedule) -> list[dict[str, Any]]:
    index = {operation: position for position, operation in enumerate(schedule.operations)}
    return [
        {
            "day": each.day.isoformat(),
            "shift": each.shift,
            "machine": each.machine,
            "start": each.start,
            "end": each.end,
            "jobs": [(index[job.operation], job.setup_seconds, job.status, job.continued) for job in each.jobs],
        }
        for each in dispatch_lists(problem, schedule)
    ]


def _offsets(zone: ZoneInfo, start: int, end: int) -> list[tuple[int, int]]:
    """The zone's offset in seconds at `start`, and from each instant at which the clocks change."""

    def offset(instant: int) -> int:
        return int((datetime.fromtimestamp(instant, zone).utcoffset() or timedelta()).total_seconds())

    changes = [(start, offset(start))]
    for day in range(start, end, limits.DAY):
        if (after := offset(day + limits.DAY)) != changes[-1][1]:
            changed = bisect_left(range(day, day + limits.DAY + 1), True, key=lambda at: offset(at) == after)
            changes.append((day + changed, after))
    return changes
