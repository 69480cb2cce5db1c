"""Small plants for the planner's tests. They start on Monday 4 January 2027 at 08:00."""

from lotwise_core.formats.problem_file import read_problem

EVERY_DAY = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
DAY_SHIFT = {"name": "day", "days": EVERY_DAY, "start": "08:00", "end": "18:00"}
NIGHT_SHIFT = {"name": "night", "days": EVERY_DAY, "start": "20:00", "end": "06:00"}
CALENDARS = [
    {"id": "days", "shifts": [DAY_SHIFT]},
    {"id": "both", "shifts": [DAY_SHIFT, NIGHT_SHIFT]},
    {"id": "never"},
]


def at(day, clock="18:00"):
    """Day 0 is the Monday."""
    return f"2027-01-{4 + day:02}T{clock}"


def lot(*visits, due=None, steps=None, **more):
    """Each visit gives the whole order's hours by machine. A machine's first letter is its stage.

    `steps` has more fields for the steps at some positions.
    """
    return {"visits": visits, "steps": steps or {}, "quantity": 1, **({"due": due} if due else {}), **more}


def shop(*lots, machines=None, stages=None, **more):
    """Orders O0, O1 and so on make P0, P1 and so on. Machines work the day shift, unless `machines` says otherwise."""
    names = sorted({name for each in lots for visit in each["visits"] for name in visit})

    def stage(letter):
        own = [
            {"id": name, "calendar": "days", **(machines or {}).get(name, {})} for name in names if name[0] == letter
        ]
        return {"id": letter, "machines": own, **(stages or {}).get(letter, {})}

    def route(each):
        for position, visit in enumerate(each["visits"]):
            options = [
                {"machine": name, "seconds_per_unit": round(hours * 3600 / each["quantity"])}
                for name, hours in visit.items()
            ]
            yield {"stage": next(iter(visit))[0], "options": options, **each["steps"].get(position, {})}

    return read_problem(
        {
            "start": at(0, "08:00"),
            "calendars": CALENDARS,
            "stages": [stage(letter) for letter in sorted({name[0] for name in names})],
            "products": [{"id": f"P{n}", "route": list(route(each))} for n, each in enumerate(lots)],
            "orders": [
                {"id": f"O{n}", "product": f"P{n}", **{k: v for k, v in each.items() if k not in ("visits", "steps")}}
                for n, each in enumerate(lots)
            ],
            **more,
        }
    )
