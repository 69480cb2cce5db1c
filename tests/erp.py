"""A small plant, and the events that its ERP and its MES send."""

import uuid
from datetime import UTC, datetime
from typing import Any

from lotwise._up.example_week import erp_events
from lotwise_gateway.formats.cloud_events import envelope

PLANT = "ulsan"
HOUR = 3600
START = int(datetime(2027, 1, 4, 8, tzinfo=UTC).timestamp())


def at(hours: float) -> str:
    """So many hours after `START`."""
    return datetime.fromtimestamp(START + round(hours * HOUR), UTC).isoformat()


def product(name: str, press: tuple[str, ...] = ("P1", "P2"), **fields: Any) -> dict[str, Any]:
    """A lot of 100 takes an hour at the press, and ten minutes at the test."""
    route = [
        {"stage": "press", "options": [{"machine": machine, "seconds_per_unit": 36} for machine in press]},
        {"stage": "test", "options": [{"machine": "T1", "seconds_per_unit": 6}]},
    ]
    return {"id": name, "route": route, **fields}


def stages(press: tuple[str, ...] = ("P1", "P2")) -> list[dict[str, Any]]:
    return [
        {"id": "press", "default_setup_seconds": 1800, "machines": [{"id": machine} for machine in press]},
        {"id": "test", "machines": [{"id": "T1"}]},
    ]


def lot(name: str, due: float = 100, made: str = "A", **fields: Any) -> dict[str, Any]:
    return {"id": name, "product": made, "quantity": 100, "due": at(due), **fields}


def small_plant(orders: int = 0) -> dict[str, Any]:
    """Order n is due 10 minutes after n + 1 lots could have passed two presses."""
    lots = [lot(f"O{index}", index // 2 + 1.4) for index in range(orders)]
    return {"stages": stages(), "products": [product("A"), product("B")], "orders": lots}


def event(name: str, version: int = 1, plant: str = PLANT, **data: Any) -> dict[str, Any]:
    """`name` is the middle of the type, such as "order.cancelled"."""
    return envelope(f"lotwise.{name}.v1", "/tests", uuid.uuid4().hex, {"plant": plant, "version": version, **data})


def loading(orders: int = 0, plant: str = PLANT) -> list[dict[str, Any]]:
    return [each for _, each in erp_events(small_plant(orders), plant)]


def order(
    name: str, due: float = 100, made: str = "A", version: int = 1, plant: str = PLANT, **fields: Any
) -> dict[str, Any]:
    return event("order.upserted", version, plant, order=lot(name, due, made, **fields))


def report(
    what: str, name: str, stage: str, machine: str, hours: float, version: int = 1, **data: Any
) -> dict[str, Any]:
    return event(f"operation.{what}", version, order_id=name, stage=stage, machine=machine, at=at(hours), **data)


def bom(name: str, version: int = 1, **rules: dict[str, Any]) -> dict[str, Any]:
    """The usual product, with more fields for its steps `press` and `test`."""
    route = [step | rules.get(step["stage"], {}) for step in product(name)["route"]]
    return event("bom.upserted", version, product={"id": name, "route": route})


def material(
    name: str, stock: float, version: int = 1, as_of: float = 0, receipts: dict[float, float] | None = None
) -> dict[str, Any]:
    """`receipts` are quantities by hour."""
    coming = [{"quantity": quantity, "at": at(hours)} for hours, quantity in (receipts or {}).items()]
    return event(
        "material.upserted", version, material={"id": name, "stock": stock, "receipts": coming}, as_of=at(as_of)
    )
