"""Find a table's header row, and which column holds which field."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache
from itertools import islice

from lotwise._tables.grid import MOST_COLUMNS, Grid, Value, column_letter, shown
from lotwise._tables.layout import LAYOUTS
from lotwise._tables.layout.columns import Column, Layout
from lotwise._tables.layout.orders import ORDERS
from lotwise_core.errors import InputError, LimitError

ROWS_BEFORE_HEADER = 50

_ASIDE = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\W*")
# An aside that names any other unit, as in "Weight (kg)" or "Cycle time (min)", changes the meaning.
_HARMLESS = re.compile(r"ea|pcs?|pieces|units?|개|s|secs?|seconds|초|optional|required|필수|선택|yyyymmdd(hhmm(ss)?)?")
_LONGEST = 200


@dataclass(frozen=True, slots=True)
class Header:
    """`columns` gives each field's column, and `titles` every column's header as it was written."""

    row: int
    columns: dict[str, int]
    titles: dict[int, str]

    @property
    def unused(self) -> dict[int, str]:
        return {index: title for index, title in self.titles.items() if index not in self.columns.values()}


def folded(text: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text[:_LONGEST]).casefold())


def is_known_header(text: str) -> bool:
    return folded(text) in _all_headers()


def layout_named(name: str) -> Layout | None:
    return next((each for each in LAYOUTS if folded(name) in _names(f"{each.name}, {each.names}")), None)


def misspelt(text: str, names: Iterable[str]) -> str | None:
    """The name from which this text is a slip of the keys away."""
    typed = folded(text)
    for name in names:
        near = typed[:1] == name[:1] and abs(len(typed) - len(name)) <= 1 and typed != name
        if near and (sorted(typed) == sorted(name) or SequenceMatcher(None, typed, name).ratio() >= 0.8):
            return name
    return None


def has_header(grid: Grid, layout: Layout, chosen: Mapping[str, str]) -> bool:
    return any(not _missing(layout, _claims(cells, layout, chosen)) for _, cells in _first_rows(grid))


def find_header(grid: Grid, layout: Layout, chosen: Mapping[str, str]) -> Header:
    """`chosen` maps fields to headers by the user's word; a field mapped to "" has no column."""
    claims = {row: _claims(cells, layout, chosen) for row, cells in _first_rows(grid)}
    complete = (row for row, found in claims.items() if not _missing(layout, found))
    row = next(complete, 0) or max(claims, key=lambda each: (len(claims[each]), len(grid.rows[each]) > 1))
    titles = {index: " ".join(str(cell)[:_LONGEST].split()) for index, cell in sorted(grid.rows[row].items())}
    # An "operation" may as well be a name, such as drilling.
    for index in claims[row].get("operation_number", ()):
        if folded(titles[index]) in ("operation", "op", "activity") and not _holds_numbers(grid, row, index):
            claims[row].pop("operation_number", None)
    header = Header(row, {field: columns[0] for field, columns in claims[row].items()}, titles)
    if faults := _faults(grid, layout, chosen, header, claims[row]):
        raise InputError(faults)
    return header


def _holds_numbers(grid: Grid, header_row: int, column: int) -> bool:
    cells = (str(cells[column]) for row, cells in grid.rows.items() if row > header_row and column in cells)
    return any(cell.isdecimal() for cell in cells)


def _faults(
    grid: Grid, layout: Layout, chosen: Mapping[str, str], header: Header, claims: dict[str, list[int]]
) -> list[str]:
    def remedy(field: str, otherwise: str) -> str:
        return f"name the right one with --column {field}=HEADER" if layout is ORDERS else otherwise

    where, faults = grid.place(header.row), []
    found = ", ".join(map(shown, islice(header.titles.values(), 30)))
    for column in layout.columns:
        field = column.field
        if len(rivals := claims.get(field, [])) > 1:
            both = " and ".join(f"{column_letter(index)} ({header.titles[index]})" for index in rivals[:5])
            faults.append(f"{where}: columns {both} could each be {field}; {remedy(field, 'rename one')}")
        elif not rivals and chosen.get(field):
            faults.append(
                f"{where}: no column is headed {shown(chosen[field])}, as --column {field} says; found {found}"
            )
        elif not rivals and column.required:
            faults.append(f"{where}: no column for {field} among {found}; {remedy(field, 'add one')}")
        elif not rivals and field not in chosen:
            for index, title in header.unused.items():
                if not is_known_header(title) and _resembles(title, column, layout):
                    fix = f"use --column {field}={title!r} if so, or --column {field}= if not"
                    place = grid.place(header.row, index, title)
                    faults.append(f"{place}: is this {field}? " + (fix if layout is ORDERS else "Rename the column"))
    return faults


def _resembles(title: str, column: Column, layout: Layout) -> bool:
    names = _names(f"{column.field}, {column.names}")
    aside = _ASIDE.fullmatch(title)
    # In an ERP's export a weight in kilograms is another thing. Elsewhere a strange unit needs a look.
    if aside and folded(aside[1]) in names and not (layout is ORDERS and column.field == "weight"):
        return True
    return misspelt(title, names) is not None


def _first_rows(grid: Grid) -> Iterable[tuple[int, dict[int, Value]]]:
    for row, cells in islice(grid.rows.items(), ROWS_BEFORE_HEADER + 1):
        if len(cells) > MOST_COLUMNS:
            raise LimitError(f"{grid.place(row)}: has more than the limit of {MOST_COLUMNS:,} columns")
        yield row, cells


def _missing(layout: Layout, claims: dict[str, list[int]]) -> bool:
    return any(column.required and column.field not in claims for column in layout.columns)


def _claims(cells: dict[int, Value], layout: Layout, chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """For each field, the columns whose headers fit it best."""
    titles = {index: str(cell) for index, cell in sorted(cells.items())}
    claims = {field: _headed(titles, title) for field, title in chosen.items() if title}
    taken = {index for columns in claims.values() for index in columns}
    spellings = {index: _spellings(title) for index, title in titles.items() if index not in taken}
    for column in layout.columns:
        if column.field not in chosen:
            tiers = (_names(names) for names in (column.field, column.names, column.vague))
            fitting = ([index for index, each in spellings.items() if not each.isdisjoint(tier)] for tier in tiers)
            claims[column.field] = next(filter(None, fitting), [])
            for index in claims[column.field]:
                del spellings[index]
    for field in ("due", "release"):
        if not claims.get(field) and claims.get(f"{field}_time") and field not in chosen:
            claims[field] = claims.pop(f"{field}_time")
    return {field: columns for field, columns in claims.items() if columns}


def _headed(titles: dict[int, str], wanted: str) -> list[int]:
    exact = [index for index, title in titles.items() if title == wanted.strip()]
    return exact or [index for index, title in titles.items() if folded(title) == folded(wanted) != ""]


def _spellings(title: str) -> set[str]:
    spellings = {folded(title)}
    if aside := _ASIDE.fullmatch(" ".join(title[:_LONGEST].split())):
        main, extra = folded(aside[1]), folded(aside[2])
        if _HARMLESS.fullmatch(extra) or extra in _all_headers():
            spellings.add(main)
    return spellings


@cache
def _names(names: str) -> tuple[str, ...]:
    return tuple(folded(name) for name in names.split(",") if name.strip())


@cache
def _all_headers() -> frozenset[str]:
    columns = (column for layout in LAYOUTS for column in layout.columns)
    return frozenset(name for each in columns for name in _names(f"{each.field}, {each.names}, {each.vague}"))
