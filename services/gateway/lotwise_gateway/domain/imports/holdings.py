"""What a plant holds before an import, and where each of its orders stands."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from lotwise_core.domain.model import Demand, Material, Order, Problem, Product
from lotwise_core.messages import Message
from lotwise_gateway.domain.edits.journal import ABOVE_EVERY_EDIT, laid_over
from lotwise_gateway.domain.facts.bom import route_to_report_on
from lotwise_gateway.domain.facts.events import LineStated
from lotwise_gateway.domain.facts.facts import ABOUT_AN_ORDER, REPORTS, Fact, Facts, Kind
from lotwise_gateway.domain.facts.master_data import MasterData, master_data
from lotwise_gateway.domain.facts.stored_reasons import FINISHED_ON_THE_FLOOR
from lotwise_gateway.domain.floor.order_book import OrderBook
from lotwise_gateway.domain.floor.order_states import OrderState
from lotwise_gateway.domain.floor.replacements import find_replacements
from lotwise_gateway.domain.imports.preview import Import
from lotwise_gateway.errors import ConflictError


class Holdings:
    """`listed` are all the facts about the orders that an import names, with those of orders that were closed long ago.

    A file is compared with all that the plant holds. A connector must not undo what planners have entered by hand, so
    it is compared with what is `stated` by events, and by the journal's lines that are `imports`.

    `finished` orders are so by the floor's word. `orders` are the others that are not cancelled, as they were stated.
    """

    def __init__(
        self, in_use: Facts, listed: Collection[Fact], now: int, imports: Collection[int] | None = None
    ) -> None:
        known, self.in_use, self.now = set(in_use), in_use, now
        archive = Facts(fact for fact in listed if fact.kind in ABOUT_AN_ORDER and fact not in known)
        # A route may have changed since such an order was finished, so its reports are not read again.
        self.finished = (_subjects(archive, {Kind.ORDER}) & _subjects(archive, REPORTS)) - archive.cancelled_orders()
        self.finished -= _subjects(in_use, {Kind.ORDER}) | _subjects(archive, {Kind.DELIVERED})
        self.facts = known | {f for f in listed if f.kind in ABOUT_AN_ORDER and f.subject not in self.finished}
        facts = Facts(self.facts)
        self.stated = facts if imports is None else Facts(f for f in self.facts if not f.edit or f.edit in imports)
        self.master = master_data(facts)
        self.book = OrderBook(facts, self.master, now) if self.master else None
        self.states: dict[str, OrderState] = self.book.orders if self.book else {}
        self.renamed = self.book.renamed if self.book else {}
        self._closed_lines, facts = facts.closed_lines(), self.book.facts if self.book else facts
        self.reports = defaultdict[str, list[Fact]](list)
        for fact in (fact for kind in REPORTS for fact in facts.of(kind)):
            self.reports[fact.subject].append(fact)
        self.pins = {fact.key: fact.document for fact in facts.newest(Kind.PIN)}

        self.cancelled = facts.cancelled_orders()
        self.finished |= {
            name
            for name, state in self.states.items()
            if name in self.reports and state.is_finished and not (state.booked and state.booked[-1].finished)
        }
        self.finished |= self.cancelled & {
            fact.subject
            for fact in facts.newest(Kind.CANCELLED)
            if json.loads(fact.document).get("reason") == FINISHED_ON_THE_FLOOR
        }
        closed = self.stated.cancelled_orders() | self.finished
        self.orders = {fact.subject: fact for fact in self.stated.newest(Kind.ORDER) if fact.subject not in closed}
        # A connector would send master data that is held back again at every pass.
        newest = self.stated.newest(Kind.PLANT) + self.stated.newest(Kind.BOM)
        in_force = self.master.in_force if self.master and imports is None else newest
        self.plant = _documents(fact for fact in in_force if fact.kind is Kind.PLANT).get("", {})
        self.products = _documents(fact for fact in in_force if fact.kind is Kind.BOM)
        self.materials = {
            name: each["material"] for name, each in _documents(self.stated.newest(Kind.MATERIAL)).items()
        }

    def document(self) -> dict[str, Any]:
        return self.plant | {"products": list(self.products.values()), "materials": list(self.materials.values())}

    def unmade(self, listed: Collection[str]) -> list[dict[str, Any]]:
        """The ERP's products that are not `listed`, each with no way to make it. Those from files stay."""
        sent = (fact.subject for fact in self.stated.newest(Kind.BOM) if not fact.edit)
        return [{"id": name, "production_versions": []} for name in sent if name not in listed]

    def open_orders(self) -> list[str]:
        return [name for name in sorted(self.orders) if self.is_open(name) and not self.is_firm_proposal(name)]

    def is_firm_proposal(self, order: str) -> bool:
        return order in self.orders and json.loads(self.orders[order].document).get("proposed") is True

    def stated_lines(self, zone: ZoneInfo) -> dict[str, Demand]:
        """The open sales lines, as they were stated."""
        closed, newest = self.stated.closed_lines(), self.stated.newest(Kind.DEMAND)
        return {fact.subject: fact.record(LineStated, zone).demand for fact in newest if fact.subject not in closed}

    def stated_line_ids(self) -> set[str]:
        return _subjects(self.stated, {Kind.DEMAND}) - self.stated.closed_lines()

    def open_lines(self) -> list[str]:
        return sorted(self.stated_line_ids() - self._closed_lines)

    def is_open(self, order: str) -> bool:
        if order in self.cancelled or order in self.finished:
            return False
        return not self.states[order].is_finished if order in self.states else order in self.orders

    def hand_over_reports(self, found: Import) -> bool:
        """Let the import's new orders have the reports on their proposals. False if none has any."""
        if not (self.book and self.book.released.keys() & self.reports.keys() and found.facts):
            return False
        assert self.master is not None
        places = find_replacements(found.after, self.book.released, self.book.lines, self.master.layout.zone).orders
        handed = {order: self.reports[was] for was, order in places.items() if self.reports.get(was)}
        self.reports.update(handed)
        return bool(handed)

    def lot_quantity(self, name: str) -> Decimal | None:
        order, boms = self.states[name].order, self.master.boms if self.master else {}
        return order.lot_quantity or (boms[order.product].lot_quantity if order.product in boms else None)

    def has_begun(self, order: str) -> bool:
        return order in self.states and bool(self.states[order].lots)

    def with_facts(self, new: Iterable[Fact]) -> Facts:
        return Facts([*self.facts, *laid_over(self.facts, new, ABOVE_EVERY_EDIT, self.now)])


