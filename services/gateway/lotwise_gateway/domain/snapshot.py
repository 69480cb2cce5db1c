"""From a plant's facts, its last release and the time to the problem that is to be planned."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from lotwise_core import limits
from lotwise_core.domain.commitments import misplacement
from lotwise_core.domain.instants import local_date
from lotwise_core.domain.model import DEFAULT_WEIGHTS, Order, Placement, Problem, Product
from lotwise_core.domain.workload import workload_of
from lotwise_core.errors import UnplannableError
from lotwise_gateway.domain.bom import product_on
from lotwise_gateway.domain.differences import baseline_of
from lotwise_gateway.domain.facts import Fact, Facts, Kind
from lotwise_gateway.domain.floor import Floor
from lotwise_gateway.domain.frozen_zone import Key, frozen_zone
from lotwise_gateway.domain.master_data import MasterData, master_data
from lotwise_gateway.domain.versions import FreePlan, Policy, Unplanned, Version

# An initial load goes on for as long as the lots grow by this share within this time of the last free plan.
_LOAD_GROWTH = 0.1
_LOAD_SECONDS = 900
_MOST_NOTES_OF_A_KIND = 20


@dataclass
class Snapshot:
    """`problem` is None until the plant event has come.

    `reasons` say why operations left the frozen zone or the plan. `closed` orders have no more bearing on any plan.
    """

    free_plan: FreePlan
    problem: Problem | None = None
    master: MasterData | None = None
    unplanned: list[Unplanned] = field(default_factory=list)
    pins: list[Placement] = field(default_factory=list)
    reasons: dict[Key, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    closed: set[str] = field(default_factory=set)


def take_snapshot(
    facts: Facts, last: Version | None, policy: Policy, now: int, left_out: Mapping[str, str] | None = None
) -> Snapshot:
    """`left_out` gives, by order id, reasons for not planning orders that only a solver could find."""
    snapshot = Snapshot(FreePlan(now, 0), master=master_data(facts))
    cancelled = {fact.subject: fact.version for fact in facts.newest(Kind.CANCELLED)}
    orders = sorted(facts.newest(Kind.ORDER), key=lambda fact: fact.subject)
    live = [fact for fact in orders if fact.version > cancelled.get(fact.subject, -1)]
    snapshot.closed = cancelled.keys() - {fact.subject for fact in live}
    snapshot.reasons = {(order, ""): "cancelled" for order in snapshot.closed}
    if snapshot.master is None:
        for fact in live:
            product = json.loads(fact.document)["product"]
            snapshot.unplanned.append(Unplanned(fact.subject, product, "waiting", "the plant event has not come"))
        return snapshot

    master = snapshot.master
    floor = Floor(facts, master.layout, now, policy.repair_seconds)
    problem = _open_work(snapshot, master, floor, orders, live, now, left_out or {})
    problem, interrupted = floor.with_running(problem)
    problem = _with_pins(snapshot, problem, facts)
    problem = _with_interrupted(snapshot, problem, interrupted)
    if last is None or _is_loading(problem, last, floor):
        snapshot.free_plan, policy = FreePlan(now, len(problem.orders)), replace(policy, move_penalty_hours=0.0)
    else:
        snapshot.free_plan = last.summary.free_plan
        problem = _with_frozen_zone(snapshot, problem, last, policy, floor)
    problem = _without_unplannable(snapshot, problem)
    if last is not None:
        baseline = baseline_of(last.content.problem, last.content.schedule, policy.move_penalty_hours)
        still_open = {(order.id, step.stage) for order in problem.orders for step in problem.open_steps(order)}
        kept = tuple(was for was in baseline.operations if (was.order, was.stage) in still_open)
        problem = replace(problem, baseline=replace(baseline, operations=kept))
    snapshot.problem = problem
    snapshot.notes += floor.notes[:_MOST_NOTES_OF_A_KIND]
    snapshot.reasons |= {(each.order, ""): each.reason for each in snapshot.unplanned}
    snapshot.closed -= {report.order_id for report in floor.last_on.values()}
    return snapshot


def _open_work(
    snapshot: Snapshot,
    master: MasterData,
    floor: Floor,
    known: list[Fact],
    live: list[Fact],
    now: int,
    left_out: Mapping[str, str],
) -> Problem:
    """The plant as it stands, with the orders that have work left and the master data to plan it."""
    layout = master.layout
    today = local_date(now, layout.zone)
    made = {name: product_on(bom, layout, today) for name, bom in master.boms.items()}
    lapsed: dict[str, Product | str] = {}
    orders: list[Order] = []
    operations = 0
    for fact in live:
        order = fact.record(Order, layout.zone)
        if order.product not in made:
            reason = f"the BOM of product {order.product} has not come"
            snapshot.unplanned.append(Unplanned(order.id, order.product, "waiting", reason))
            continue
        product = made[order.product]
        if isinstance(product, str) and floor.has_begun(order):
            # A lot on the floor is finished even if its product's last production version has lapsed.
            product = lapsed[order.product] = product_on(master.boms[order.product], layout, None)
        routes = [product.route] if isinstance(product, Product) else master.boms[order.product].ways()
        stages = [stage.id for stage in layout.stages if any(step.stage == stage.id for way in routes for step in way)]
        finished = floor.finished_stages(order, stages)
        snapshot.reasons |= {(order.id, stage): "finished" for stage in finished}
        operations += len(stages)
        if stages and len(finished) == len(stages):
            snapshot.closed.add(order.id)
        elif isinstance(product, str):
            _leave_out(snapshot, order, product)
        elif order.priority not in layout.priority_weights and order.priority not in DEFAULT_WEIGHTS:
            _leave_out(snapshot, order, f"priority {order.priority} is not in the plant's priority_weights")
        elif order.id in left_out:
            _leave_out(snapshot, order, left_out[order.id])
        elif len(orders) >= limits.ORDERS or operations > limits.OPERATIONS:
            _leave_out(snapshot, order, f"a plan takes {limits.ORDERS:,} orders and {limits.OPERATIONS:,} operations")
        else:
            orders.append(replace(order, finished_stages=finished) if finished or order.finished_stages else order)

    fact_of = {fact.subject: fact for fact in known}

    def family_of(order_id: str) -> str | None:
        bom = master.boms.get(fact_of[order_id].record(Order, layout.zone).product) if order_id in fact_of else None
        return None if bom is None else bom.id if bom.family is None else bom.family

    ordered = {order.product for order in orders}
    products = sorted(
        (p for p in (made | lapsed).values() if isinstance(p, Product)), key=lambda p: p.id not in ordered
    )
    kept = tuple(sorted(products[: limits.PRODUCTS], key=lambda product: product.id))
    return replace(floor.plant(family_of), products=kept, orders=tuple(orders))


def _leave_out(snapshot: Snapshot, order: Order, reason: str) -> None:
    snapshot.unplanned.append(Unplanned(order.id, order.product, "unplannable", reason))


def _with_pins(snapshot: Snapshot, problem: Problem, facts: Facts) -> Problem:
    for fact in sorted(facts.newest(Kind.PIN), key=lambda fact: fact.key):
        pin = fact.record(Placement, problem.zone)
        order = problem.order_by_id.get(pin.order)
        if order is None or pin.stage in order.finished_stages or (order.running and order.running.stage == pin.stage):
            continue
        snapshot.pins.append(pin)
        if fault := misplacement(problem, pin):
            snapshot.notes.append(f"The pin of order {pin.order} at {pin.stage} is not kept: {fault}.")
        else:
            snapshot.reasons[pin.order, pin.stage] = "pinned"
    # A pinned time that has passed still means "as soon as possible".
    usable = (pin for pin in snapshot.pins if not misplacement(problem, pin))
    return replace(problem, pins=tuple(replace(p, start=p.start and max(p.start, problem.start)) for p in usable))


def _with_interrupted(snapshot: Snapshot, problem: Problem, interrupted: list[Placement]) -> Problem:
    for each in interrupted[:_MOST_NOTES_OF_A_KIND]:
        snapshot.notes.append(
            f"Order {each.order} is not reported finished on {each.machine}, which has begun another."
        )
    pinned = {(pin.order, pin.stage) for pin in problem.pins}
    held = (each for each in interrupted if (each.order, each.stage) not in pinned and not misplacement(problem, each))
    return replace(problem, frozen=tuple(held))


def _without_unplannable(snapshot: Snapshot, problem: Problem) -> Problem:
    """An order that cannot be finished where it is held is let go; one that cannot be finished at all is left out."""
    while True:
        try:
            workload_of(problem)
        except UnplannableError as error:
            reasons = error.reasons
        else:
            return problem
        held = {each.order for each in (*problem.pins, *problem.frozen) if each.order in reasons}
        snapshot.notes += [
            f"Order {order} is no longer held to its machines: {reasons[order]}." for order in sorted(held)
        ]
        hopeless = reasons.keys() - held
        for order in sorted(hopeless):
            _leave_out(snapshot, problem.order_by_id[order], reasons[order])
        problem = replace(
            problem,
            orders=tuple(order for order in problem.orders if order.id not in hopeless),
            pins=tuple(pin for pin in problem.pins if pin.order not in held),
            frozen=tuple(each for each in problem.frozen if each.order not in held),
        )


def _is_loading(problem: Problem, last: Version, floor: Floor) -> bool:
    """A schedule made from the first part of an initial load is not worth keeping, unless the floor has begun it."""
    free = last.summary.free_plan
    if floor.has_reported or problem.start - free.at > _LOAD_SECONDS:
        return False
    return len(problem.orders) - free.lots >= max(2, _LOAD_GROWTH * free.lots)


def _with_frozen_zone(snapshot: Snapshot, problem: Problem, last: Version, policy: Policy, floor: Floor) -> Problem:
    if not policy.frozen_seconds:
        return problem
    zone = frozen_zone(problem, last.content.problem, last.content.schedule, policy.frozen_seconds, floor.outages)
    snapshot.reasons |= zone.thawed
    snapshot.notes += [
        f"Order {order} at {stage} left the frozen zone: {reason}."
        for (order, stage), reason in list(zone.thawed.items())[:_MOST_NOTES_OF_A_KIND]
    ]
    return replace(problem, frozen=zone.frozen, pins=zone.pins)
