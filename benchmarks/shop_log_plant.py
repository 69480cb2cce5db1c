"""A plant, and an MES's events, from the machine shop's log. What the log does not say is assumed:

- A step is an activity less its machine's name. Steps that have shared a resource are of one stage.
- A part's route has every step that was ever reported for it, by their usual place in its orders.
- A step can run on every resource on which it was reported. They work around the clock, and need no setup.
- Each step has one standard time a piece for all parts: its mean in January and February.
- An order comes a day before its first report, is due 30 days after that, and is closed a day after its last.
- A report of type B is a breakdown. Any other is a start and a stop. The stop is a finish once the step's good and
  rejected pieces reach the order's quantity, and else an interruption. Rework reopens a finished step.
"""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import fmean

from benchmarks.suites import Document
from lotwise_gateway.formats.cloud_events import envelope

PLANT = "shop"
LEARNS_UNTIL = datetime(2012, 3, 1, tzinfo=UTC)
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Row:
    order: str
    part: str
    quantity: int
    step: str
    machine: str
    start: datetime
    end: datetime
    good: int
    rejected: int
    is_breakdown: bool
    is_rework: bool


def read_log(path: Path) -> list[Row]:
    def time(text: str) -> datetime:
        return datetime.strptime(text[:16], "%Y/%m/%d %H:%M").replace(tzinfo=UTC)

    with path.open(newline="") as file:
        rows = [
            Row(
                row["Case ID"],
                row["Part Desc."].strip(),
                int(row["Work Order  Qty"]),
                " ".join(re.sub(r" - Machine \w+$", "", row["Activity"]).split()),
                row["Resource"],
                time(row["Start Timestamp"]),
                time(row["Complete Timestamp"]),
                int(row["Qty Completed"]),
                int(row["Qty Rejected"]),
                row["Report Type"] == "B",
                row["Rework"] == "Y",
            )
            for row in csv.DictReader(file)
        ]
    return sorted(rows, key=lambda row: (row.start, row.end))


def plant_of(rows: list[Row]) -> Document:
    machines: dict[str, set[str]] = defaultdict(set)
    for row in rows:
        machines[row.step].add(row.machine)
    groups: list[set[str]] = []
    for own in machines.values():
        groups = [*(each for each in groups if not each & own), own.union(*(each for each in groups if each & own))]
    stages = {f"stage {number}": sorted(group) for number, group in enumerate(groups, 1)}
    stage_of = {machine: stage for stage, group in stages.items() for machine in group}

    seconds, pieces = Counter[str](), Counter[str]()
    for row in (row for row in rows if row.end < LEARNS_UNTIL and not row.is_breakdown):
        seconds[row.step] += round((row.end - row.start).total_seconds())
        pieces[row.step] += row.good + row.rejected

    def step(name: str) -> Document:
        rate = round(seconds[name] / pieces[name], 1) if pieces[name] else 60
        options = [{"machine": machine, "seconds_per_unit": rate} for machine in sorted(machines[name])]
        return {"id": name, "stage": stage_of[min(machines[name])], "options": options}

    return {
        "stages": [{"id": stage, "machines": [{"id": each} for each in group]} for stage, group in stages.items()],
        "products": [{"id": part, "route": list(map(step, route))} for part, route in _routes(rows).items()],
    }


def events_of(rows: list[Row], plant: Document) -> list[tuple[datetime, Document]]:
    """In order of time, which is also that of their versions."""
    stage_of = {machine["id"]: stage["id"] for stage in plant["stages"] for machine in stage["machines"]}
    opening = rows[0].start - 2 * _DAY
    timed = [(opening, "plant.upserted", {"stages": plant["stages"]})]
    timed += [(opening, "bom.upserted", {"product": product}) for product in plant["products"]]
    for name, own in _by_order(rows).items():
        comes = own[0].start - _DAY
        order = {
            "id": name,
            "product": own[0].part,
            "quantity": own[0].quantity,
            "due": (comes + 30 * _DAY).isoformat(),
        }
        timed += [(comes, "order.upserted", {"order": order})]
        timed += [(max(row.end for row in own) + _DAY, "order.cancelled", {"order_id": name, "reason": "closed"})]
    timed += _reports(rows, stage_of)
    return [
        (at, envelope(f"lotwise.{name}.v1", "/shop-log", str(version), {"plant": PLANT, "version": version, **data}))
        for version, (at, name, data) in enumerate(sorted(timed, key=lambda each: each[0]), 1)
    ]


def _reports(rows: list[Row], stage_of: dict[str, str]) -> Iterator[tuple[datetime, str, Document]]:
    good, rejected, finished = Counter[tuple[str, str]](), Counter[tuple[str, str]](), set[tuple[str, str]]()
    # In one minute, what ends does so before the next begins.
    marks = [(row.start, 1, row, True) for row in rows] + [(r.end, 2 * (r.end == r.start), r, False) for r in rows]
    for at, _, row, is_start in sorted(marks, key=lambda mark: mark[:2]):
        work, place = (row.order, row.step), {"machine": row.machine, "at": at.isoformat()}
        if row.is_breakdown:
            yield at, "machine.down" if is_start else "machine.up", place
            continue
        place |= {"order_id": row.order, "stage": stage_of[row.machine], "step": row.step}
        if is_start:
            if row.is_rework and work in finished:
                finished.remove(work)
                good[work] = max(0, good[work] - row.good - row.rejected)
                yield at, "operation.reopened", {**place, "done_quantity": good[work]}
            yield at, "operation.started", place
            continue
        good[work] += row.good
        rejected[work] += row.rejected
        if good[work] + rejected[work] >= row.quantity:
            finished.add(work)
        counts = {"done_quantity": good[work], "scrap_quantity": rejected[work]}
        yield at, "operation.finished" if work in finished else "operation.interrupted", {**place, **counts}


def _by_order(rows: list[Row]) -> dict[str, list[Row]]:
    orders: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        orders[row.order].append(row)
    return orders


def _routes(rows: list[Row]) -> dict[str, list[str]]:
    places: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for own in _by_order(rows).values():
        steps = list(dict.fromkeys(row.step for row in own))
        for place, step in enumerate(steps):
            places[own[0].part][step].append((place + 0.5) / len(steps))
    return {part: sorted(steps, key=lambda step: fmean(steps[step])) for part, steps in places.items()}
