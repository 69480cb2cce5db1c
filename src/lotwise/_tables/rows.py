"""A grid to the rows of one table, with every fault placed by sheet, row and column."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice
from typing import Any

from lotwise._tables.cells import AmbiguousError, CellReader, is_moment
from lotwise._tables.faults import Faults, listed
from lotwise._tables.grid import Grid, Reading, Value, column_letter, shown
from lotwise._tables.headers import Header, find_header, folded
from lotwise._tables.layout.columns import Kind, Layout
from lotwise._tables.layout.orders import ORDERS
from lotwise_core import limits
from lotwise_core.errors import InputError, LimitError

_TOTALS = ("total", "totals", "subtotal", "grandtotal", "sum", "합계", "소계", "총계", "총합계", "계")
_HANGUL = re.compile("[가-힣]")
_MOST_FAULTS = 1_000

_Cells = dict[int, Value]


@dataclass(frozen=True, slots=True)
class Row:
    """The JSON values of a row's fields. Those of empty cells are left out."""

    grid: Grid
    header: Header
    number: int
    values: dict[str, Any] = field(default_factory=dict)

    def place(self, name: str) -> str:
        """The cell of a field, or the row if the table has no such column."""
        column = self.header.columns.get(name)
        return self.grid.place(self.number, column, self.header.titles.get(column or 0, ""))

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: self.values[name] for name in names if name in self.values}


def read_rows(grid: Grid, layout: Layout, reading: Reading, faults: Faults) -> list[Row]:
    """The rows that could be read. What is wrong with the others is added to `faults`."""
    if not grid.rows:
        if layout.required:
            faults.add(grid.label, "is empty")
        else:
            reading.note(f"{grid.label} is empty, without even a header")
        return []
    reading = reading.of(grid.label)
    chosen = reading.options.columns if layout is ORDERS else {}
    try:
        header = find_header(grid, layout, chosen)
    except LimitError:
        raise
    except InputError as error:
        for fault in error.faults:
            faults.add("", fault)
        return []
    body = _body(grid, header, layout, reading)
    if layout is ORDERS and len(body) > limits.ORDERS:
        raise LimitError(f"has {len(body):,} orders; the limit is {limits.ORDERS:,}")
    _check_shape(grid, header, body, faults)
    _note_unread(grid, header, body, reading)
    if layout is ORDERS:
        _check_due_dates(grid, header, body, reading, faults)
    kinds = {header.columns[each.field]: each.kind for each in layout.columns if each.field in header.columns}
    reader = CellReader(
        ((kinds[index], value) for cells in body.values() for index, value in cells.items() if index in kinds),
        reading,
        point_is_usual=grid.delimiter == "," or any(map(_HANGUL.search, header.titles.values())),
    )
    rows = []
    for number, cells in body.items():
        row = Row(grid, header, number)
        if _fill(row, cells, layout, reader, faults):
            rows.append(row)
        if len(faults) > _MOST_FAULTS:
            faults.add(grid.place(number), "the rows after this one were not read")
            break
    return rows


def _fill(row: Row, cells: _Cells, layout: Layout, reader: CellReader, faults: Faults) -> bool:
    """Whether the whole row could be read."""
    found: list[tuple[str, str, str]] = []
    # Backwards, so that a column of times is read before the dates that it belongs to.
    for column in reversed(layout.columns):
        value = cells.get(row.header.columns.get(column.field, -1))
        try:
            if value is not None:
                value = reader.read(column, value, row.values.pop(f"{column.field}_time", None))
        except ValueError as error:
            found.append((column.field, str(error), error.remedy if isinstance(error, AmbiguousError) else str(error)))
            continue
        if value is not None:
            row.values[column.field] = value
        elif column.required:
            found.append((column.field, "is empty", "is empty"))
    if _runs_backwards(row, layout):
        found.append(("end", "is before the start", "backwards"))
    for name, cause, topic in reversed(found):
        faults.add(row.place(name), cause, (row.grid.label, name, topic))
    return not found


def _runs_backwards(row: Row, layout: Layout) -> bool:
    if "end" not in row.values or "start" not in row.values or not any(c.kind is Kind.ENDS for c in layout.columns):
        return False
    start, end = (datetime.fromisoformat(row.values[name]) for name in ("start", "end"))
    # With only one offset, the plant's zone is needed to tell. The problem's reader has it.
    return (start.tzinfo is None) == (end.tzinfo is None) and end < start


def _body(grid: Grid, header: Header, layout: Layout, reading: Reading) -> dict[int, _Cells]:
    """The rows under the header, less those that plainly are not data."""
    required = [header.columns[column.field] for column in layout.columns if column.required]
    body = {number: cells for number, cells in grid.rows.items() if number > header.row}
    last_full = max((number for number, cells in body.items() if len(cells) > 1), default=header.row)
    skipped: dict[str, list[str]] = {}
    for number, cells in list(body.items()):
        first = str(cells[min(cells)])
        is_partial = any(index not in cells for index in required)
        if len(required) > 1 and cells == grid.rows[header.row]:
            kind = "the header again"
        elif is_partial and any(folded(str(cell)) in _TOTALS for cell in cells.values()):
            kind = "a total"
        elif is_partial and first.startswith(("# ", "※")):
            kind = "a comment"
        elif is_partial and len(cells) == 1 and number > last_full + 1 and " " in first:
            kind = "a footer"
        else:
            continue
        skipped.setdefault(kind, []).append(str(number))
        del body[number]
    for kind, numbers in skipped.items():
        reading.note(f"row {listed(numbers)} passed over as {kind}")
    return body


def _check_shape(grid: Grid, header: Header, body: Mapping[int, _Cells], faults: Faults) -> None:
    """In a CSV file, a separator too many moves a row's cells under the wrong headers."""
    if not grid.delimiter:
        return
    width = grid.lengths[header.row]
    all_alike = len({grid.lengths[number] for number in body}) == 1
    for number, cells in body.items():
        if max(cells) >= width or (grid.lengths[number] > width and not all_alike):
            cause = (
                f"has {grid.lengths[number]} cells, and the header has {width}; "
                f"put quotation marks around a value that contains {grid.delimiter!r}"
            )
            faults.add(grid.place(number), cause, (grid.label, "too many cells"))


def _note_unread(grid: Grid, header: Header, body: Mapping[int, _Cells], reading: Reading) -> None:
    filled = {index for cells in body.values() for index in cells} - set(header.columns.values())
    if names := [shown(header.titles[i]) if i in header.titles else column_letter(i) for i in sorted(filled)]:
        reading.note(f"columns that are not used: {listed(names)}")
    last = max(header.columns.values())
    if short := [str(number) for number in body if grid.lengths.get(number, last + 1) <= last]:
        reading.note(f"row {listed(short)} has fewer cells than the header; the rest are taken as empty")


def _check_due_dates(grid: Grid, header: Header, body: Mapping[int, _Cells], reading: Reading, faults: Faults) -> None:
    """Without due dates every schedule looks perfect, so dates under a strange header are not passed over."""
    if "due" in header.columns or "due" in reading.options.columns or not body:
        return
    sample = list(islice(body.values(), 50))
    for index, title in header.unused.items():
        if any(index in cells and is_moment(cells[index]) for cells in sample):
            cause = (
                "holds dates, and no column is known to be the due date; "
                f"use --column due={title!r} if this is it, or --column due= if there is none"
            )
            faults.add(grid.place(header.row, index, title), cause)
            return
    reading.note("there is no column of due dates, so no order can be late")
