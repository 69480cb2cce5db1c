"""The changes that a what-if can try, and the problem that they lead to."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from decimal import Decimal

from lotwise_core.domain.fields import Amount, Clock, Flag, Instant, Name, Record, Weekday, Weight
from lotwise_core.domain.model import DEFAULT_WEIGHTS, Calendar, Machine, Option, Problem, Shift, Span
from lotwise_core.errors import InputError, LimitError

MOST_CHANGES = 200


@dataclass(frozen=True, slots=True)
class MachineSpan(Record):
    machine: Name
    start: Instant
    end: Instant


@dataclass(frozen=True, slots=True)
class ExtraShift(Record):
    """A shift for one machine, every week. The holidays of the machine's calendar hold for it too."""

    machine: Name
    days: tuple[Weekday, ...]
    start: Clock
    end: Clock


@dataclass(frozen=True, slots=True)
class Qualification(Record):
    """Let a machine run a product. With no times, it is as slow as the product's slowest machine at that stage."""

    product: Name
    machine: Name
    seconds_per_unit: Amount | None = None
    seconds_per_lot: Amount | None = None


@dataclass(frozen=True, slots=True)
class OrderChange(Record):
    """New values for an order. A new priority brings its weight, unless `weight` is given."""

    id: Name
    quantity: Amount | None = None
    due: Instant | None = None
    release: Instant | None = None
    priority: Name | None = None
    weight: Weight | None = None
    cancel: Flag = False


@dataclass(frozen=True, slots=True)
class Changes(Record):
    """Changes that are tried together."""

    overtime: tuple[MachineSpan, ...] = ()
    shifts: tuple[ExtraShift, ...] = ()
    downtime: tuple[MachineSpan, ...] = ()
    qualifications: tuple[Qualification, ...] = ()
    orders: tuple[OrderChange, ...] = ()


def apply_changes(problem: Problem, changes: Changes) -> Problem:
    """Raises `InputError` with every change that does not fit the problem."""
    count = sum(len(getattr(changes, kind.name)) for kind in fields(Changes))
    if count == 0:
        raise InputError("give at least one change: overtime, a shift, downtime, a qualification or an order")
    if count > MOST_CHANGES:
        raise LimitError(f"has {count:,} changes; the limit is {MOST_CHANGES}")
    if faults := [
        *_machine_faults(problem, changes),
        *_product_faults(problem, changes),
        *_order_faults(problem, changes),
    ]:
        raise InputError(faults)
    for shift in changes.shifts:
        problem = _with_shift(problem, shift)
    for qualification in changes.qualifications:
        problem = _qualified(problem, qualification)
    for change in changes.orders:
        problem = _with_order(problem, change)

    def with_spans(machine: Machine) -> Machine:
        overtime, downtime = (
            tuple(Span(span.start, span.end) for span in spans if span.machine == machine.id)
            for spans in (changes.overtime, changes.downtime)
        )
        return replace(machine, overtime=machine.overtime + overtime, downtime=machine.downtime + downtime)

    return _with_machines(problem, with_spans)


def _machine_faults(problem: Problem, changes: Changes) -> Iterator[str]:
    for noun, spans in (("overtime", changes.overtime), ("downtime", changes.downtime)):
        for span in spans:
            if span.machine not in problem.machine_by_id:
                yield f"{noun}: machine {span.machine} is not in the plant"
            if span.end <= span.start:
                yield f"{noun} on {span.machine}: must end after it starts"
            elif span.end <= problem.start:
                yield f"{noun} on {span.machine}: is over before the plan starts"
    for shift in changes.shifts:
        if shift.machine not in problem.machine_by_id:
            yield f"shift: machine {shift.machine} is not in the plant"
        if not shift.days:
            yield f"shift on {shift.machine}: names no days"


def _product_faults(problem: Problem, changes: Changes) -> Iterator[str]:
    for new in changes.qualifications:
        product, stage = problem.product_by_id.get(new.product), problem.stage_of_machine.get(new.machine)
        if product is None:
            yield f"qualification: product {new.product} is not in products"
        if stage is None:
            yield f"qualification: machine {new.machine} is not in the plant"
        if product and stage:
            options = [option.machine for step in product.route if step.stage == stage.id for option in step.options]
            if not options:
                yield f"qualification: product {product.id} does not pass {stage.id}, the stage of {new.machine}"
            elif new.machine in options and new.seconds_per_unit is None and new.seconds_per_lot is None:
                yield f"qualification: {new.machine} can already run product {product.id}"


def _order_faults(problem: Problem, changes: Changes) -> Iterator[str]:
    for change in changes.orders:
        if change.id not in problem.order_by_id:
            yield f"order {change.id}: is not in the plan"
        if change == OrderChange(change.id):
            yield f"order {change.id}: give a quantity, due, release, priority, weight or cancel"
        if change.priority not in (None, *DEFAULT_WEIGHTS, *problem.priority_weights):
            yield f"order {change.id}: priority {change.priority} is not in priority_weights, nor OEM or AS"


def _with_machines(problem: Problem, change: Callable[[Machine], Machine]) -> Problem:
    return replace(problem, stages=tuple(replace(s, machines=tuple(map(change, s.machines))) for s in problem.stages))


def _with_shift(problem: Problem, extra: ExtraShift) -> Problem:
    """Other machines may share the calendar, so this one gets a copy."""
    shared = problem.machine_by_id[extra.machine].calendar
    if shared is None:
        return problem  # It works all the time already.
    name = next(
        name for n in range(len(problem.calendars) + 1) if (name := f"what-if-{n}") not in problem.calendar_by_id
    )
    old = problem.calendar_by_id[shared]
    shift = Shift(name="extra", days=extra.days, start=extra.start, end=extra.end)
    problem = replace(problem, calendars=(*problem.calendars, Calendar(name, (*old.shifts, shift), old.holidays)))
    return _with_machines(problem, lambda m: replace(m, calendar=name) if m.id == extra.machine else m)


def _qualified(problem: Problem, new: Qualification) -> Problem:
    product, stage = problem.product_by_id[new.product], problem.stage_of_machine[new.machine].id
    step = next(step for step in product.route if step.stage == stage)
    if new.seconds_per_unit is None and new.seconds_per_lot is None:
        quantity = max((order.quantity for order in problem.orders if order.product == product.id), default=Decimal(1))
        option = replace(max(step.options, key=lambda each: each.duration(quantity)), machine=new.machine)
    else:
        option = Option(new.machine, new.seconds_per_unit or Decimal(0), new.seconds_per_lot or Decimal(0))
    wider = replace(step, options=(*(each for each in step.options if each.machine != new.machine), option))
    changed = replace(product, route=tuple(wider if each is step else each for each in product.route))
    return replace(problem, products=tuple(changed if each is product else each for each in problem.products))


def _with_order(problem: Problem, change: OrderChange) -> Problem:
    if change.cancel:
        return replace(
            problem,
            orders=tuple(order for order in problem.orders if order.id != change.id),
            frozen=tuple(held for held in problem.frozen if held.order != change.id),
            pins=tuple(held for held in problem.pins if held.order != change.id),
        )
    names = ("quantity", "due", "release", "priority", "weight")
    values = {name: getattr(change, name) for name in names if getattr(change, name) is not None}
    if change.priority is not None:
        values.setdefault("weight", None)
    return replace(problem, orders=tuple(replace(o, **values) if o.id == change.id else o for o in problem.orders))
