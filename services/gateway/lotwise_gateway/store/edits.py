"""The journal of the planners' changes. A line keeps a copy of its facts, so that an undo can itself be undone."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import asdict, astuple
from typing import Any

from sqlalchemy import Connection, Select, delete, func, insert, or_, select, update

from lotwise_core.messages import Message
from lotwise_core.messages.documents import with_messages, without_messages
from lotwise_gateway.domain.edits.journal import IMPORT, Edit, Makers, NewEdit, Signature
from lotwise_gateway.domain.facts.facts import Fact, Kind, json_text
from lotwise_gateway.domain.imports.taken import Since
from lotwise_gateway.domain.terminals.terminal import KEY_STARTS
from lotwise_gateway.errors import NotFoundError
from lotwise_gateway.store.database import require_known
from lotwise_gateway.store.tables import edits, facts

_LINES = select(*(column for column in edits.c if column.name not in ("facts", "start", "changes")))


def last_number(connection: Connection, plant: str) -> int:
    return connection.scalar(select(func.max(edits.c.number)).where(edits.c.plant == plant)) or 0


def add(connection: Connection, plant: str, edit: Edit, new_edit: NewEdit, signature: Signature, now: float) -> None:
    same = {name: getattr(edit, name) for name in ("number", "revision", "who", "why", "action", "undoes")}
    texts = {
        "details": json_text(with_messages(edit.details)),
        "facts": json_text([astuple(fact) for fact in new_edit.facts]),
    }
    texts |= {"start": json_text(new_edit.goes_back_to), "request": signature.request, "request_key": signature.key}
    changes = zlib.compress(json_text([asdict(each) for each in new_edit.changes or ()]).encode(), 3)
    row = {"plant": plant, "received_at": now, "made_at": edit.at, "changes": changes, **same, **texts}
    connection.execute(insert(edits).values(row))


def changes(connection: Connection, plant: str, number: int) -> list[Any]:
    """The JSON values of an edit's old and new values. Earlier releases kept none."""
    stored = _row(connection, select(edits.c.changes), plant, number).changes
    return list(json.loads(zlib.decompress(stored))) if stored else []


def subjects(connection: Connection, plant: str, since: int) -> set[str]:
    """Of the facts that planners have entered since a time of the plants' clock."""
    entered = facts.c.plant == plant, facts.c.edit > 0, facts.c.noted_at >= since
    return set(connection.scalars(select(facts.c.subject).where(*entered).distinct()))


def with_key(connection: Connection, plant: str, key: str) -> tuple[Edit, str] | None:
    """The edit, and the digest of its request."""
    row = connection.execute(_LINES.where(edits.c.plant == plant, edits.c.request_key == key)).first()
    return None if row is None else (_edit(row), row.request)


def last_of_request(connection: Connection, plant: str, request: str, since: float) -> int | None:
    same = edits.c.plant == plant, edits.c.request == request, edits.c.received_at >= since
    number: int | None = connection.scalar(select(func.max(edits.c.number)).where(*same))
    return number


def set_undone_by(connection: Connection, plant: str, number: int, by: int | None) -> None:
    connection.execute(update(edits).where(edits.c.plant == plant, edits.c.number == number).values(undone_by=by))


def find(connection: Connection, plant: str, number: int) -> tuple[Edit, list[Fact]]:
    row = _row(connection, select(edits), plant, number)
    return _edit(row), _facts(row)


def line(connection: Connection, plant: str, number: int) -> Edit:
    return _edit(_row(connection, _LINES, plant, number))


def count_between(connection: Connection, plant: str, after: int, until: int) -> int:
    """Those that made these revisions."""
    query = select(func.count()).where(edits.c.plant == plant, edits.c.revision.between(after + 1, until))
    return connection.scalar(query) or 0


def after(connection: Connection, plant: str, number: int) -> Iterator[tuple[Edit, list[Fact]]]:
    """The newest first."""
    query = select(edits).where(edits.c.plant == plant, edits.c.number > number).order_by(edits.c.number.desc())
    return ((_edit(row), _facts(row)) for row in connection.execute(query).all())


def since_revision(connection: Connection, plant: str, revision: int) -> list[tuple[Edit, int | None]]:
    """The oldest first, each with the release that it goes back to."""
    query = _LINES.add_columns(edits.c.start).where(edits.c.plant == plant, edits.c.revision > revision)
    return [(_edit(row), _release(row.start)) for row in connection.execute(query.order_by(edits.c.number))]


