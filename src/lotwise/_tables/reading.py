"""Tables to the JSON value of a problem, or of its orders. The problem file's own reader then validates it."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from lotwise._tables.grid import Grid, Reading, shown
from lotwise._tables.headers import folded, has_header, layout_named, misspelt
from lotwise._tables.layout import FORMAT_VERSION, GUIDE, LAYOUTS, ORDERS
from lotwise._tables.rows import Row, read_rows
from lotwise_core.domain.model import DEFAULT_WEIGHTS, Problem
from lotwise_core.errors import InputError

_Item = dict[str, Any]
_Tables = Mapping[str, list[Row]]
_RUNNING = {"running_stage": "stage", "running_machine": "machine", "remaining_seconds": "remaining_seconds"}
# The table, its column, and the table whose ids that column names.
_REFERENCES = (
    ("machines", "stage", "stages"),
    ("machines", "calendar", "calendars"),
    ("shifts", "calendar", "calendars"),
    ("holidays", "calendar", "calendars"),
    ("setups", "stage", "stages"),
    ("setups", "machine", "machines"),
    ("downtime", "machine", "machines"),
    ("overtime", "machine", "machines"),
    ("routes", "product", "products"),
    ("routes", "stage", "stages"),
    ("routes", "machine", "machines"),
    ("orders", "product", "products"),
)


def orders_in(grids: list[Grid], plant: Problem, reading: Reading) -> list[_Item]:
    """The orders in an ERP's export."""
    _check_options(reading)
    faults: list[str] = []
    rows = read_rows(_order_grid(grids, reading), ORDERS, reading, faults)
    faults += _repeats(rows, "id")
    faults += _resolve(rows, "product", plant.product_by_id, "the problem's products", reading)
    faults += _resolve_priorities(rows, plant.priority_weights, reading)
    if faults:
        raise InputError(faults)
    return [_order(row) for row in rows]


def problem_in(grids: list[Grid], reading: Reading, *, with_orders: bool) -> _Item:
    """A whole problem. Its orders are left unread when others are to replace them."""
    _check_options(reading)
    by_name = _grids_by_table(grids, reading, with_orders)
    faults: list[str] = []
    tables = {
        layout.name: read_rows(by_name[layout.name], layout, reading, faults) if layout.name in by_name else []
        for layout in LAYOUTS
    }
    # A row that could not be read would show again as a broken reference in every row that names it.
    if faults := faults or _broken_links(tables, by_name["plant"], reading):
        raise InputError(faults)
    return _document(tables)


def _check_options(reading: Reading) -> None:
    options, fields = reading.options, [column.field for column in ORDERS.columns]
    if strangers := [name for name in options.columns if name not in fields]:
        raise InputError(f"{shown(strangers[0])} is not a field of an order; use {', '.join(fields)}", "--column")
    if options.date_order not in (None, "dmy", "mdy", "ymd"):
        raise InputError(f"must be dmy, mdy or ymd, not {shown(options.date_order)}", "--date-order")
    if options.decimal_mark not in (None, "point", "comma"):
        raise InputError(f"must be point or comma, not {shown(options.decimal_mark)}", "--decimal-mark")


def _order_grid(grids: list[Grid], reading: Reading) -> Grid:
    names = ", ".join(shown(grid.name) for grid in grids[:30])
    if (wanted := reading.options.sheet) is not None and grids and grids[0].name:
        if found := [grid for grid in grids if grid.name.casefold().strip() == wanted.casefold().strip()]:
            return found[0]
        raise InputError(f"has no sheet {shown(wanted)}, which --sheet names; it has {names}")
    filled = [grid for grid in grids if grid.rows and not grid.hidden]
    fitting = [grid for grid in filled if has_header(grid, ORDERS, reading.options.columns)]
    if len(fitting) > 1:
        rivals = ", ".join(shown(grid.name) for grid in fitting[:30])
        raise InputError(f"sheets {rivals} could each hold the orders; choose one with --sheet NAME")
    if not filled:
        raise InputError("is empty")
    named = [grid for grid in filled if layout_named(grid.name) is ORDERS]
    grid = (fitting or named or [max(filled, key=lambda each: len(each.rows))])[0]
    if len(filled) > 1:
        reading.note(f"the orders are taken from {grid.label}; --sheet names another")
    return grid


