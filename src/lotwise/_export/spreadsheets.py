"""A result as a CSV file and as an Excel workbook. Times are plant time."""

import textwrap
from collections import defaultdict
from datetime import datetime, timedelta
from decimal import Decimal

from lotwise._export.wording import KPI_LABELS, findings, size_of
from lotwise_core.domain.dispatch_list import MachineList, dispatch_lists
from lotwise_core.domain.kpis import HOUR
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import machine_queues, order_ends
from lotwise_core.formats.sheets import Cell, Sheet, Table, csv_bytes, workbook_bytes
from lotwise_core.solving.load_plan import LoadPlan
from lotwise_core.solving.result import Result

_OPERATION_HEADER = (
    "order",
    "stage",
    "machine",
    "setup_start",
    "start",
    "end",
    "product",
    "quantity",
    "priority",
    "due",
)
_JOB_HEADER = (
    "No.",
    "Order",
    "Product",
    "Family",
    "Quantity",
    "Priority",
    "Setup from",
    "Start",
    "End",
    "Note",
    "Done",
)
_ORDER_HEADER = ("Order", "Product", "Quantity", "Priority", "Weight", "Due", "Starts", "Ends", "Status", "Late (h)")


def result_csv(result: Result) -> bytes:
    """One row to an operation, machine by machine in sequence."""
    return csv_bytes(_OPERATION_HEADER, _operation_rows(result))


def result_workbook(result: Result) -> bytes:
    problem = result.problem
    sheets = [Sheet("Summary", _summary(result)), Sheet("Orders", [_orders(result)])]
    sheets.append(Sheet("Operations", [Table(_OPERATION_HEADER, _operation_rows(result))]))
    if result.plan:
        sheets.append(Sheet("Load plan", [_loads(result.plan)]))
    pages: dict[str, list[Table]] = defaultdict(list)
    for each in dispatch_lists(problem, result.schedule):
        pages[each.machine].append(_dispatch_page(problem, each))
    sheets += [Sheet(name, pages[name], page_per_table=True) for name in problem.machine_by_id if name in pages]
    return workbook_bytes(sheets)


def _local(problem: Problem, instant: int | None) -> datetime | None:
    return None if instant is None else datetime.fromtimestamp(instant, problem.zone)


def _operation_rows(result: Result) -> list[list[Cell]]:
    problem = result.problem
    queues = machine_queues(problem, result.schedule)
    rows: list[list[Cell]] = []
    for machine in problem.machine_by_id:
        for operation in queues.get(machine, ()):
            order = problem.order_by_id[operation.order]
            times = (_local(problem, at) for at in (operation.setup_start, operation.start, operation.end))
            lot = (order.product, order.quantity, order.priority, _local(problem, order.due))
            rows.append([order.id, operation.stage, machine, *times, *lot])
    return rows


def _summary(result: Result) -> list[Table]:
    problem = result.problem
    methods = sorted(result.compared, key=lambda method: method is not result.method)
    rows = [[label, *(getattr(result.compared[m], field) for m in methods)] for field, label in KPI_LABELS.items()]
    header = ["Method", *(f"{method} (this schedule)" if method is result.method else method for method in methods)]
    opening = (
        f"{size_of(problem)}. From {_local(problem, problem.start):%Y-%m-%d %H:%M}; times are {problem.time_zone}."
    )
    closing = "Each machine's sheet is its dispatch list, and prints one shift to a page."
    lines = [line for text in (*findings(result), closing) for line in textwrap.wrap(text, 100)]
    return [
        Table(header, rows, problem.name or "Schedule", [opening]),
        Table((), (), notes=lines),
    ]


def _orders(result: Result) -> Table:
    problem, ends = result.problem, order_ends(result.problem, result.schedule)
    starts = {op.order: op.start for op in sorted(result.schedule.operations, key=lambda op: -op.start)}
    hopeless = set(result.bound.surely_late if result.bound else ())
    rows: list[list[Cell]] = []
    for order in problem.orders:
        late = 0 if order.due is None else max(0, ends[order.id] - order.due)
        status = "on time" if not late else "late in any schedule" if order.id in hopeless else "late"
        times = (_local(problem, at) for at in (order.due, starts[order.id], ends[order.id]))
        weight = Decimal(f"{problem.weight(order):.15g}")
        rows.append([order.id, order.product, order.quantity, order.priority, weight, *times, status, late / HOUR])
    return Table(_ORDER_HEADER, rows)


def _loads(plan: LoadPlan) -> Table:
    rows: list[list[Cell]] = [
        [load.machine, plan.first_day + timedelta(days=load.day), float(load.load_hours), float(load.capacity_hours)]
        for load in plan.loads
    ]
    note = "The day plan that the schedule started from, without setups."
    return Table(("Machine", "Date", "Load (h)", "Capacity (h)"), rows, "Stage-1 load plan", [note])


def _dispatch_page(problem: Problem, work: MachineList) -> Table:
    rows: list[list[Cell]] = []
    for job in work.jobs:
        order, operation = job.order, job.operation
        lot = (order.id, order.product, job.family, order.quantity, order.priority)
        setup_start = operation.setup_start if job.setup_seconds else None
        times = (_local(problem, at) for at in (setup_start, operation.start, operation.end))
        marks = (("continued", job.continued), (job.status, job.status != "planned"))
        rows.append([job.sequence, *lot, *times, ", ".join(mark for mark, holds in marks if holds), None])
    hours = f"{_local(problem, work.start):%H:%M} to {_local(problem, work.end):%H:%M}"
    shift = f"{work.shift} shift, {hours}" if work.shift else hours
    return Table(_JOB_HEADER, rows, f"{work.machine} ({work.stage}): {work.day:%a %Y-%m-%d}, {shift}")