def require_none_stranded(master: MasterData) -> None:
    """A planner's master data are refused where an ERP's would be held back. `master` is from `with_facts`."""
    if stranded := [why for fact, why in master.held_back.items() if fact.edit == ABOVE_EVERY_EDIT]:
        raise ConflictError(Message("imports.stranded", cause=stranded[0].arguments.get("cause", stranded[0])))


def catalogue(facts: Facts) -> Problem | None:
    """What reading a list needs: the plant, its items and steps, its sales lines, and the orders with own steps."""
    if (master := master_data(facts)) is None:
        return None
    layout = master.layout
    routed = tuple(order for fact in facts.newest(Kind.ORDER) if (order := fact.record(Order, layout.zone)).route)
    products = {order.product: Product(order.product, ()) for order in routed} | {
        name: Product(name, route_to_report_on(bom, layout), lot_quantity=bom.lot_quantity)
        for name, bom in master.boms.items()
    }
    materials = tuple(Material(name) for name in sorted(_subjects(facts, {Kind.MATERIAL})))
    closed, is_proposing = facts.closed_lines(), _subjects(facts, {Kind.DEMAND, Kind.PROPOSING})
    lines = (f.record(LineStated, layout.zone).demand for f in facts.newest(Kind.DEMAND) if f.subject not in closed)
    demands = tuple(lines) if is_proposing else layout.demands
    return replace(layout, products=tuple(products.values()), orders=routed, materials=materials, demands=demands)


def _subjects(facts: Facts, kinds: Collection[Kind]) -> set[str]:
    return {fact.subject for kind in kinds for fact in facts.of(kind)}


def _documents(facts: Iterable[Fact]) -> dict[str, dict[str, Any]]:
    return {fact.subject: json.loads(fact.document) for fact in facts}
