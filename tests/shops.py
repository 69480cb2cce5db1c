"""Seeded make-to-order shops, with parts, crews and shifts, in the fields that a due-date first fit can book."""

from datetime import datetime, timedelta
from random import Random

START = datetime(2027, 1, 4, 6)  # noqa: DTZ001
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
SHIFTS = {"early": [("06:00", "14:00")], "late": [("14:00", "22:00")], "both": [("06:00", "22:00")]}


def at(hours):
    return (START + timedelta(hours=hours)).strftime("%Y-%m-%dT%H:00")


def shop(seed, lines, load=1.0, has_people=True, has_parts=True):
    """Each sales line has an order with a due date, and one with none for each part on the two levels below it."""
    random = Random(seed)
    crews = ["fitters", "machinists"][: random.randint(1, 2)] if has_people else []
    stages = [stage(random, f"S{number}", crews) for number in range(random.randint(3, 7))]
    products, below = {}, []
    for level in range(3 if has_parts else 1):
        names = [f"P{level}{number}" for number in range(random.randint(2, 5))]
        for name in names:
            parts = random.sample(below, random.randint(1, 2)) if below else ["BAR"] * has_parts
            products[name] = {"id": name, "route": route(random, stages, parts)}
        below = names

    orders, bars = [], 0
    for number in range(lines):
        line = {"id": f"L{number}", "product": random.choice(below), "quantity": random.randint(1, 20)}
        tree = [line | {"weight": random.choice([1, 1, 3])}]
        for order in tree:
            for part in products[order["product"]]["route"][0]["components"]:
                if part["material"] == "BAR":
                    bars += order["quantity"]
                else:
                    tree.append({**line, "id": f"L{number}/{len(tree)}", "product": part["material"]})
        orders += tree[::-1]
    steps = [step["options"][0] | order for order in orders for step in products[order["product"]]["route"]]
    work = sum(step["seconds_per_lot"] + step["quantity"] * step["seconds_per_unit"] for step in steps) / 3600
    hands = 2 * len(crews) or sum(len(each["machines"]) for each in stages)
    span = work / hands / load * 168 / 80
    for order in (order for order in orders if "weight" in order):
        order["due"] = at(random.uniform(0.1, 1) * span)
    receipt = {"quantity": bars - bars // 2, "at": at(random.uniform(0, 0.3) * span)}
    parts = [{"id": name} for name in products if name not in below]
    return {
        "start": at(0),
        "calendars": [
            {"id": name, "shifts": [{"days": WEEKDAYS, "start": start, "end": end} for start, end in hours]}
            for name, hours in SHIFTS.items()
        ],
        "stages": stages,
        "crews": [
            {"id": name, "staffing": [{"size": random.randint(1, 3), "calendar": each} for each in ("early", "late")]}
            for name in crews
        ],
        "products": list(products.values()),
        "materials": [*parts, {"id": "BAR", "stock": bars // 2, "receipts": [receipt]}] if has_parts else [],
        "orders": orders,
    }


def stage(random, name, crews):
    needs = [{"crew": random.choice(crews)}] if crews else []
    machines = [{"id": f"{name}-{k}", "calendar": "both", "needs": needs} for k in range(random.randint(1, 3))]
    return {"id": name, "default_setup_seconds": random.choice([0, 0, 900]), "machines": machines}


def route(random, stages, parts):
    steps = []
    for number, each in enumerate(random.choices(stages, k=random.randint(1, 3) if parts else random.randint(3, 6))):
        times = {"seconds_per_lot": random.randint(300, 3600), "seconds_per_unit": random.randint(30, 600)}
        steps.append(
            {
                "id": str(10 * number + 10),
                "stage": each["id"],
                "options": [{"machine": machine["id"], **times} for machine in each["machines"]],
                "wait_seconds": random.choice([0, 0, 1800]),
                "components": [{"material": part, "per_unit": 1} for part in parts if not number],
            }
        )
    return steps
