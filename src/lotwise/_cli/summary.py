"""A result, worded for the terminal."""

from collections.abc import Mapping
from datetime import datetime

from rich import box
from rich.console import Console
from rich.table import Table

from lotwise._export.wording import KPI_LABELS
from lotwise_core.kpis import HOUR, Kpis, LateOrder, late_orders
from lotwise_core.model import Problem
from lotwise_core.ports import Method
from lotwise_core.result import Result

_MOST_LATE_ORDERS = 15
_MOST_NAMES = 20


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def size_of(problem: Problem) -> str:
    parts = {"order": problem.orders, "stage": problem.stages, "machine": problem.machine_by_id}
    return ", ".join(count(len(items), noun) for noun, items in parts.items())


def kpi_table(columns: Mapping[str, Kpis], chosen: str = "") -> Table:
    """KPIs down, and what is compared across."""
    table = _table()
    table.add_column("", overflow="fold")
    for name in columns:
        table.add_column(name, justify="right", style="bold" if name == chosen else "", overflow="fold")
    for field, label in KPI_LABELS.items():
        values = (getattr(kpis, field) for kpis in columns.values())
        table.add_row(label, *(f"{value:,}" if field == "late_orders" else f"{value:,.2f}" for value in values))
    return table


def print_summary(out: Console, result: Result) -> None:
    problem = result.problem
    out.print(f"{problem.name or 'Problem'}: {size_of(problem)}", style="bold")
    out.print()
    out.print(kpi_table({method.value: kpis for method, kpis in result.compared.items()}, result.method.value))
    out.print()
    if late := late_orders(problem, result.schedule):
        shown = "" if len(late) <= _MOST_LATE_ORDERS else f"; the {_MOST_LATE_ORDERS} most costly"
        out.print(f"{count(len(late), 'late order')}{shown}:", style="bold")
        out.print(_late_table(problem, late[:_MOST_LATE_ORDERS]))
        if rest := late[_MOST_LATE_ORDERS:]:
            out.print(f"Also late: {_some([each.order.id for each in rest])}.")
        out.print()
    for line in _findings(result):
        out.print(line)


def _table() -> Table:
    return Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))


def _late_table(problem: Problem, late: list[LateOrder]) -> Table:
    def local(instant: int) -> str:
        return datetime.fromtimestamp(instant, problem.zone).strftime("%Y-%m-%d %H:%M")

    table = _table()
    for name in ("Order", "Product", "Priority", "Due", "Ends"):
        table.add_column(name, overflow="fold")
    table.add_column("Late (h)", justify="right", overflow="fold")
    for each in late:
        order, hours = each.order, f"{each.seconds / HOUR:,.2f}"
        table.add_row(order.id, order.product, order.priority, local(each.end - each.seconds), local(each.end), hours)
    return table


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def _findings(result: Result) -> list[str]:
    hours = result.kpis.weighted_tardiness_hours
    ending = "stopped early, with the best schedule so far, after" if result.interrupted else "took"
    moves = f" and tried {count(result.moves, 'move')}" if result.moves and not result.interrupted else ""
    lines = [f"Method {result.method} {ending} {result.seconds:.1f} s{moves}. The schedule passed the check."]
    if not result.kpis.late_orders:
        lines.append("No order is late.")
    if (plain := result.compared.get(Method.DISPATCH)) and plain.weighted_tardiness_hours > hours:
        saved = 1 - hours / plain.weighted_tardiness_hours
        lines.append(f"Weighted tardiness is {saved:.1%} less than by dispatching alone.")
    if result.optimal:
        lines.append("No better schedule exists.")
    elif result.bound and hours:
        lines.append(f"Lower bound: {result.bound.hours:,.2f} weighted hours, a gap of {result.gap:.1%}.")
    if result.bound and result.bound.surely_late:
        lines.append(f"No schedule can have these on time: {_some(list(result.bound.surely_late))}.")
    return lines + [f"Note: {note}" for note in result.notes]
