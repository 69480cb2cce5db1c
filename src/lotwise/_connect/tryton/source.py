"""Read Tryton, and write each release back as planned start dates and work centres."""

import time
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import structlog

from lotwise._connect.source import Picture, Source
from lotwise._connect.tryton.catalogue import Catalogue, Recipe
from lotwise._connect.tryton.plant import product_of, stages_of, to_plan
from lotwise._connect.tryton.productions import (
    OPEN,
    Production,
    has_begun,
    materials_of,
    operations_of,
    order_of,
    read_productions,
)
from lotwise._connect.tryton.rpc import RefusedError, Row, Tryton
from lotwise._loading import load_problem
from lotwise_core.domain.model import Problem, Product
from lotwise_core.errors import InputError
from lotwise_core.formats.problem_file import write_problem

_log = structlog.get_logger()


@dataclass(kw_only=True)
class TrytonSource(Source):
    tryton: Tryton
    workbook: Path
    warehouse: str = ""
    stale_seconds: float = 600
    takes_releases: bool = True

    def __post_init__(self) -> None:
        self.name = f"tryton {self.tryton.url} {self.warehouse}"

    def read(self, memory: dict[str, Any]) -> Picture:
        notes, catalogue = list[str](), Catalogue(self.tryton, self.warehouse)
        workbook = load_problem(self.workbook, note=notes.append, with_orders=False)
        productions = read_productions(catalogue, memory.get("open", {}).values())
        still_open = [each for each in productions if each.row["state"] in OPEN]
        made = {recipe: to_plan(catalogue, recipe, workbook) for recipe in _recipes(catalogue, still_open)}
        products = {recipe: product for recipe, product in made.items() if isinstance(product, Product)}
        ordered = {each.recipe for each in still_open}
        notes += [why for recipe, why in made.items() if isinstance(why, str) and recipe in ordered]
        stages = stages_of(catalogue, workbook)
        notes += [
            f"work centre {machine.id} is not in the workbook, so it gets no work; run --init"
            for stage in stages
            for machine in stage.machines
            if machine.id not in workbook.machine_by_id
        ]
        parts = {part for recipe in products for part in catalogue.components(recipe)}
        materials = materials_of(catalogue, parts, still_open)
        # The stock is as of just after every report, so that the gateway counts none against it again.
        plant = replace(workbook, start=int(time.time()) + 1, stages=stages, products=tuple(products.values()))
        orders = [order_of(catalogue, each) for each in still_open]
        begun = set(memory.get("begun", ()))
        operations = [state for each in productions for state in operations_of(catalogue, each, begun)]

        # A draft that has since been given its number is closed under its old name.
        seen = {each.row["id"] for each in productions}
        closed = {name for name, number in memory.get("open", {}).items() if number in seen}
        memory["open"] = {each.name: each.row["id"] for each in still_open}
        works = (work for each in still_open for work in each.works.values())
        memory["begun"] = [work["id"] for work in works if has_begun(work) or work["id"] in begun]
        problem = write_problem(plant) | {"materials": materials, "orders": orders}
        return Picture(problem, closed - memory["open"].keys(), operations=operations, notes=notes)

    def write(self, release: dict[str, Any]) -> None:
        """Nothing that is written here is read as input, so it causes no replan."""
        catalogue = Catalogue(self.tryton, self.warehouse)
        centres = {centre["name"]: number for number, centre in catalogue.centres.items()}
        planned: dict[str, dict[str, Row]] = {}
        for operation in release["operations"]:
            planned.setdefault(operation["order"], {})[operation.get("step", operation["stage"])] = operation
        for production in (each for each in read_productions(catalogue) if each.name in planned):
            steps, row = planned[production.name], production.row
            start = date.fromisoformat(min(operation["setup_start"] for operation in steps.values())[:10])
            # Tryton locks the date when a production is confirmed, and makes its works only then.
            if row["state"] == "draft" and not production.has_begun and row["planned_start_date"] != start:
                self._change("production", row, {"planned_start_date": start})
            for step, work in production.works.items():
                centre = centres.get(steps[step.name]["machine"]) if step.name in steps else None
                if centre not in (None, work["work_center"]) and not has_begun(work):
                    self._change("production.work", work, {"work_center": centre})

    def template(self, time_zone: str) -> Problem:
        """The workbook with all of Tryton's names in it. What it has already stays."""
        catalogue = Catalogue(self.tryton, self.warehouse)
        empty = Problem(time_zone=time_zone, start=int(time.time()) // 3600 * 3600, stages=(), products=(), orders=())
        workbook = load_problem(self.workbook, with_orders=False) if self.workbook.exists() else empty
        found = (product_of(catalogue, each, workbook) for each in _recipes(catalogue, read_productions(catalogue)))
        products = {product.id: product for product in found if isinstance(product, Product)}
        if not products:
            raise InputError(
                "Tryton has no product with a routing whose operations have work centres in this warehouse"
            )
        stages = stages_of(catalogue, workbook)
        machines = {machine.id for stage in stages for machine in stage.machines}
        others = (p for p in workbook.products if all(o.machine in machines for s in p.route for o in s.options))
        return replace(workbook, stages=stages, products=tuple(({p.id: p for p in others} | products).values()))

    def _change(self, model: str, row: Row, values: Row) -> None:
        """Tryton refuses it if the record has changed since it was read, as when work has just begun."""
        try:
            self.tryton.call(
                model, "write", [row["id"]], values, _timestamp={f"{model},{row['id']}": row["_timestamp"]}
            )
        except RefusedError as error:
            _log.warning("not written back", model=model, id=row["id"], cause=str(error))


def _recipes(catalogue: Catalogue, productions: list[Production]) -> list[Recipe]:
    return list(dict.fromkeys([*catalogue.listed_recipes, *(each.recipe for each in productions)]))
