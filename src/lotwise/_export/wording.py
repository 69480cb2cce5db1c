"""The words about a result that the terminal and the workbook share."""

from lotwise_core.domain.model import Problem
from lotwise_core.solving.ports import Method
from lotwise_core.solving.result import Result

KPI_LABELS = {
    "weighted_tardiness_hours": "Weighted tardiness (h)",
    "oem_tardiness_hours": "OEM tardiness (h)",
    "as_tardiness_hours": "AS tardiness (h)",
    "late_orders": "Late orders",
    "makespan_hours": "Makespan (h)",
    "setup_hours": "Setup (h)",
}
_MOST_NAMES = 100


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def size_of(problem: Problem) -> str:
    parts = {"order": problem.orders, "stage": problem.stages, "machine": problem.machine_by_id}
    return ", ".join(count(len(items), noun) for noun, items in parts.items())


def some_of(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def findings(result: Result) -> list[str]:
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
        lines.append(f"No schedule can have these on time: {some_of(list(result.bound.surely_late))}.")
    return lines + [f"Note: {note}" for note in result.notes]
