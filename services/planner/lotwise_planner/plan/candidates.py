"""The slots that a part of the plan may move to while the rest stays put."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from lotwise_planner.plan.day_model import DayLot, DayModel, Plan, Route, Slot, loads_of

# A window longer than this is sampled, so that operations of weeks do not make a huge model.
MOST_START_DAYS = 30


class Candidates(NamedTuple):
    """`slots` has, by freed lot, the slots open to each visit. `fixed` is the other lots' load by machine and day."""

    slots: dict[int, list[list[Slot]]]
    fixed: Counter[tuple[int, int]]


def candidates(model: DayModel, plan: Plan, windows: Mapping[int, range]) -> Candidates:
    """Free each lot of `windows` to begin on those days. Operations that now begin on other days stay."""
    fixed = loads_of([route for number, route in enumerate(plan) if number not in windows])
    slots = {
        number: _lot_slots(model, model.lots[number], plan[number], days, fixed) for number, days in windows.items()
    }
    return Candidates(slots, fixed)


def _lot_slots(
    model: DayModel, lot: DayLot, route: Route, days: range, fixed: Counter[tuple[int, int]]
) -> list[list[Slot]]:
    def fits(slot: Slot) -> bool:
        capacity = model.capacity[slot.machine]
        return all(
            not load or load <= min(capacity[day] - fixed[slot.machine, day], model.room(lot, day))
            for day, load in enumerate(slot.loads, slot.day)
        )

    starts = days[:: -(-len(days) // MOST_START_DAYS)]
    visits = []
    # The earliest day for the next visit, and the least of that day which the lot has used by then.
    ready, spent = 0, 0
    for position, (visit, current) in enumerate(zip(lot.visits, route, strict=True)):
        slots = {current}
        if position >= lot.held and current.day in days:
            for day in starts:
                if day >= max(ready, visit.first_day):
                    offered = (model.slot(machine, day, seconds) for machine, seconds in visit.seconds.items())
                    room = model.room(lot, day) - (spent if day == ready else 0)
                    slots.update(slot for slot in offered if slot and slot.loads[0] <= room and fits(slot))
        ready, spent = min((slot.last_day, slot.loads[-1] + spent * (slot.last_day == ready)) for slot in slots)
        if model.stage_gap:
            ready, spent = ready + 1, 0
        visits.append(sorted(slots))
    latest = model.days + model.stage_gap
    for position in reversed(range(len(visits))):
        visits[position] = [slot for slot in visits[position] if slot.last_day + model.stage_gap <= latest]
        latest = max(slot.day for slot in visits[position])
    return visits