def _grids_by_table(grids: list[Grid], reading: Reading, with_orders: bool) -> dict[str, Grid]:
    found: dict[str, Grid] = {}
    faults = []
    orders = _order_grid(grids, reading) if with_orders and reading.options.sheet is not None else None
    for grid in grids:
        layout = ORDERS if grid is orders else layout_named(grid.name)
        if layout is ORDERS and (not with_orders or (orders and grid is not orders)):
            continue
        if layout and found.setdefault(layout.name, grid) is not grid:
            faults.append(
                f"{found[layout.name].label} and {grid.label} are both named as the {layout.name}; rename one"
            )
    for grid in grids:
        if grid is not orders and not layout_named(grid.name) and folded(grid.name) != GUIDE:
            if close := misspelt(grid.name, (layout.name for layout in LAYOUTS if layout.name not in found)):
                faults.append(f"{grid.label}: is not a table of a problem; did you mean {close}?")
            else:
                reading.note(f"{grid.label} is not a table of a problem, and is not read")
    needed = [layout.name for layout in LAYOUTS if layout.required and (with_orders or layout is not ORDERS)]
    if missing := [name for name in needed if name not in found]:
        faults.append(
            f"has no sheet or CSV file named {', '.join(missing)}; lotwise init shows the layout, "
            "and --orders takes a table of orders alone"
        )
    if faults:
        raise InputError(faults)
    return found


def _broken_links(tables: _Tables, plant: Grid, reading: Reading) -> list[str]:
    if len(tables["plant"]) != 1:
        return [f"{plant.label}: must have one row under its header, and has {len(tables['plant'])}"]
    if (version := tables["plant"][0].values.get("format_version", FORMAT_VERSION)) != FORMAT_VERSION:
        return [tables["plant"][0].fault("format_version", f"is {version}; this release reads {FORMAT_VERSION}")]
    faults = _repeats(tables["priorities"], "priority")
    for name in ("calendars", "stages", "machines", "products", "orders"):
        faults += _repeats(tables[name], "id")
    for name, column, target in _REFERENCES:
        faults += _resolve(tables[name], column, [row.values["id"] for row in tables[target]], target, reading)
    faults += _resolve_priorities(tables["orders"], [row.values["priority"] for row in tables["priorities"]], reading)
    # People leave the time out to say that a machine cannot run a product. It must not become the fastest.
    faults += (
        row.fault("seconds_per_unit", "gives no time; write 0, or take the row out if the machine cannot run it")
        for row in tables["routes"]
        if not row.pick("seconds_per_unit", "seconds_per_lot")
    )
    stage_of = {row.values["id"]: row.values["stage"] for row in tables["machines"]}
    for row in tables["setups"] + tables["routes"]:
        if (stage := stage_of.get(row.values.get("machine"), row.values["stage"])) != row.values["stage"]:
            faults.append(row.fault("machine", f"{shown(row.values['machine'])} is a machine of stage {stage}"))
    return faults


def _repeats(rows: list[Row], column: str) -> list[str]:
    first: dict[str, int] = {}
    return [
        row.fault(column, f"{shown(row.values[column])} is also in row {earlier}")
        for row in rows
        if (earlier := first.setdefault(row.values[column], row.number)) != row.number
    ]


def _resolve_priorities(rows: list[Row], own: Iterable[str], reading: Reading) -> list[str]:
    known = list(dict.fromkeys([*DEFAULT_WEIGHTS, *own]))
    return _resolve(rows, "priority", known, f"the priorities ({', '.join(known[:20])})", reading)


