"""A plant's own workbook, or its grids on the board, as an import of only what was changed in them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from lotwise_core.domain.fields import Context
from lotwise_core.domain.instants import format_instant, parse_instant
from lotwise_core.domain.model import Material, Placement, Problem
from lotwise_core.formats.records import write_record
from lotwise_core.messages import Message
from lotwise_gateway.domain.edits.journal import event_fact, withdrawal
from lotwise_gateway.domain.facts.events import TYPE_OF_KIND
from lotwise_gateway.domain.facts.facts import FROM_THE_FLOOR, REPORTS, Fact, Kind, json_text
from lotwise_gateway.domain.facts.merging import merged
from lotwise_gateway.domain.floor.order_book import OrderBook
from lotwise_gateway.domain.floor.stock import Stock
from lotwise_gateway.domain.imports.holdings import Holdings
from lotwise_gateway.domain.imports.older_workbook import brought_up_to_date
from lotwise_gateway.domain.imports.own_master_data import as_bom, without_additions, without_the_floor
from lotwise_gateway.domain.imports.own_stock import OwnStock
from lotwise_gateway.domain.imports.standing import Standing, holds_in_force, standing, with_the_floor
from lotwise_gateway.domain.imports.taken import Taken
from lotwise_tables.faults import listed

_Item = dict[str, Any]
_PROGRESS = ("progress", "finished_stages", "running")


@dataclass
class Changed:
    """`document` has the master data whole, and of the orders and lines only those that differ. The others `stay`.

    So do the products and materials that are among the `kept_items`. `facts` are for what no picture can say.
    """

    document: _Item
    pins: Sequence[Placement]
    stay: set[str] = field(default_factory=set)
    closed: set[str] = field(default_factory=set)
    kept_items: set[str] = field(default_factory=set)
    facts: list[Fact] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def what_was_changed(held: Holdings, problem: Problem, document: _Item, taken: Taken) -> Changed:
    """`document` is the problem's JSON value. What the plant has learned since the tables were taken stays."""
    taken_at = min(parse_instant(taken.beside.taken_at or "", problem.zone), held.now)
    firm = {(each["item"], each["id"]) for each in taken.beside.firm}
    found, now = Changed(document, problem.pins), None
    if held.master and held.book:
        now = standing(held.master, held.book, held.now, with_work=taken.has_work)
        if not taken.is_edited:
            document = without_the_floor(document, now.problem, held.book)
            if any(fact.kind in FROM_THE_FLOOR for fact in taken.since.undone):
                document = without_the_floor(document, now.problem, OrderBook(taken.known(held), held.master, taken_at))
            document, found.notes = brought_up_to_date(document, held.in_use, taken, taken_at, held.now)
        document, ended = without_additions(document, now.plain, held.book.facts, taken.knows)
        products = [as_bom(each, now.plain, held.master.boms.get(each["id"])) for each in document["products"]]
        found.document = document | {"products": products}
        found.facts += [] if taken.keeps_others else [withdrawal(Kind.ADDITION, fact.subject) for fact in ended]
        found.kept_items = {each["id"] for each in now.beside.not_shown if each["item"] == "product"}
        found.kept_items |= taken.changed(held, Kind.BOM, Kind.MATERIAL)
        if taken.has_work:
            _only_changed_work(held, problem, now, taken, found)
    stock = OwnStock(held, problem, now.stock if now else Stock(), taken, taken_at)
    shown, purchases = {m.id for m in now.problem.materials} if now else (), {n for i, n in firm if i == "purchase"}
    found.facts += stock.facts(shown, purchases, keeps_others=taken.keeps_others)
    found.notes += stock.notes
    found.facts += _already_judged(problem, firm) if firm and now is None else ()
    orders = [
        order | {"proposed": True} if ("order", order["id"]) in firm and order["id"] not in held.states else order
        for order in found.document["orders"]
    ]
    found.document = {name: value for name, value in found.document.items() if name != "materials"} | {"orders": orders}
    return found


def _already_judged(problem: Problem, firm: Collection[tuple[str, str]]) -> Iterator[Fact]:
    """In a new plant every order and receipt is new, and yet none of them has come for one of these firm proposals."""
    for order in (order for order in problem.orders if ("order", order.id) not in firm):
        yield Fact(Kind.JUDGED, order.id, "", 0, json_text(""))
    for material in problem.materials:
        seen = Material(material.id, receipts=tuple(r for r in material.receipts if ("purchase", r.id) not in firm))
        if seen.receipts != material.receipts:
            yield Fact(Kind.RECEIPTS, seen.id, "", 0, json_text(write_record(seen, Context(problem.zone))))


