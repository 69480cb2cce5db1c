"""The problem: a plant, its products and the orders to plan. Fields match the problem file.

Every `Instant` is whole seconds since 1970 UTC. `problem_file.read_problem` is the one door that validates.
"""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Literal, TypedDict, Unpack
from zoneinfo import ZoneInfo

from pydantic import Field

from lotwise_core.domain.fields import (
    Amount,
    Clock,
    Count,
    Day,
    Flag,
    Instant,
    LotNumber,
    Name,
    OptionalInstant,
    Positive,
    Record,
    Seconds,
    Signed,
    Text,
    Weekday,
    Weight,
    ZoneName,
)
from lotwise_core.domain.lots import Lot, OperationId, Task, split_into_lots

DEFAULT_WEIGHTS = {"OEM": 0.9, "AS": 0.1}
# How long after the start an overdue receipt is planned for.
OVERDUE_SECONDS = 24 * 3600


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
class Staffing(Record):
    """People in a crew during a calendar's shifts, from `start` to `end`. A negative size is an absence."""

    size: Signed
    calendar: Name | None = None
    start: OptionalInstant = None
    end: OptionalInstant = None


@dataclass(frozen=True, slots=True)
class Crew(Record):
    id: Name
    staffing: tuple[Staffing, ...] = ()


@dataclass(frozen=True, slots=True)
class Need(Record):
    """People that work takes. A count of 0.5 is one operator for two machines."""

    crew: Name
    count: Amount = Decimal(1)
    during: Literal["setup", "processing", "both"] = "both"


@dataclass(frozen=True, slots=True)
class Tool(Record):
    """A mould, die or feeder kit. An operation holds one copy from its setup's start to its end."""

    id: Name
    count: Count = 1
    mount_seconds: Seconds = 0


@dataclass(frozen=True, slots=True)
class Receipt(Record):
    """`at` is its date. `Problem.arrival` says when a plan may count on it."""

    quantity: Amount
    at: Instant

    def is_overdue(self, stated_at: int) -> bool:
        """A receipt that is still listed after its date has not come."""
        return self.at < stated_at


@dataclass(frozen=True, slots=True)
class Material(Record):
    """A finished lot of a product with the same id adds to the stock."""

    id: Name
    stock: Amount = Decimal(0)
    receipts: tuple[Receipt, ...] = ()


@dataclass(frozen=True, slots=True)
class Component(Record):
    """Material that a step takes, for the whole lot, when processing starts."""

    material: Name
    per_unit: Amount


@dataclass(frozen=True, slots=True)
class OvertimeOffer(Record):
    """Overtime that could be bought, at a cost in weighted hours late. No schedule uses it until it is accepted."""

    id: Name
    machine: Name
    start: Instant
    end: Instant
    cost: Weight


@dataclass(frozen=True, slots=True)
class Machine(Record):
    """With a `batch_quantity` it runs lots of one family together, up to that many pieces."""

    id: Name
    calendar: Name | None = None
    initial_family: Text = ""
    setups: tuple[Setup, ...] = ()
    downtime: tuple[Span, ...] = ()
    overtime: tuple[Span, ...] = ()
    batch_quantity: Amount | None = None
    needs: tuple[Need, ...] = ()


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
    """One step of a route. After it the lot waits `wait_seconds` off any machine.

    An `unbroken` step may not pause. With a `transfer_quantity` the next step may begin once so many pieces are done.
    """

    stage: Name
    options: tuple[Option, ...]
    id: Name | None = None
    family: Text | None = None
    wait_seconds: Seconds = 0
    unbroken: Flag = False
    transfer_quantity: Amount | None = None
    tool: Name | None = None
    needs: tuple[Need, ...] = ()
    components: tuple[Component, ...] = ()

    @property
    def name(self) -> str:
        return self.id or self.stage


@dataclass(frozen=True, slots=True)
class Product(Record):
    id: Name
    route: tuple[Step, ...]
    family: Text | None = None
    lot_quantity: Positive | None = None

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
class StepProgress(Record):
    """How far one lot has come at one step. Quantities are totals so far, and `done_quantity` is good pieces.

    A running step needs its `machine`, where it has `remaining_seconds` to go, or else the standard time of the
    pieces left. An interrupted one is planned again for those pieces. `at` is when a finished one ended.
    """

    step: Name
    state: Literal["running", "interrupted", "finished"]
    lot: LotNumber = 1
    machine: Name | None = None
    done_quantity: Amount | None = None
    scrap_quantity: Amount = Decimal(0)
    remaining_seconds: Seconds | None = None
    at: OptionalInstant = None


@dataclass(frozen=True, slots=True)
class Order(Record):
    """One lot, or with a `lot_quantity` several. It begins when the orders in `after` have ended.

    `progress` says how far it has come. `finished_stages` and `running` are a short form of that for one lot.
    """

    id: Name
    product: Name
    quantity: Amount
    priority: Name = "AS"
    due: OptionalInstant = None
    release: OptionalInstant = None
    weight: Weight | None = None
    finished_stages: tuple[Name, ...] = ()
    running: Running | None = None
    lot_quantity: Positive | None = None
    after: tuple[Name, ...] = ()
    progress: tuple[StepProgress, ...] = ()