def _resolve(rows: list[Row], column: str, ids: Iterable[str], target: str, reading: Reading) -> list[str]:
    """Match a column to known ids. One that differs from just one of them in case or leading zeros is that one."""

    def loose(name: str) -> str:
        plain = folded(name) if column == "priority" else unicodedata.normalize("NFKC", name).casefold()
        return plain.lstrip("0") if plain.isdigit() else plain

    known, faults, matched = set(ids), [], {}
    alike: dict[str, list[str]] = defaultdict(list)
    for name in sorted(known):
        alike[loose(name)].append(name)
    for row in rows:
        if column in row.values and (name := row.values[column]) not in known:
            if len(matches := alike.get(loose(name), [])) == 1:
                row.values[column] = matched[name] = matches[0]
            else:
                hint = f"; it could be {' or '.join(matches[:5])}" if matches else ""
                order = (
                    f"order {row.values['id']}: " if column in ("product", "priority") and "id" in row.values else ""
                )
                faults.append(row.fault(column, f"{order}{shown(name)} is not in {target}{hint}"))
    if matched:
        name, others = next(iter(matched)), f", and {len(matched) - 1:,} more likewise" if len(matched) > 1 else ""
        reading.of(rows[0].grid.label).note(f"{column} {shown(name)} is taken as {shown(matched[name])}{others}")
    return faults


def _order(row: Row) -> _Item:
    order = {name: value for name, value in row.values.items() if name not in _RUNNING and not name.endswith("_time")}
    running = {_RUNNING[name]: value for name, value in row.pick(*_RUNNING).items()}
    return order | ({"running": running} if running else {})


def _document(tables: _Tables) -> _Item:
    def nest(table: str, owners: Mapping[str, _Item], link: str, key: str, *fields: str) -> None:
        for row in tables[table]:
            owners[row.values[link]].setdefault(key, []).append(row.pick(*fields))

    def by_id(table: str, *fields: str) -> dict[str, _Item]:
        return {row.values["id"]: row.pick("id", *fields) for row in tables[table]}

    calendars, stages = by_id("calendars"), by_id("stages", "default_setup_seconds", "setup_ahead")
    machines, products = by_id("machines", "calendar", "initial_family"), by_id("products", "family")
    nest("shifts", calendars, "calendar", "shifts", "name", "days", "start", "end")
    nest("downtime", machines, "machine", "downtime", "start", "end")
    nest("overtime", machines, "machine", "overtime", "start", "end")
    for row in tables["holidays"]:
        calendars[row.values["calendar"]].setdefault("holidays", []).append(row.values["date"])
    for row in tables["machines"]:
        stages[row.values["stage"]].setdefault("machines", []).append(machines[row.values["id"]])
    for row in tables["setups"]:
        owner = machines[row.values["machine"]] if "machine" in row.values else stages[row.values["stage"]]
        owner.setdefault("setups", []).append(row.pick("from", "to", "seconds"))
    routes: dict[str, dict[str, list[_Item]]] = {product: defaultdict(list) for product in products}
    for row in tables["routes"]:
        routes[row.values["product"]][row.values["stage"]].append(
            row.pick("machine", "seconds_per_unit", "seconds_per_lot")
        )
    for product, route in routes.items():
        products[product]["route"] = [{"stage": stage, "options": options} for stage, options in route.items()]

    plant = tables["plant"][0]
    baseline = plant.pick("move_penalty_hours")
    if tables["baseline"]:
        baseline["operations"] = [row.values for row in tables["baseline"]]
    return plant.pick("name", "time_zone", "start") | {
        "priority_weights": {row.values["priority"]: row.values["weight"] for row in tables["priorities"]},
        "calendars": list(calendars.values()),
        "stages": list(stages.values()),
        "products": list(products.values()),
        "orders": [_order(row) for row in tables["orders"]],
        "frozen": [row.values for row in tables["frozen"]],
        "pins": [row.values for row in tables["pins"]],
        "baseline": baseline or None,
    }
