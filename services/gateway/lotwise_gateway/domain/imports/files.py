"""What only a planner's file does: it removes what it does not list, and may pin operations."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from lotwise_core import limits
from lotwise_core.domain.fields import Context
from lotwise_core.domain.instants import format_instant, parse_instant
from lotwise_core.domain.model import Order, Placement, Problem
from lotwise_core.formats.records import write_record
from lotwise_core.messages import Message
from lotwise_gateway.domain.edits.journal import withdrawal
from lotwise_gateway.domain.edits.values import changes_of
from lotwise_gateway.domain.facts.amendments import MASTER_KINDS, amendments
from lotwise_gateway.domain.facts.bom import misfit
from lotwise_gateway.domain.facts.events import LineStated
from lotwise_gateway.domain.facts.facts import Fact, Facts, Kind, json_text
from lotwise_gateway.domain.facts.master_data import master_data
from lotwise_gateway.domain.facts.stored_reasons import FINISHED_ON_THE_FLOOR
from lotwise_gateway.domain.floor.stock import stock_now
from lotwise_gateway.domain.imports.changes import work_out_import
from lotwise_gateway.domain.imports.holdings import Holdings, require_none_stranded
from lotwise_gateway.domain.imports.orders import OPTIONAL_FIELDS, Origin
from lotwise_gateway.domain.imports.own_tables import Changed, hold_facts, what_was_changed
from lotwise_gateway.domain.imports.pictures import Picture, picture_of_table
from lotwise_gateway.domain.imports.preview import Change, FieldChange, Import
from lotwise_gateway.domain.imports.taken import Since, Taken
from lotwise_gateway.domain.imports.unlisted import with_the_unlisted
from lotwise_gateway.errors import ConflictError
from lotwise_tables.faults import listed
from lotwise_tables.interpretation import Beside, Interpretation

_MOST_LOST_REPORTS = 20


@dataclass(frozen=True, slots=True)
class Upload:
    """A file that has been read: a whole `problem`, or else a list of orders. `document` is its JSON value.

    With `keep_others`, what the file does not list stays, and is not cancelled or removed. Unless it `has_work`, it
    is master data alone, and has no word on orders and sales lines. One that `is_edited` is the board's grids.
    """

    problem: Problem | None
    document: dict[str, Any]
    table: Interpretation
    keep_others: bool = False
    has_work: bool = True
    is_edited: bool = False

    def picture(self, now: int) -> Picture:
        if self.problem is None:
            return picture_of_table(self.document, self.table, self.table.columns.keys())
        # Nothing can have been counted or begun later than now, whatever start the file has.
        start = format_instant(min(self.problem.start, now), self.problem.zone)
        return picture_of_table(self.document | {"start": start}, self.table, {*OPTIONAL_FIELDS, *self.table.columns})

    @property
    def mark(self) -> str:
        """The `taken_at` of a plant's own workbook, which tells it from others. Any other upload has none."""
        return (self.table.beside.taken_at or "") if self.table.beside and not self.is_edited else ""

    @property
    def taken_at(self) -> int | None:
        return parse_instant(self.mark, self.problem.zone) if self.mark and self.problem else None

    def left_out(self, held: Holdings) -> dict[str, str]:
        finished = (order["id"] for order in self.document.get("orders", ()) if order["id"] in held.finished)
        return self.table.left_out | self.table.lines.left_out | dict.fromkeys(finished, FINISHED_ON_THE_FLOOR)


def import_file(held: Holdings, upload: Upload, since: Since) -> Import:
    """Raises `ConflictError` if the file cannot be taken without losing some of the floor's work."""
    picture, origin = upload.picture(held.now), Origin(is_file=True, keep_others=upload.keep_others)
    if (problem := upload.problem) is None:
        if held.master is None:
            raise ConflictError(Message("imports.no_plant"))
        found = work_out_import(held, picture, origin)
    else:
        found = _whole_plant(held, upload, problem, picture, since)
        master = master_data(found.after)
        assert master is not None
        require_none_stranded(master)
    if found.lost:
        faults = [*found.lost[:_MOST_LOST_REPORTS], Message("imports.keep_the_steps")]
        raise ConflictError(Message("common.on_lines", texts=faults))
    return found


