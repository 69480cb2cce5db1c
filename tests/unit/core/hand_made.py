"""Problems and schedules to work out on paper. Times are hours from the start, which is 00:00 on a Monday."""

from datetime import datetime, timedelta

from lotwise_core.domain.model import Span
from lotwise_core.domain.schedule import Operation, Schedule
from lotwise_core.formats.problem_file import read_problem

HOUR = 3600
STAGES = {"M1": "mill", "M2": "mill", "P1": "press", "OVEN": "cure"}


def at(hours):
    return (datetime.fromisoformat("2027-01-04T00:00Z") + timedelta(hours=hours)).isoformat()


def span(start, end):
    return {"start": at(start), "end": at(end)}


def step(machines, hours=0, *, each=0, **fields):
    """`hours` for the lot and `each` for a piece, on any of the machines, which spaces part."""
    times = {"seconds_per_lot": hours * HOUR, "seconds_per_unit": each * HOUR}
    return {
        "stage": STAGES[machines.split()[0]],
        "options": [{"machine": m, **times} for m in machines.split()],
        **fields,
    }


def job(name, *steps, quantity=1, family="F", **fields):
    """An order, and a product of the same name whose steps are "1", "2" and so on."""
    route = [{"id": str(number), **each} for number, each in enumerate(steps, 1)]
    return {"id": name, "family": family, "route": route}, {"id": name, "product": name, "quantity": quantity, **fields}


def document(*jobs, machines=None, stage=None, **fields):
    """`machines` adds fields by machine, and `stage` to all stages. The oven holds 10. "day" is from 08:00 to 16:00."""
    specs = {name: {"id": name, **(machines or {}).get(name, {})} for name in STAGES}
    specs["OVEN"].setdefault("batch_quantity", 10)
    days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
    return {
        "start": at(0),
        "calendars": [
            {"id": "day", "shifts": [{"days": days, "start": "08:00", "end": "16:00"}]},
            {"id": "never", "shifts": []},
        ],
        "stages": [
            {"id": name, "machines": [specs[m] for m in STAGES if STAGES[m] == name], **(stage or {})}
            for name in dict.fromkeys(STAGES.values())
        ],
        "products": [product for product, _ in jobs],
        "orders": [order for _, order in jobs],
        **fields,
    }


def plant(*jobs, **fields):
    return read_problem(document(*jobs, **fields))


def crew(*staffing):
    return [{"id": "team", "staffing": list(staffing)}]


def needs(count=1, during="both"):
    return [{"crew": "team", "count": count, "during": during}]


def uses(material, per_unit=1):
    return [{"material": material, "per_unit": per_unit}]


def report(name, state, machine=None, **fields):
    return {"step": name, "state": state, "machine": machine, **fields}


def held(name, machine, **fields):
    """ "A1" is order A at step 1."""
    return {"order": name[0], "step": name[1], "stage": STAGES[machine], "machine": machine, **fields}


def schedule(problem, text):
    """Operations parted by commas: "A1 M1 0 1 3" is order A at step 1 on M1, with setup start, start and end.

    "A1/2" is its lot 2. The times may be followed by "kept", for its tool, and by pauses such as "4-8".
    """

    def instant(hours):
        return problem.start + round(float(hours) * HOUR)

    operations = []
    for name, machine, *words in map(str.split, text.split(",")):
        pauses = tuple(Span(*map(instant, word.split("-"))) for word in words[3:] if word != "kept")
        times, lot = map(instant, words[:3]), int(name[3:] or 1)
        operations.append(Operation(name[0], STAGES[machine], machine, *times, name[1], lot, pauses, "kept" in words))
    return Schedule(tuple(operations))