def newest_first(
    connection: Connection, plant: str, before: int | None, most: int, by: Makers | None = None
) -> list[Edit]:
    query = _LINES.where(edits.c.plant == plant).order_by(edits.c.number.desc()).limit(most)
    if by:
        key = func.coalesce(edits.c.request_key, "")
        is_tap = or_(*(key.startswith(start) for start in KEY_STARTS))
        query = query.where(is_tap if by == "terminals" else ~is_tap)
    return list(map(_edit, connection.execute(query if before is None else query.where(edits.c.number < before))))


def newest_by(connection: Connection, plant: str, who: str, most: int) -> list[Fact]:
    """The facts of someone's last changes that stand."""
    own = edits.c.plant == plant, edits.c.who == who, edits.c.undoes.is_(None), edits.c.undone_by.is_(None)
    rows = connection.execute(select(edits.c.facts).where(*own).order_by(edits.c.number.desc()).limit(most))
    return [fact for row in rows for fact in _facts(row)]


def imports(connection: Connection, plant: str) -> set[int]:
    return set(connection.scalars(select(edits.c.number).where(edits.c.plant == plant, edits.c.action == IMPORT)))


def since_workbook(connection: Connection, plant: str, taken_at: int, mark: str) -> Since:
    """Of the workbook that the plant gave out at that time of the plants' clock. Its loads have this `mark`."""
    later = edits.c.plant == plant, edits.c.made_at >= taken_at
    lines = [_edit(row) for row in connection.execute(_LINES.where(*later).order_by(edits.c.number))]
    loads = {line.number for line in lines if line.action == IMPORT and line.details.get("taken_at") == mark}
    newer = loads | {line.number for line in lines if line.at > taken_at}
    turned: dict[int, Edit] = {}
    for line in (line for line in lines if line.number in newer):
        # An undo and its redo leave the edit as it was.
        if line.undoes and line.undoes not in newer and not turned.pop(line.undoes, None):
            turned[line.undoes] = line
    undos = (line.number for line in turned.values() if line.action == "undo")
    undone = [fact for number in undos for fact in find(connection, plant, number)[1]]
    return Since(loads, undone, {number for number, line in turned.items() if line.action == "redo"})


def forget(connection: Connection, plant: str, before: float) -> list[Fact]:
    """Gives the facts of the changes that are now for good. The last line stays, so that numbers go on from it.

    So does one with an addition, which only its undoing can end, and an import of an order that is still open.
    """
    of_orders = facts.c.plant == plant, facts.c.kind.in_((Kind.ORDER, Kind.DEMAND)), facts.c.archived.is_(False)
    is_spent = (edits.c.action != IMPORT) | edits.c.number.not_in(select(facts.c.edit).where(*of_orders))
    old = edits.c.plant == plant, edits.c.received_at < before, edits.c.number < last_number(connection, plant)
    query = select(*edits.c["number", "undoes", "undone_by", "facts"]).where(*old, is_spent)
    rows = [row for row in connection.execute(query) if all(f.kind is not Kind.ADDITION for f in _facts(row))]
    for row in rows:
        connection.execute(delete(edits).where(edits.c.plant == plant, edits.c.number == row.number))
    return [fact for row in rows if row.undoes is None and row.undone_by is None for fact in _facts(row)]


def _row(connection: Connection, columns: Select[Any], plant: str, number: int) -> Any:
    query = columns.where(edits.c.plant == plant, edits.c.number == number)
    if (row := connection.execute(query).first() if 0 < number < 2**63 else None) is not None:
        return row
    if 0 < number <= last_number(connection, plant):
        raise NotFoundError(Message("undo.forgotten", number=number))
    raise NotFoundError(Message("store.no_change", plant=plant, number=number))


def _edit(row: Any) -> Edit:
    require_known(row.format)
    same = {name: getattr(row, name) for name in ("number", "revision", "who", "why", "action", "undoes", "undone_by")}
    return Edit(at=row.made_at, details=without_messages(json.loads(row.details)), **same)


def _release(text: str | None) -> int | None:
    """Up to format 2 this could be a schedule. An edit that has one and is still pending gets a full replan."""
    return stored if isinstance(stored := json.loads(text or "null"), int) else None


def _facts(row: Any) -> list[Fact]:
    return [Fact(Kind(kind), *rest) for kind, *rest in json.loads(row.facts)]
