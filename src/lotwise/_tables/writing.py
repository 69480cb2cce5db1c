"""A problem to tables from which it is read back unchanged."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from lotwise._tables.cells import Quoted, needs_quotes
from lotwise._tables.families import FAMILY_COLUMNS
from lotwise._tables.flat import flat_tables
from lotwise._tables.grid import MOST_TAGS
from lotwise._tables.layout import GUIDE, LAYOUTS
from lotwise._tables.layout.columns import MOMENTS, NUMBERS, Column, Kind, Layout
from lotwise._tables.links import caseless
from lotwise._tables.numbers import number_readings
from lotwise_core.domain.model import Problem
from lotwise_core.errors import LimitError
from lotwise_core.formats.sheets import Cell, Sheet, Table, csv_bytes, workbook_bytes

_TEXT_KINDS = (Kind.TEXT, Kind.NAMES, Kind.CHOICE, Kind.WEEKDAYS, Kind.CLOCK)
_GUIDE_TITLE = "How to fill in a Lotwise problem"
_GUIDE_NOTES = (
    "Each table has a header row, and one item to a row. Columns of your own may stand beside these.",
    "To use a table or a column that is listed here and is not there yet, add it under that name.",
    "Write times like 2027-01-05 18:00, in the plant's time zone.",
    "A duration is in the unit that its header names, or write the unit in the cell: 30 min, 1.5 h, 25 pcs/h.",
    "lotwise check PROBLEM lists what is wrong. lotwise solve PROBLEM -o schedule.xlsx makes the schedule.",
)


def problem_workbook(problem: Problem) -> bytes:
    tables = _tables(problem, ())
    # A cell takes four tags, and its text up to four more.
    if sum(len(table.rows) * (len(table.header) + 1) for _, _, table in tables) > MOST_TAGS // 5:
        raise LimitError("would be too large a workbook to read back; write JSON or a folder of CSV files")
    sheets = [Sheet(GUIDE, [_guide()])]
    for layout, columns, table in tables:
        text_columns = [index for index, column in enumerate(columns) if column.kind in _TEXT_KINDS]
        explained = Table(table.header, table.rows, notes=[layout.about])
        sheets.append(Sheet(layout.name, [explained], text_columns=text_columns))
    return workbook_bytes(sheets)


def problem_csv_files(problem: Problem, folder: Path) -> dict[str, bytes]:
    """Files by name. A table that the folder has from an earlier problem is emptied, so that it is not mixed in."""
    tables = _tables(problem, [each.name for each in LAYOUTS if (folder / f"{each.name}.csv").exists()])
    files = {
        f"{layout.name}.csv": csv_bytes(table.header, ([_beyond_doubt(cell) for cell in row] for row in table.rows))
        for layout, _, table in tables
    }
    guide = _guide()
    return files | {f"{GUIDE}.csv": csv_bytes(guide.header, [*guide.rows, *(["", "", "", n] for n in guide.notes)])}


def _tables(problem: Problem, even_if_empty: Iterable[str]) -> list[tuple[Layout, list[Column], Table]]:
    items = flat_tables(problem)
    _quote_like_families(items)
    tables = []
    for layout in LAYOUTS:
        rows = items[layout.name]
        if rows or not layout.rare or layout.name in even_if_empty:
            columns = [
                column
                for column in layout.columns
                if not column.read_only and (not column.rare or any(column.field in r for r in rows))
            ]
            cells = [[_cell(column.kind, row.get(column.field), problem.zone) for column in columns] for row in rows]
            tables.append((layout, columns, Table([column.field for column in columns], cells)))
    return tables


def _quote_like_families(items: dict[str, list[dict[str, Any]]]) -> None:
    """Families that differ only in case would be read back as one."""
    cells = [(row, column) for table, column in FAMILY_COLUMNS for row in items[table] if column in row]
    names = {row[column] for row, column in cells} | {row["id"] for row in items["products"] if "family" not in row}
    spellings = Counter(map(caseless, names))
    for row, column in cells:
        if spellings[caseless(row[column])] > 1:
            row[column] = Quoted(row[column])


def _guide() -> Table:
    rows: list[list[Cell]] = []
    for layout in LAYOUTS:
        rows.append([layout.name, None, "yes" if layout.required else None, layout.about])
        columns = (column for column in layout.columns if not column.read_only)
        rows += ([None, column.field, "yes" if column.required else None, column.about] for column in columns)
    return Table(("Table", "Column", "Needed", "Meaning"), rows, _GUIDE_TITLE, _GUIDE_NOTES)


def _cell(kind: Kind, value: Any, zone: ZoneInfo) -> Cell:
    if value is None:
        return None
    if kind in NUMBERS:
        return Decimal(str(value))
    if kind is Kind.FLAG:
        return "yes" if value else "no"
    if kind is Kind.WEEKDAYS:
        return ", ".join(value) or "none"
    if kind is Kind.NAMES:
        is_plain = not any(needs_quotes(name) or re.search(r"[,;\[]", name) for name in value)
        return ", ".join(value) if is_plain else _exact(value)
    if kind is Kind.DUE and "T00:00:00" in value:
        return str(value)  # As a date cell it would mean the end of that day.
    if kind is Kind.DAY:
        return day if (day := date.fromisoformat(value)).year > 1900 else str(value)
    if kind in MOMENTS:
        return moment_cell(datetime.fromisoformat(value), zone)
    return text_cell(value)


def text_cell(text: str) -> str:
    return _exact(text) if needs_quotes(text) or isinstance(text, Quoted) else text


def moment_cell(moment: datetime, zone: ZoneInfo) -> Cell:
    """Excel's own time where that is exact. It has no offsets, and miscounts the days of early 1900."""
    is_exact = moment.year > 1900 and moment.replace(tzinfo=zone, fold=0).utcoffset() == moment.utcoffset()
    return moment if is_exact else moment.isoformat()


def _exact(value: object) -> str:
    # Excel has escapes of its own that begin with an underscore, and libraries do not agree on them.
    return json.dumps(value, ensure_ascii=False).replace("_", "\\u005f")


def _beyond_doubt(cell: Cell) -> Cell:
    """5.520 could be taken for 5520, and 5.5200 cannot."""
    if isinstance(cell, Decimal) and len(set(number_readings(f"{cell:f}").values())) > 1:
        return Decimal(f"{cell:f}0")
    return cell