def hold_facts(held: Holdings, problem: Problem, taken: Taken) -> list[Fact]:
    """For the table `holds`. The plant's own tables also end the holds that they knew, and no longer list."""
    zone, beside = problem.zone, taken.beside
    if not (beside.holds or beside.taken_at):
        return []
    settled = held.finished | taken.changed(held, Kind.HELD, Kind.RESUMED, Kind.CANCELLED, Kind.CLOSED)
    ends_others = beside.taken_at and not taken.keeps_others
    in_force = {name: row for name, (_, row) in holds_in_force(held.book, problem).items()} if held.book else {}
    wanted = {row["order"]: row for row in beside.holds}
    found = []
    for name, row in ((name, row) for name, row in wanted.items() if name not in settled):
        until = parse_instant(row["until"], zone) if "until" in row else None
        row = row | ({} if until is None else {"until": format_instant(until, zone)})
        if until is not None and until <= held.now:
            found += [event_fact(TYPE_OF_KIND[Kind.RESUMED], {"order_id": name})] if name in in_force else []
        elif row != in_force.get(name):
            data = {"order_id" if field == "order" else field: value for field, value in row.items()}
            found.append(event_fact(TYPE_OF_KIND[Kind.HELD], data))
    ended = (in_force.keys() & problem.line_by_id.keys()) - wanted.keys() - settled if ends_others else ()
    return found + [event_fact(TYPE_OF_KIND[Kind.RESUMED], {"order_id": name}) for name in sorted(ended)]


def _only_changed_work(held: Holdings, problem: Problem, now: Standing, taken: Taken, found: Changed) -> None:
    assert held.book
    book, zone, document = held.book, Context(problem.zone), found.document
    newer = taken.changed(held, Kind.ORDER, Kind.CANCELLED, Kind.DEMAND, Kind.CLOSED)
    newer |= {name for name, order in book.replacements.orders.items() if order in newer}
    floor = now.problem if taken.is_edited else with_the_floor(now.problem, book, 0)
    reported = held.reports.keys() | taken.changed(held, *REPORTS, Kind.DELIVERED)
    outdated, unused = list[str](), list[str]()

    def orders() -> Iterator[_Item]:
        for order in document["orders"]:
            name, (own, progress) = order["id"], _apart(order)
            if name in newer or name in book.replacements.orders or name not in now.plain.order_by_id:
                shown = now.plain.order_by_id.get(name)
                is_left = name in newer or name in book.replacements.orders
                outdated.extend([name] if is_left and not (shown and write_record(shown, zone) == own) else ())
                yield from () if is_left else [order]
                continue
            shown_own = write_record(now.plain.order_by_id[name], zone)
            if _without_times(progress) == _without_times(_apart(write_record(floor.order_by_id[name], zone))[1]):
                progress = {}
            elif name in reported or book.orders[name].booked:
                progress = {}
                unused.append(name)
            # An order that it followed may have ended since.
            own = own | {"after": [each for each in own.get("after", ()) if held.is_open(each) or each not in known]}
            own = {field: value for field, value in own.items() if value != []}
            if own != shown_own or progress:
                changed = merged(shown_own, _apart(write_record(book.orders[name].order, zone))[0], own)
                yield {
                    f: v for f, v in changed.items() if f != "production_version" or "route" not in changed
                } | progress

    def lines() -> Iterator[_Item]:
        for line in document.get("demands") or ():
            shown = now.plain.demand_by_id.get(line["id"])
            if not (shown and write_record(shown, zone) == line):
                outdated.extend([line["id"]] if line["id"] in newer else ())
                yield from () if line["id"] in newer else [line]

    known = held.states.keys() | held.finished
    found.document = document | {"orders": list(orders())} | ({"demands": list(lines())} if problem.demands else {})
    repinned = {(fact.subject, fact.lot, fact.step) for fact in taken.newer(held, Kind.PIN)}
    pins = [pin for pin in problem.pins if pin not in floor.pins]
    found.pins = [pin for pin in pins if (pin.order, pin.lot, pin.id.step) not in repinned]
    outdated += sorted({pin.order for pin in pins if pin not in found.pins}.difference(outdated))
    hidden = (*now.beside.not_shown, *taken.beside.not_shown)
    found.stay = {*problem.line_by_id, *newer, *(each["id"] for each in hidden if each["item"] != "product")}
    firm = {each["id"] for each in now.beside.firm if each["item"] == "order"}
    was_firm = {each["id"] for each in taken.beside.firm if each["item"] == "order"}
    found.closed = set() if taken.keeps_others else (firm & was_firm) - found.stay
    found.notes += [Message("grids.newer_work", names=listed(outdated))] if outdated else []
    found.notes += [Message("grids.floor_knows", orders=listed(unused))] if unused else []


def _apart(order: _Item) -> tuple[_Item, _Item]:
    """The order itself, and its progress."""
    own = {name: value for name, value in order.items() if name not in _PROGRESS}
    return own, {name: order[name] for name in _PROGRESS if name in order}


def _without_times(progress: Any) -> Any:
    """The time that is left of a running step is less at every look."""
    if isinstance(progress, dict):
        return {name: _without_times(value) for name, value in progress.items() if name != "remaining_seconds"}
    return list(map(_without_times, progress)) if isinstance(progress, list) else progress
