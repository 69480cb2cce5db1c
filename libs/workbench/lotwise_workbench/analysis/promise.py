"""Promise: the earliest end found for a new order that makes no other order late, or later than it is."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count

from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.fields import Amount, Instant, Name, Record
from lotwise_core.domain.kpis import Kpis, measure, moved_operations
from lotwise_core.domain.model import Baseline, Order, Placement, Problem
from lotwise_core.domain.schedule import Operation, Schedule, machine_queues, order_ends
from lotwise_core.errors import InputError, UnplannableError
from lotwise_workbench.analysis.insertion import insert_last_order
from lotwise_workbench.analysis.search import Searcher

ITERATIONS = 200_000
_NEARBY_DIVISOR = 20
# What a second of the new lot's wait costs in each search, where a second past another order's deadline costs 1.
_NEARBY_WEIGHT = 0.05
_AFRESH_WEIGHT = 0.3


@dataclass(frozen=True, slots=True)
class Enquiry(Record):
    """A lot that a customer asks for. `release` is when its material is there."""

    product: Name
    quantity: Amount
    release: Instant | None = None


@dataclass(frozen=True, slots=True)
class Promise:
    """`operations` is the whole schedule that shows it, with the new lot under the id `order`.

    `moved_operations` counts the other lots' operations that change machine or are overtaken by one another.
    `end_without_moves` is the end if they keep their machines and sequences, and at most slip.
    """

    order: str
    product: str
    quantity: Amount
    end: Instant
    moved_operations: int
    end_without_moves: Instant | None
    kpis: Kpis
    operations: tuple[Operation, ...]


def promise(problem: Problem, schedule: Schedule, enquiry: Enquiry, searcher: Searcher) -> Promise:
    """Insert the lot into the others' slack, then try to rearrange them for more. Only a checked schedule counts."""
    terms = _Terms(with_enquiry(problem, enquiry), schedule)
    inserted = terms.inserted(schedule)
    found = [inserted, *_rearranged(terms, inserted, searcher)] if searcher.iterations else [inserted]
    best = min(filter(None, found), key=terms.end, default=None)
    new = terms.new
    if best is None:
        raise InputError(f"no date was found for {new.product}: the other orders need all of the working time left")
    queues = machine_queues(problem, schedule).values()
    before = Baseline(tuple(Placement(op.order, op.stage, op.machine) for queue in queues for op in queue))
    return Promise(
        new.id,
        new.product,
        new.quantity,
        end=terms.end(best),
        moved_operations=len(moved_operations(replace(terms.problem, baseline=before), best)),
        end_without_moves=terms.end(inserted) if inserted else None,
        kpis=measure(terms.problem, best),
        operations=best.operations,
    )


def with_enquiry(problem: Problem, enquiry: Enquiry) -> Problem:
    """The problem that a promise's schedule belongs to: the new lot is its last order."""
    if enquiry.product not in problem.product_by_id:
        raise InputError(f"product {enquiry.product} is not in products")
    names = ("NEW" if number == 1 else f"NEW-{number}" for number in count(1))
    name = next(name for name in names if name not in problem.order_by_id)
    new = Order(name, enquiry.product, enquiry.quantity, release=enquiry.release)
    return replace(problem, orders=(*problem.orders, new), baseline=None)


class _Terms:
    """What a schedule with the new lot owes the other orders. The new lot is the problem's last order."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        ends, self.problem = order_ends(problem, schedule), problem
        *self._others, self.new = problem.orders
        self._deadlines = {order.id: max(order.due, ends[order.id]) for order in self._others if order.due is not None}
        pinned = {(pin.order, pin.stage) for pin in problem.pins if pin.start is not None}
        self._starts = {(op.order, op.stage): op.start for op in schedule.operations if (op.order, op.stage) in pinned}

    def end(self, schedule: Schedule) -> int:
        return order_ends(self.problem, schedule)[self.new.id]

    def harms_nobody(self, schedule: Schedule) -> bool:
        in_time = all(
            end <= self._deadlines.get(order, end) for order, end in order_ends(self.problem, schedule).items()
        )
        return in_time and all(
            op.start <= self._starts.get((op.order, op.stage), op.start) for op in schedule.operations
        )

    def are_met(self, schedule: Schedule) -> bool:
        return self.harms_nobody(schedule) and not find_faults(self.problem, schedule)

    def inserted(self, others: Schedule) -> Schedule | None:
        """The earliest fit into a schedule of the other orders that harms nobody."""
        return next(filter(self.are_met, insert_last_order(self.problem, others, self._deadlines)), None)

    def as_tardiness(self, due: int, weight: float) -> Problem:
        """A problem in which the others are due at their deadlines with a weight of 1, and the new lot as given."""
        held = (replace(order, due=self._deadlines.get(order.id), weight=1.0) for order in self._others)
        return replace(self.problem, orders=(*held, replace(self.new, due=due, weight=weight)))


def _rearranged(terms: _Terms, inserted: Schedule | None, searcher: Searcher) -> Iterator[Schedule | None]:
    """Schedules that meet the terms, the least disturbed first.

    A search near the plan seldom opens a gap at every stage at once. One from nothing, with the lot due in half the
    time, often does. The lot is then inserted again, since that search had no reason to be earlier than it was told.
    """
    release = terms.problem.release(terms.new)
    with suppress(UnplannableError):
        brief = replace(searcher, iterations=searcher.iterations // _NEARBY_DIVISOR)
        if terms.are_met(nearby := brief.improve(terms.as_tardiness(release, _NEARBY_WEIGHT), inserted)):
            yield nearby
        halved = terms.as_tardiness((release + terms.end(inserted or nearby)) // 2, _AFRESH_WEIGHT)
        if terms.are_met(afresh := searcher.improve(halved, None)):
            yield afresh
        without_lot = replace(halved, orders=halved.orders[:-1])
        others = searcher.retime(
            without_lot, Schedule(tuple(op for op in afresh.operations if op.order != terms.new.id))
        )
        if terms.harms_nobody(others):
            yield terms.inserted(others)