def _whole_plant(held: Holdings, upload: Upload, problem: Problem, picture: Picture, since: Since) -> Import:
    beside, keeps = upload.table.beside or Beside(), upload.keep_others
    taken = Taken(beside, upload.taken_at, upload.is_edited, upload.has_work, keeps, since)
    is_own = beside.taken_at is not None
    own = what_was_changed(held, problem, picture.problem, taken) if is_own else Changed(picture.problem, problem.pins)
    document = with_the_unlisted(own.document, held) if keeps else own.document
    # Sales lines alone make a plant propose orders, so to repeat that it does changes nothing.
    proposes = held.book is not None and held.book.proposing_since is not None
    says_no = problem.demands is None and not keeps and (upload.has_work or is_own)
    is_same = proposes and not says_no and (is_own or problem.demands is None)
    plant = document | {"demands": held.plant.get("demands")} if is_same else None
    origin = Origin(True, keeps or not upload.has_work, own.stay, is_own or bool(beside.holds), is_own, plant)
    found = work_out_import(held, replace(picture, problem=document, closed=[*picture.closed, *own.closed]), origin)
    if not keeps:
        _remove_the_rest(held, problem, own.kept_items, found)
    if says_no:
        found.facts += [withdrawal(Kind.PROPOSING, fact.subject) for fact in found.after.newest(Kind.PROPOSING)]
    more = own.facts + hold_facts(held, problem, taken)
    found.facts += more
    found.notes += own.notes
    _pin(held, problem, own.pins, found)
    known, found.after = Facts(held.facts), held.with_facts(found.facts)
    _tell_of_the_values(held, known, [*(fact for fact in found.facts if fact.kind in MASTER_KINDS), *more], found)
    _tell_of_the_rest(held, upload, problem, found)
    found.facts += list(amendments(found.facts, known, only_gaps=not upload.is_edited))
    return found


def _tell_of_the_values(held: Holdings, known: Facts, new: list[Fact], found: Import) -> None:
    stock = {}
    if held.book and held.master and any(fact.kind is Kind.MATERIAL for fact in new):
        stock = stock_now(known, held.book, held.master.layout.zone, held.now).materials
    changes = changes_of(known, found.after, new, held.now, stock)
    if not changes and any(fact.kind is not Kind.MATERIAL for fact in new):
        changes = [Change("plant", "", "changed", (FieldChange("sequence"),))]  # Only the order of a list differs.
    told = {each.id for each in changes if each.item == "material"}
    found.changes = changes + [each for each in found.changes if each.item != "material" or each.id not in told]


def _remove_the_rest(held: Holdings, problem: Problem, stay: Collection[str], found: Import) -> None:
    """A product stays while an order or a sales line needs it, if only to make sense of the floor's reports."""
    closed = found.after.cancelled_orders()
    orders = [fact.record(Order, problem.zone) for fact in found.after.newest(Kind.ORDER) if fact.subject not in closed]
    ended, lines = found.after.closed_lines(), found.after.newest(Kind.DEMAND)
    needed = {fact.record(LineStated, problem.zone).demand.product for fact in lines if fact.subject not in ended}
    needed |= {order.product for order in orders}
    needed |= {state.order.product for state in held.states.values() if state.lots}
    boms = held.master.boms if held.master else {}
    others = [name for name in held.products if name not in problem.product_by_id and name not in stay]
    kept = {name for name in others if name in needed and name in boms and not misfit(boms[name], problem)}
    ways = [*(way for name in kept for way in boms[name].ways()), *(order.route or () for order in orders)]
    used = {part.material for way in ways for step in way for part in step.components}
    unlisted = held.materials.keys() - problem.material_by_id.keys() - problem.product_by_id.keys() - used - set(stay)
    found.facts += [withdrawal(Kind.BOM, name) for name in others if name not in kept]
    found.facts += [withdrawal(Kind.MATERIAL, name) for name in sorted(unlisted)]
    if kept:
        found.notes.append(Message("imports.products_stay", products=listed(sorted(kept))))


def _pin(held: Holdings, problem: Problem, pins: Sequence[Placement], found: Import) -> None:
    for pin in (pin for pin in pins if pin.order not in held.finished):
        fact = Fact(Kind.PIN, pin.order, pin.id.step, 0, json_text(write_record(pin, Context(problem.zone))), pin.lot)
        if held.pins.get(fact.key) != fact.document:
            found.facts.append(fact)
            place = FieldChange("stage", after=pin.id.step), FieldChange("machine", after=pin.machine)
            found.changes.append(Change("order", pin.order, "pinned", place))


def _tell_of_the_rest(held: Holdings, upload: Upload, problem: Problem, found: Import) -> None:
    if upload.is_edited:
        return
    if not upload.has_work and (held.open_orders() or held.open_lines()):
        found.notes.append(Message("grids.orders_stay"))
    start = format_instant(problem.start, problem.zone)
    if abs(problem.start - held.now) > limits.DAY:
        found.notes.append(Message("imports.planned_from_now", start=start))
    counted = any(change.item == "material" and change.change != "removed" for change in found.changes)
    if counted and held.reports and problem.start < held.now:
        found.notes.append(Message("imports.counted_at_start", start=start))
    if unused := [name for name in ("frozen", "baseline") if getattr(problem, name)]:
        found.notes.append(Message("imports.not_loaded", fields=unused))
