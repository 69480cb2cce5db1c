"""The problem: a plant, its products and the orders to plan. Fields match the problem file.

Every `Instant` is whole seconds since 1970 UTC. `problem_file.read_problem` is the one door that validates.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import Field

from lotwise_core.domain.fields import (
    Amount,
    Clock,
    Day,
    Flag,
    Instant,
    Name,
    Record,
    Seconds,
    Text,
    Weekday,
    Weight,
    ZoneName,
)

DEFAULT_WEIGHTS = {"OEM": 0.9, "AS": 0.1}


@dataclass(frozen=True, slots=True, kw_only=True)
class Shift(Record):
    """Working time on some weekdays. It runs into the next day when `end <= start`."""

    name: Text = ""
    days: tuple[Weekday, ...]
    start: Clock
    end: Clock


@dataclass(frozen=True, slots=True)
class Calendar(Record):
    id: Name
    shifts: tuple[Shift, ...] = ()
    holidays: tuple[Day, ...] = ()


@dataclass(frozen=True, slots=True)
class Span(Record):
    """A half-open interval of time."""

    start: Instant
    end: Instant


@dataclass(frozen=True, slots=True, kw_only=True)
class Setup(Record):
    """The changeover from one family to another. The family "" is a machine that is set up for nothing."""

    before: Annotated[Text, Field(alias="from")] = ""
    after: Annotated[Text, Field(alias="to")]
    seconds: Seconds = 0


@dataclass(frozen=True, slots=True)
class Machine(Record):
    id: Name
    calendar: Name | None = None
    initial_family: Text = ""
    setups: tuple[Setup, ...] = ()
    downtime: tuple[Span, ...] = ()
    overtime: tuple[Span, ...] = ()


@dataclass(frozen=True, slots=True)
class Stage(Record):
    id: Name
    machines: tuple[Machine, ...] = ()
    setup_ahead: Flag = False
    default_setup_seconds: Seconds = 0
    setups: tuple[Setup, ...] = ()


@dataclass(frozen=True, slots=True)
class Option(Record):
    """A machine that can do a step, and how fast."""

    machine: Name
    seconds_per_unit: Amount = Decimal(0)
    seconds_per_lot: Amount = Decimal(0)

    def duration(self, quantity: Decimal) -> int:
        """`ceil(seconds_per_lot + quantity * seconds_per_unit)`, in integers so that nothing is rounded."""
        lot, lot_scale = self.seconds_per_lot.as_integer_ratio()
        unit, unit_scale = self.seconds_per_unit.as_integer_ratio()
        count, count_scale = quantity.as_integer_ratio()
        scale = unit_scale * count_scale
        return -(-(lot * scale + unit * count * lot_scale) // (lot_scale * scale))


@dataclass(frozen=True, slots=True)
class Step(Record):
    stage: Name
    options: tuple[Option, ...]


@dataclass(frozen=True, slots=True)
class Product(Record):
    id: Name
    route: tuple[Step, ...]
    family: Text | None = None

    @property
    def setup_family(self) -> str:
        return self.id if self.family is None else self.family


@dataclass(frozen=True, slots=True)
class Running(Record):
    """An operation under way at the problem's start. It goes first on its machine, and needs no setup."""

    stage: Name
    machine: Name
    remaining_seconds: Seconds


@dataclass(frozen=True, slots=True)
class Order(Record):
    """One lot. `finished_stages` and `running` say how far it has come."""

    id: Name
    product: Name
    quantity: Amount
    priority: Name = "AS"
    due: Instant | None = None
    release: Instant | None = None
    weight: Weight | None = None
    finished_stages: tuple[Name, ...] = ()
    running: Running | None = None


@dataclass(frozen=True, slots=True)
class Placement(Record):
    """Where an operation is, or was, meant to run."""

    order: Name
    stage: Name
    machine: Name
    start: Instant | None = None


@dataclass(frozen=True, slots=True)
class Baseline(Record):
    """An earlier schedule, each machine's operations in sequence, and the price of leaving it.

    An operation is moved when it changes machine, or when one that was behind it there overtakes it.
    Each moved operation costs as much as `move_penalty_hours` of weighted tardiness.
    """

    operations: tuple[Placement, ...] = ()
    move_penalty_hours: Weight = 0.0


@dataclass(frozen=True, kw_only=True)
class Problem(Record):
    """Everything that a schedule is planned on.

    `frozen` operations keep their machines and go first there, in the order listed, after any running one.
    `pins` keep their machines. Neither kind starts before its `start`, and a pin starts as soon after as it can.
    """

    name: Text = ""
    time_zone: ZoneName = "UTC"
    start: Instant
    priority_weights: dict[Name, Weight] = field(default_factory=dict)
    calendars: tuple[Calendar, ...] = ()
    stages: tuple[Stage, ...]
    products: tuple[Product, ...]
    orders: tuple[Order, ...]
    frozen: tuple[Placement, ...] = ()
    pins: tuple[Placement, ...] = ()
    baseline: Baseline | None = None

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @cached_property
    def calendar_by_id(self) -> dict[str, Calendar]:
        return {calendar.id: calendar for calendar in self.calendars}

    @cached_property
    def stage_by_id(self) -> dict[str, Stage]:
        return {stage.id: stage for stage in self.stages}

    @cached_property
    def stage_position(self) -> dict[str, int]:
        return {stage.id: position for position, stage in enumerate(self.stages)}

    @cached_property
    def machine_by_id(self) -> dict[str, Machine]:
        return {machine.id: machine for stage in self.stages for machine in stage.machines}

    @cached_property
    def stage_of_machine(self) -> dict[str, Stage]:
        return {machine.id: stage for stage in self.stages for machine in stage.machines}

    @cached_property
    def product_by_id(self) -> dict[str, Product]:
        return {product.id: product for product in self.products}

    @cached_property
    def order_by_id(self) -> dict[str, Order]:
        return {order.id: order for order in self.orders}

    @cached_property
    def _setup_rows(self) -> dict[str, tuple[dict[tuple[str, str], int], ...]]:
        def table(rows: tuple[Setup, ...]) -> dict[tuple[str, str], int]:
            return {(row.before, row.after): row.seconds for row in rows}

        shared = {stage.id: table(stage.setups) for stage in self.stages}
        return {m.id: (table(m.setups), shared[stage.id]) for stage in self.stages for m in stage.machines}

    def setup_seconds(self, machine: str, before: str, after: str) -> int:
        """The machine's row, else the stage's, else 0 within a family or from "", else the stage's default."""
        for table in self._setup_rows[machine]:
            if (before, after) in table:
                return table[before, after]
        return 0 if before in ("", after) else self.stage_of_machine[machine].default_setup_seconds

    def family(self, order: Order) -> str:
        return self.product_by_id[order.product].setup_family

    def weight(self, order: Order) -> float:
        if order.weight is not None:
            return order.weight
        if order.priority in self.priority_weights:
            return self.priority_weights[order.priority]
        return DEFAULT_WEIGHTS[order.priority]

    def release(self, order: Order) -> int:
        """When the lot is there for its next operation."""
        return self.start if order.release is None or order.running else max(self.start, order.release)

    def open_steps(self, order: Order) -> list[Step]:
        """The steps that the order has not finished, in the order of the plant's stages."""
        route = (step for step in self.product_by_id[order.product].route if step.stage not in order.finished_stages)
        return sorted(route, key=lambda step: self.stage_position[step.stage])
