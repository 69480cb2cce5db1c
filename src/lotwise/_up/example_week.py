"""A problem file as the events that an ERP would send, and the synthetic week of the demonstration."""

import json
from collections.abc import Iterator
from datetime import datetime, timedelta
from importlib.resources import files
from typing import Any
from zoneinfo import ZoneInfo

from lotwise_core.domain.fields import WEEKDAYS
from lotwise_gateway.domain.master_data import PLANT_FIELDS
from lotwise_gateway.formats.cloud_events import envelope

# The week's night shift ends at 06:00, and belongs to the day before.
_NIGHT_ENDS = timedelta(hours=6)


def example_week(now: float) -> dict[str, Any]:
    """The week moved so that its Monday is the production day under way, whichever weekday that is."""
    week: dict[str, Any] = json.loads(files(__package__).joinpath("week.json").read_bytes())
    start = datetime.fromisoformat(week["start"])
    local = datetime.fromtimestamp(now, ZoneInfo(week["time_zone"]))
    days = ((local - _NIGHT_ENDS).date() - start.date()).days
    for calendar in week["calendars"]:
        for shift in calendar["shifts"]:
            shift["days"] = [WEEKDAYS[(WEEKDAYS.index(day) + days) % 7] for day in shift["days"]]
    # Orders get as much time as they had, to the hour.
    later = timedelta(hours=round((local - start) / timedelta(hours=1)))
    for order in week["orders"]:
        for name in order.keys() & {"due", "release"}:
            order[name] = (datetime.fromisoformat(order[name]) + later).isoformat()
    return week


def erp_events(problem: dict[str, Any], plant: str, version: int = 1) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each event, with its topic."""

    def event(noun: str, name: str, data: dict[str, Any]) -> dict[str, Any]:
        data = {"plant": plant, "version": version, **data}
        return envelope(f"lotwise.{noun}.upserted.v1", "/example/erp", f"{plant}/{noun}/{name}/{version}", data)

    yield "erp.master-data", event("plant", plant, {name: problem[name] for name in PLANT_FIELDS if name in problem})
    for product in problem["products"]:
        yield "erp.master-data", event("bom", product["id"], {"product": product})
    for material in problem.get("materials", ()):
        counted = {"as_of": problem["start"]} if "start" in problem else {}
        yield "erp.master-data", event("material", material["id"], {"material": material, **counted})
    for order in problem["orders"]:
        yield "erp.orders", event("order", order["id"], {"order": order})
