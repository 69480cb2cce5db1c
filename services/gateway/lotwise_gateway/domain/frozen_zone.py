"""The near future of the last release, which a new one keeps, and the reasons for which it lets go."""

from dataclasses import dataclass

from lotwise_core.domain.calendars import working_times
from lotwise_core.domain.commitments import misplacement
from lotwise_core.domain.instants import format_instant
from lotwise_core.domain.model import Placement, Problem
from lotwise_core.domain.schedule import Operation, Schedule, machine_queues
from lotwise_gateway.domain.floor import Outage

Key = tuple[str, str]


@dataclass(frozen=True)
class FrozenZone:
    """`pins` are those that are not frozen now. `thawed` says why an operation of the near future is not held."""

    frozen: tuple[Placement, ...]
    pins: tuple[Placement, ...]
    thawed: dict[Key, str]


def frozen_zone(
    problem: Problem,
    last_problem: Problem,
    last_schedule: Schedule,
    seconds: int,
    outages: dict[str, list[Outage]],
) -> FrozenZone:
    """Hold machines and sequences, not times: those follow the floor. `problem.frozen` goes first and is kept."""
    now = problem.start
    stages = {order.id: [step.stage for step in problem.open_steps(order)] for order in problem.orders}
    running = {(order.id, order.running.stage): order.running.machine for order in problem.orders if order.running}
    ahead = {*running, *((held.order, held.stage) for held in problem.frozen)}
    near = _near_future(problem, last_problem, last_schedule, seconds, stages, ahead)
    until = max([now + seconds, *(end for _, end in near)])
    had, has = working_times(last_problem, until), working_times(problem, until)

    def lost_time(machine: str, end: int) -> str | None:
        if machine not in had or has[machine].worked(now, end) >= had[machine].worked(now, end):
            return None
        for outage in outages.get(machine, ()):
            if outage.span.end > now:
                cause = f" ({outage.reason})" if outage.reason else ""
                return f"{machine} is down{cause} until {format_instant(outage.span.end, problem.zone)}"
        return f"{machine} has lost working time"

    pins = {(pin.order, pin.stage): pin for pin in problem.pins}
    new_pins = _new_pins(problem, last_problem, last_schedule)
    stalled = {key: cause for key, machine in running.items() if (cause := lost_time(machine, now + seconds))}
    frozen, thawed, open_from_here = list(problem.frozen), dict[Key, str](), set[str]()
    # Stage by stage, so that an operation's fate is known before that of the next on its route.
    for operation, end in sorted(near, key=lambda each: problem.stage_position[each[0].stage]):
        key, order = (operation.order, operation.stage), problem.order_by_id[operation.order]
        placement = pins.get(key, Placement(*key, operation.machine))
        index = stages[order.id].index(operation.stage)
        before = (order.id, stages[order.id][index - 1]) if index else None
        if placement in new_pins:
            continue
        wanted = (pin for pin in new_pins if pin.machine == operation.machine and (pin.start or end) < end)
        if cause := misplacement(problem, placement) or lost_time(operation.machine, end):
            thawed[key] = cause
        elif pin := next(wanted, None):
            thawed[key] = f"order {pin.order} is pinned to {pin.machine} at that time"
        elif problem.release(order) > max(now, last_problem.release(last_problem.order_by_id[order.id])):
            thawed[key] = "the order's release was put off"
        elif before in stalled:
            thawed[key] = stalled[key] = stalled[before]
        elif before in thawed:
            thawed[key] = stalled[key] = f"{thawed[before]}, which holds up the lot at {before[1]}"
        elif operation.machine not in open_from_here and (before is None or before in ahead):
            frozen.append(placement)
            ahead.add(key)
        else:
            # Its lot is not sure to come. Freezing those behind it would force them to overtake it.
            open_from_here.add(operation.machine)
    return FrozenZone(tuple(frozen), tuple(pin for key, pin in pins.items() if key not in ahead), thawed)


def _new_pins(problem: Problem, last_problem: Problem, last_schedule: Schedule) -> list[Placement]:
    """The pins that the last release does not keep yet. They outrank the frozen zone; the others can be part of it."""
    machines = {(op.order, op.stage): op.machine for op in last_schedule.operations}
    held = (*last_problem.pins, *last_problem.frozen)
    starts = {(was.order, was.stage): max(was.start, problem.start) for was in held if was.start is not None}
    return [
        pin
        for pin in problem.pins
        if pin.machine != machines.get((pin.order, pin.stage))
        or pin.start not in (None, starts.get((pin.order, pin.stage)))
    ]


def _near_future(
    problem: Problem,
    last_problem: Problem,
    last_schedule: Schedule,
    seconds: int,
    stages: dict[str, list[str]],
    ahead: set[Key],
) -> list[tuple[Operation, int]]:
    """Operations that are to begin within `seconds`, in each machine's sequence, with their expected ends."""
    near = []
    for queue in machine_queues(last_problem, last_schedule).values():
        left = [op for op in queue if op.stage in stages.get(op.order, ()) and (op.order, op.stage) not in ahead]
        # A machine that is behind takes its queue along, or else a long silence would freeze the whole week.
        delay = max(0, problem.start - left[0].setup_start) if left else 0
        near += [(op, op.end + delay) for op in left if op.setup_start + delay < problem.start + seconds]
    return near
