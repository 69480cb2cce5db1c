"""Random flow lines that are unlike the spark-plug weeks, so that no setting of the search fits those alone."""

from datetime import UTC, datetime, timedelta
from itertools import permutations
from random import Random

from benchmarks.suites import Document

_START = datetime(2027, 1, 4, 6, tzinfo=UTC)
_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
# By working hours a week.
_SHIFTS = {
    45: [{"name": "day", "days": _WEEKDAYS, "start": "07:00", "end": "16:00"}],
    80: [{"name": "long", "days": _WEEKDAYS, "start": "06:00", "end": "22:00"}],
    168: [{"name": "always", "days": [*_WEEKDAYS, "sat", "sun"], "start": "00:00", "end": "24:00"}],
}


def random_line(seed: int, lots: int) -> Document:
    """The seed draws the plant too: its stages, machines, families, setups, shifts and how tight its due dates are."""
    draw = Random(f"line {seed}")
    hours_a_week = draw.choice(list(_SHIFTS))
    families = [f"F{number}" for number in range(draw.choice((4, 8, 20)))]
    setup_share, speed_spread = draw.choice((0, 0.1, 0.3, 0.8)), draw.choice((0, 0.1, 0.4))
    visited, eligible = draw.choice((1, 0.8)), draw.choice((1, 0.6))
    pace = draw.choice((1200, 3600))  # seconds between two lots at a fully loaded stage

    stages, seconds = [], {}
    for number in range(draw.randint(2, 9)):
        machines = [f"S{number}M{k}" for k in range(draw.randint(1, 5))]
        mean = pace * len(machines) * draw.uniform(0.6, 1)
        seconds[f"S{number}"] = {m: mean * draw.uniform(1 - speed_spread, 1 + speed_spread) for m in machines}
        setups = [
            {"from": before, "to": after, "seconds": round(mean * setup_share * draw.uniform(0.3, 1.7))}
            for before, after in permutations(families, 2)
        ]
        on_shift = [{"id": machine, "calendar": "shifts"} for machine in machines]
        stages.append({"id": f"S{number}", "machines": on_shift, "setups": setups if setup_share else []})

    def step(stage: str, size: float) -> Document:
        able = [m for m in seconds[stage] if draw.random() < eligible] or [draw.choice(list(seconds[stage]))]
        work = size * draw.uniform(0.6, 1.4)
        options = [{"machine": m, "seconds_per_lot": round(work * seconds[stage][m])} for m in able]
        return {"stage": stage, "options": options}

    span = lots * pace * (1 + setup_share / 2) * 168 / hours_a_week * draw.uniform(0.35, 0.65)
    products, orders = [], []
    for name in (f"L{number}" for number in range(lots)):
        size = draw.lognormvariate(-0.1, 0.45)
        route = [step(stage, size) for stage in seconds if stage == "S0" or draw.random() < visited]
        products.append({"id": name, "family": draw.choice(families), "route": route})
        due = _START + timedelta(seconds=round(span * draw.uniform(0.15, 1)))
        weight = draw.choice((1, 1, 2, 5))
        orders.append({"id": name, "product": name, "quantity": 1, "weight": weight, "due": due.isoformat()})
    return {
        "start": _START.isoformat(),
        "calendars": [{"id": "shifts", "shifts": _SHIFTS[hours_a_week]}],
        "stages": stages,
        "products": products,
        "orders": orders,
    }
