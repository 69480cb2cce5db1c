"""Tryton's work centres, routings and BOMs, with the times, setups and shifts of the workbook beside it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from lotwise._connect.tryton.catalogue import Catalogue, Recipe
from lotwise_core.domain.model import Component, Machine, Option, Problem, Product, Stage, Step


def stages_of(catalogue: Catalogue, workbook: Problem) -> tuple[Stage, ...]:
    machines: dict[str, list[Machine]] = defaultdict(list)
    for centre in catalogue.centres.values():
        machines[centre["stage"]].append(workbook.machine_by_id.get(centre["name"], Machine(centre["name"])))
    names = [name for name in dict.fromkeys([*workbook.stage_by_id, *catalogue.stages.values()]) if name in machines]
    return tuple(replace(workbook.stage_by_id.get(name, Stage(name)), machines=tuple(machines[name])) for name in names)


def product_of(catalogue: Catalogue, recipe: Recipe, workbook: Problem) -> Product | str:
    """With an option on every work centre of each step, whether or not it has times. Or why it cannot be made."""
    name = catalogue.name_of(recipe)
    stated = workbook.product_by_id.get(name, Product(name, ()))
    stated_steps = {step.name: step for step in stated.route}
    route = []
    for step in catalogue.steps.get(recipe.routing or 0, ()):
        machines = [centre["name"] for centre in catalogue.centres.values() if centre["stage"] == step.stage]
        if step.stage is None or not machines:
            return f"product {name}: operation {step.name} has no work centre category with work centres here"
        own = stated_steps.get(step.name, Step(step.stage, ()))
        timed = {option.machine: option for option in own.options}
        options = tuple(timed.get(machine, Option(machine)) for machine in machines)
        route.append(replace(own, id=step.name, stage=step.stage, options=options, components=()))
    return replace(stated, route=tuple(route)) if route else f"product {name}: has no routing with steps"


def to_plan(catalogue: Catalogue, recipe: Recipe, workbook: Problem) -> Product | str:
    """A work centre with no times does not run the product. All components are taken at the first step."""
    if isinstance(product := product_of(catalogue, recipe, workbook), str):
        return product
    if product.lot_quantity:
        return f"product {product.id}: Tryton reports on a whole production, so lot_quantity must be empty"
    route = [replace(step, options=tuple(_timed(step.options))) for step in product.route]
    if untimed := next((step for step in route if not step.options), None):
        return f"product {product.id}: the workbook has no time for {untimed.name}; run --init, and fill it in"
    parts = (Component(catalogue.products[part]["name"], each) for part, each in catalogue.components(recipe).items())
    return replace(product, route=(replace(route[0], components=tuple(parts)), *route[1:]))


def _timed(options: Iterable[Option]) -> Iterable[Option]:
    return (option for option in options if option.seconds_per_unit or option.seconds_per_lot)
