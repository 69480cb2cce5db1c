"""The materials in a plant's own tables. They show each count with all that has come and gone since."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace

from lotwise_core.domain.fields import Context
from lotwise_core.domain.model import Material, Problem
from lotwise_core.domain.schedule import Purchase
from lotwise_core.formats.records import read_record, write_record
from lotwise_core.messages import Message
from lotwise_gateway.domain.edits.journal import event_fact, withdrawal
from lotwise_gateway.domain.facts.events import TYPE_OF_KIND, Report, StockCount
from lotwise_gateway.domain.facts.facts import REPORTS, Fact, Facts, Kind, json_text
from lotwise_gateway.domain.facts.merging import Clash, merged
from lotwise_gateway.domain.floor.order_book import OrderBook
from lotwise_gateway.domain.floor.stock import Count, Stock, read_counts, stock_now
from lotwise_gateway.domain.floor.times import CLOCK_TOLERANCE
from lotwise_gateway.domain.imports.holdings import Holdings
from lotwise_gateway.domain.imports.taken import Taken
from lotwise_tables.faults import listed


class OwnStock:
    """`now` is the stock as it stands. The tables knew only some of the facts when they were taken."""

    def __init__(self, held: Holdings, problem: Problem, now: Stock, taken: Taken, taken_at: int) -> None:
        self._problem, self._now, self._zone = problem, now, Context(problem.zone)
        facts, known = Facts(held.facts), taken.known(held)
        self._counts, self._then = read_counts(facts, problem.zone), now
        self._newer, self._newer_purchases = taken.changed(held, Kind.MATERIAL), taken.changed(held, Kind.PURCHASE)
        if held.master and (taken_at != held.now or set(known) != held.facts):
            self._then = stock_now(known, OrderBook(known, held.master, taken_at), problem.zone, taken_at)
        # A report that is dated when the tables were taken is in their stock already.
        reports = (fact for kind in REPORTS for fact in known.of(kind) if fact.noted_at >= taken_at - CLOCK_TOLERANCE)
        times = (fact.record(Report, problem.zone).at for fact in reports)
        self._as_of = max([taken_at, *(at + 1 for at in times if at <= taken_at + CLOCK_TOLERANCE)])
        self.notes: list[str] = []

    def facts(self, shown: Collection[str], firm: Collection[str], *, keeps_others: bool) -> list[Fact]:
        """`shown` are the materials that the plant's tables have now. Receipts with a `firm` id are firm purchases."""
        problem, standing = self._problem, {each.id for each in self._now.purchases.standing}
        materials = problem.materials if keeps_others else problem.material_by_id.values()
        is_listed, outdated = {each.id for each in problem.materials}, list[str]()
        found = list(self._purchases(firm, keeps_others))
        for material in materials:
            name = material.id
            own, now, then = (
                replace(each, receipts=tuple(r for r in each.receipts if r.id not in firm and r.id not in standing))
                for each in (material, *(s.materials.get(name, Material(name)) for s in (self._now, self._then)))
            )
            count, is_same = self._counts.get(name), _counted(own) in (_counted(now), _counted(then))
            if name in self._newer:
                outdated += [] if own == now else [name]
            elif count and (is_same or own.stock in (now.stock, then.stock)):
                found += self._in_the_count(count, then if own.stock == then.stock else now, own, is_same)
            elif count or own not in (now, then) or (name in is_listed and name not in shown):
                found.append(self._fact(StockCount(own, self._as_of)))
        self.notes += [Message("grids.newer_counts", materials=listed(outdated))] if outdated else []
        return found

    def _in_the_count(self, count: Count, shown: Material, own: Material, is_same: bool) -> list[Fact]:
        """The count keeps its time, unless a receipt is changed that is not simply one of its own."""
        receipts, clashes = count.material.receipts, list[Clash]()
        if not is_same:
            three = shown.receipts, own.receipts, receipts
            base, mine, theirs = (write_record(Material(own.id, receipts=each), self._zone) for each in three)
            both = merged(base, mine, theirs, clashes)
            receipts = read_record(Material, both, self._zone).receipts
            if clashes or any(each.at < self._as_of for each in set(receipts) - set(count.material.receipts)):
                return [self._fact(StockCount(own, self._as_of))]
        material = replace(own, stock=count.material.stock, receipts=receipts)
        return [] if material == count.material else [self._fact(StockCount(material, count.as_of, count.stated_at))]

    def _purchases(self, firm: Collection[str], keeps_others: bool) -> Iterator[Fact]:
        standing = {each.id: each for each in self._now.purchases.standing}
        shown = {r.id: r for material in self._then.materials.values() for r in material.receipts if r.id in standing}
        own = {r.id: (m.id, r) for m in self._problem.materials for r in m.receipts if r.id and r.id in firm}
        for name, (material, receipt) in (each for each in own.items() if each[0] not in self._newer_purchases):
            # One that the ERP has replaced since the tables were taken is not made firm again.
            if shown.get(name) != receipt and (name in standing or material not in self._newer):
                purchase = Purchase(material=material, quantity=receipt.quantity, at=receipt.at, id=name)
                yield Fact(Kind.PURCHASE, name, "", 0, json_text(write_record(purchase, self._zone)))
        for name in () if keeps_others else sorted(filter(None, shown.keys() - own.keys() - self._newer_purchases)):
            yield withdrawal(Kind.PURCHASE, name)

    def _fact(self, count: StockCount) -> Fact:
        return event_fact(TYPE_OF_KIND[Kind.MATERIAL], write_record(count, self._zone))


def _counted(material: Material) -> object:
    return material.stock, Counter(material.receipts)