@dataclass(frozen=True, slots=True)
class Placement(Record):
    """Where an operation is, or was, meant to run. The step is by default the stage.

    A frozen operation that `joins` shares a batch with the one before it on its machine.
    """

    order: Name
    stage: Name
    machine: Name
    start: OptionalInstant = None
    step: Name | None = None
    lot: LotNumber = 1
    joins: Flag = False

    @property
    def id(self) -> OperationId:
        return OperationId(self.order, self.lot, self.step or self.stage)


@dataclass(frozen=True, slots=True)
class Baseline(Record):
    """An earlier schedule, each machine's operations in sequence, and the price of leaving it.

    An operation is moved when it changes machine, or when one that was behind it there overtakes it.
    Each moved operation costs as much as `move_penalty_hours` of weighted tardiness. One that was to start at
    `near_until` or later costs `FAR_MOVE_SHARE` of that, since nobody has prepared it yet.
    """

    operations: tuple[Placement, ...] = ()
    move_penalty_hours: Weight = 0.0
    near_until: OptionalInstant = None

    def is_far(self, was: Placement) -> bool:
        return self.near_until is not None and was.start is not None and was.start >= self.near_until


class _Holds(TypedDict, total=False):
    """`products` must keep those that are ordered, as they are."""

    frozen: tuple[Placement, ...]
    pins: tuple[Placement, ...]
    baseline: Baseline | None
    products: tuple[Product, ...]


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
    crews: tuple[Crew, ...] = ()
    tools: tuple[Tool, ...] = ()
    materials: tuple[Material, ...] = ()
    setup_weight: Weight = 0.0
    build_ahead_seconds: Seconds | None = None
    overtime_offers: tuple[OvertimeOffer, ...] = ()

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
    def crew_by_id(self) -> dict[str, Crew]:
        return {crew.id: crew for crew in self.crews}

    @cached_property
    def tool_by_id(self) -> dict[str, Tool]:
        return {tool.id: tool for tool in self.tools}

    @cached_property
    def material_by_id(self) -> dict[str, Material]:
        return {material.id: material for material in self.materials}

    @cached_property
    def lots(self) -> tuple[Lot, ...]:
        """Every lot, by order and number. One that is finished has no tasks."""
        return tuple(split_into_lots(self))

    @cached_property
    def task_by_id(self) -> dict[OperationId, Task]:
        """The operations that are still to do, by order, lot and step."""
        return {task.id: task for lot in self.lots for task in lot.tasks}

    @cached_property
    def has_waits(self) -> bool:
        return any(step.wait_seconds for product in self.products for step in product.route)

    @cached_property
    def _setup_rows(self) -> dict[str, tuple[dict[tuple[str, str], int], ...]]:
        def table(rows: tuple[Setup, ...]) -> dict[tuple[str, str], int]:
            return {(row.before, row.after): row.seconds for row in rows}

        shared = {stage.id: table(stage.setups) for stage in self.stages}
        return {m.id: (table(m.setups), shared[stage.id]) for stage in self.stages for m in stage.machines}

    def holding(self, **changes: Unpack[_Holds]) -> "Problem":
        """`replace`, for the fields on which the lots do not depend. It spares working the lots out again."""
        changed = replace(self, **changes)
        vars(changed).update({name: vars(self)[name] for name in ("lots", "task_by_id") if name in vars(self)})
        return changed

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
        """No operation of the order that is still to start does so before this."""
        return self.start if order.release is None or order.running else max(self.start, order.release)

    def arrival(self, receipt: Receipt) -> int:
        """When a receipt is planned to come: at its date, or a day after the start if it is overdue."""
        return self.start + OVERDUE_SECONDS if receipt.is_overdue(self.start) else receipt.at

    def supplies(self, material: Material) -> list[tuple[int, Decimal]]:
        """When each quantity is there: first the stock, then the receipts as listed."""
        return [(self.start, material.stock), *((self.arrival(each), each.quantity) for each in material.receipts)]

    def route(self, product: Product) -> tuple[Step, ...]:
        """The steps as they run: as listed if any has an id, else in the order of the plant's stages."""
        if any(step.id for step in product.route):
            return product.route
        return tuple(sorted(product.route, key=lambda step: self.stage_position[step.stage]))

    def open_steps(self, order: Order) -> list[Step]:
        """The steps of the order's route, less its `finished_stages`."""
        route = self.route(self.product_by_id[order.product])
        return [step for step in route if step.name not in order.finished_stages]

    def needs(self, step: Step, machine: str, phase: Literal["setup", "processing"]) -> dict[str, Decimal]:
        """The people that a step takes on a machine, by crew: the machine's needs and its own, added up."""
        people: dict[str, Decimal] = {}
        for need in (*self.machine_by_id[machine].needs, *step.needs):
            if need.count and need.during in (phase, "both"):
                people[need.crew] = people.get(need.crew, 0) + need.count
        return people
