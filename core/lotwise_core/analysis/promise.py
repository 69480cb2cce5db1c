"""Promise: the earliest end found for a new order that makes no other order late, or later than it is."""

from dataclasses import dataclass, replace
from itertools import count

from lotwise_core.analysis.insertion import insert_last_order
from lotwise_core.analysis.search import Searcher
from lotwise_core.checker import find_faults
from lotwise_core.errors import InputError
from lotwise_core.fields import Amount, Instant, Name, Record
from lotwise_core.kpis import Kpis, measure, moved_operations
from lotwise_core.model import Baseline, Order, Placement, Problem
from lotwise_core.schedule import Operation, Schedule, completions

ITERATIONS = 50_000
# In the search a second past another order's deadline costs as much as this many seconds of the new order's wait.
_DEADLINE_WEIGHT = 20.0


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
    """

    order: str
    product: str
    quantity: Amount
    end: Instant
    moved_operations: int
    kpis: Kpis
    operations: tuple[Operation, ...]


def promise(problem: Problem, schedule: Schedule, enquiry: Enquiry, searcher: Searcher) -> Promise:
    """Insert the lot into the others' slack, then let the search rearrange them. Only a checked schedule counts."""
    extended = with_enquiry(problem, enquiry)
    new, ends = extended.orders[-1], completions(schedule)
    deadlines = {order.id: max(order.due, ends[order.id]) for order in problem.orders if order.due is not None}
    pinned = {(pin.order, pin.stage) for pin in problem.pins if pin.start is not None}
    pinned_starts = {(op.order, op.stage): op.start for op in schedule.operations if (op.order, op.stage) in pinned}

    def keeps_its_word(candidate: Schedule) -> bool:
        return (
            all(end <= deadlines.get(order, end) for order, end in completions(candidate).items())
            and all(op.start <= pinned_starts.get((op.order, op.stage), op.start) for op in candidate.operations)
            and not find_faults(extended, candidate)
        )

    inserted = next(filter(keeps_its_word, insert_last_order(extended, schedule, deadlines)), None)
    found = [inserted] if inserted else []
    found += searcher.improvements(_with_deadlines(extended, deadlines), inserted or schedule)
    found.sort(key=lambda candidate: completions(candidate)[new.id])
    best = next((each for each in found if each is inserted or keeps_its_word(each)), None)
    if best is None:
        raise InputError(f"no date was found for {new.product}: the other orders need all of the working time left")
    in_sequence = sorted(schedule.operations, key=lambda op: (op.setup_start, op.end))
    before = Baseline(tuple(Placement(op.order, op.stage, op.machine) for op in in_sequence))
    moved = moved_operations(replace(extended, baseline=before), best)
    end = completions(best)[new.id]
    return Promise(new.id, new.product, new.quantity, end, len(moved), measure(extended, best), best.operations)


def with_enquiry(problem: Problem, enquiry: Enquiry) -> Problem:
    """The problem that a promise's schedule belongs to: the new lot is its last order."""
    if enquiry.product not in problem.product_by_id:
        raise InputError(f"product {enquiry.product} is not in products")
    names = ("NEW" if number == 1 else f"NEW-{number}" for number in count(1))
    name = next(name for name in names if name not in problem.order_by_id)
    new = Order(name, enquiry.product, enquiry.quantity, release=enquiry.release)
    return replace(problem, orders=(*problem.orders, new), baseline=None)


def _with_deadlines(problem: Problem, deadlines: dict[str, int]) -> Problem:
    """A problem in which weighted tardiness is the new lot's wait, and a steep price on every broken deadline."""
    *others, new = problem.orders
    held = (replace(order, due=deadlines.get(order.id), weight=_DEADLINE_WEIGHT) for order in others)
    return replace(problem, orders=(*held, replace(new, due=problem.start, weight=1.0)))
