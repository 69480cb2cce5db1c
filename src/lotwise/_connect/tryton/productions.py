"""Tryton's productions with their works and cycles, and the stock that they draw on."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, Literal

from lotwise._connect.source import OperationState
from lotwise._connect.tryton.catalogue import Catalogue, Recipe, RoutingStep, in_sequence, rounded
from lotwise._connect.tryton.rpc import Row

OPEN = ["draft", "waiting", "assigned", "running"]
_FIELDS = ["number", "state", "product", "bom", "routing", "quantity", "unit", "planned_date", "planned_start_date"]


@dataclass(frozen=True)
class Production:
    """`works` are those that belong to a step of its routing. Each has its `cycles`."""

    row: Row
    quantity: Decimal
    works: dict[RoutingStep, Row]

    @property
    def name(self) -> str:
        """Tryton numbers a production when it is confirmed."""
        return str(self.row["number"] or f"draft {self.row['id']}")

    @property
    def recipe(self) -> Recipe:
        return Recipe(self.row["product"], self.row["bom"], self.row["routing"])

    @property
    def has_begun(self) -> bool:
        return any(map(has_begun, self.works.values()))


def has_begun(work: Row) -> bool:
    return any(cycle["state"] in ("running", "done") for cycle in work["cycles"])


def read_productions(catalogue: Catalogue, also: Collection[int] = ()) -> list[Production]:
    """The open ones, and `also` these in any state."""
    tryton, chosen = catalogue.tryton, ["OR", ["state", "in", OPEN], ["id", "in", list(also)]]
    domain = [*catalogue.here, ["type", "=", "assembly"], ["product", "!=", None], ["quantity", "!=", None], chosen]
    rows = tryton.rows("production", domain, [*_FIELDS, "_timestamp"])
    cycles, works = defaultdict[int, list[Row]](list), defaultdict[int, list[Row]](list)
    cycle_fields = ["work", "state", "duration", "create_date", "write_date"]
    # Works are read first: if a cycle begins in between, it is seen, and the work's timestamp is an old one.
    found = tryton.rows(
        "production.work",
        [["production", "where", domain]],
        ["production", "operation", "work_center", "sequence", "_timestamp"],
    )
    for cycle in tryton.rows("production.work.cycle", [["work.production", "where", domain]], cycle_fields):
        cycles[cycle["work"]].append(cycle)
    for work in in_sequence(found):
        works[work["production"]].append(work | {"cycles": cycles[work["id"]]})

    def production(row: Row) -> Production:
        left, by_step = works[row["id"]], {}
        for step in catalogue.steps.get(row["routing"], ()):
            if work := next((work for work in left if work["operation"] == step.operation), None):
                left.remove(work)
                by_step[step] = work
        return Production(
            row, rounded(catalogue.in_default_unit(row["product"], row["quantity"], row["unit"])), by_step
        )

    return list(map(production, rows))


def order_of(catalogue: Catalogue, production: Production) -> dict[str, Any]:
    """It is due at the end of its planned date. Its planned start is Lotwise's to give, and so is not read."""
    order = {"id": production.name, "product": catalogue.name_of(production.recipe), "quantity": production.quantity}
    return order | ({"due": _end_of(day)} if (day := production.row["planned_date"]) else {})


def operations_of(catalogue: Catalogue, production: Production, begun: Collection[int]) -> Iterator[OperationState]:
    """`begun` are the works that were seen to have begun before. If their cycles are cancelled, they have stopped."""
    for step, work in production.works.items():
        centre, cycles = catalogue.centres.get(work["work_center"]), work["cycles"]
        if centre is None or not cycles or not (has_begun(work) or work["id"] in begun):
            continue
        states = {cycle["state"] for cycle in cycles} - {"cancelled"}
        state: Literal["running", "interrupted", "finished"]
        state = "running" if "running" in states else "finished" if states == {"done"} else "interrupted"
        worked = [cycle for cycle in cycles if cycle["state"] in ("running", "done")] or cycles
        began = min(_changed(cycle) - (cycle["duration"] or timedelta()) for cycle in worked)
        yield OperationState(
            order=production.name,
            stage=centre["stage"],
            step=step.name,
            machine=centre["name"],
            state=state,
            began=began.isoformat(timespec="seconds"),
            at=max(map(_changed, worked)).isoformat(),
        )


def materials_of(catalogue: Catalogue, parts: Collection[int], productions: list[Production]) -> list[Row]:
    """Tryton takes components when a production is run, and adds its output when it is done. Lotwise does so when the
    first work begins and the last one ends. The stock is corrected for the productions that are in between.
    """
    tryton, chosen = catalogue.tryton, sorted(parts)
    counted = tryton.rows(
        "product.product", [["id", "in", chosen]], ["quantity"], locations=[catalogue.warehouse], active_test=False
    )
    stock = defaultdict(Decimal, {row["id"]: Decimal(str(row["quantity"] or 0)) for row in counted})
    for production in productions:
        if sign := (production.row["state"] == "running") - production.has_begun:
            for part, each in catalogue.components(production.recipe).items():
                stock[part] += sign * each * production.quantity
        if production.works and all(_is_finished(work) for work in production.works.values()):
            stock[production.recipe.product] += production.quantity

    inside = ["child_of", [catalogue.warehouse], "parent"]
    coming = [["product", "in", chosen], ["state", "in", ["draft", "assigned"]], ["planned_date", "!=", None]]
    coming += [["to_location", *inside], ["from_location", "not child_of", *inside[1:]]]
    coming += [["from_location.type", "!=", "production"], ["company", "=", tryton.company]]
    receipts: dict[int, list[Row]] = defaultdict(list)
    for move in tryton.rows("stock.move", coming, ["product", "quantity", "unit", "planned_date"]):
        quantity = rounded(catalogue.in_default_unit(move["product"], move["quantity"], move["unit"]))
        receipts[move["product"]].append({"quantity": quantity, "at": _end_of(move["planned_date"])})
    return [
        {
            "id": catalogue.products[part]["name"],
            "stock": rounded(max(Decimal(0), stock[part])),
            "receipts": receipts[part],
        }
        for part in chosen
    ]


def _is_finished(work: Row) -> bool:
    return {cycle["state"] for cycle in work["cycles"]} - {"cancelled"} == {"done"}


def _changed(cycle: Row) -> datetime:
    changed: datetime = cycle["write_date"] or cycle["create_date"]
    return changed


def _end_of(day: date) -> str:
    return datetime.combine(min(day, date(9000, 1, 1)) + timedelta(days=1), time()).isoformat()
