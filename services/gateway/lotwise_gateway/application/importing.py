"""Import a file: read it, say what it would change, and record that in the journal as one change."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from sqlalchemy import Connection

from lotwise_core.domain.model import Problem
from lotwise_core.errors import InputError
from lotwise_core.formats.problem_file import write_problem
from lotwise_core.messages import Message, about_order, on_one_line
from lotwise_gateway.application.context import Context
from lotwise_gateway.application.edits import Edits
from lotwise_gateway.application.plant_state import PlantState
from lotwise_gateway.domain.edits.journal import IMPORT, TABLES, NewEdit, Signature, digest_of
from lotwise_gateway.domain.facts.events import plant_of
from lotwise_gateway.domain.facts.facts import Facts
from lotwise_gateway.domain.imports.files import Upload, import_file
from lotwise_gateway.domain.imports.holdings import Holdings, catalogue
from lotwise_gateway.domain.imports.pictures import named_orders
from lotwise_gateway.domain.imports.preview import Import
from lotwise_gateway.domain.imports.taken import Since
from lotwise_gateway.domain.releases.versions import Unplanned
from lotwise_gateway.domain.snapshot.taking import take_snapshot
from lotwise_gateway.errors import ConflictError
from lotwise_gateway.store import edits, facts, plants
from lotwise_tables.files.mapping import Answer, keep_answers, read_mapping
from lotwise_tables.grid import Reading
from lotwise_tables.options import Meanings
from lotwise_tables.problem.uploads import read_upload


@dataclass(frozen=True, slots=True)
class Outcome:
    """`digest` stands for the changes as they are listed. `edit` is their number in the journal, once stored."""

    found: Import
    is_new: bool
    digest: str
    left_out: dict[str, str]
    unchanged_orders: int
    unplanned: list[Unplanned]
    edit: int | None = None
    is_repeat: bool = False


@dataclass(frozen=True)
class Importing:
    context: Context
    edits: Edits

    def meanings(self, plant_id: str) -> Meanings:
        return read_mapping(self.context.settings.mapping_file(), plant_id)

    def catalogue(self, plant_id: str) -> Problem | None:
        with self.context.database.reading() as connection:
            return catalogue(facts.in_use(connection, plant_id))

    def read(
        self, plant_id: str, data: bytes, reading: Reading, answers: Sequence[Answer] = (), *, keep_others: bool = False
    ) -> Upload:
        """This can take long, so it holds no lock. `answers` about columns are kept, whatever becomes of the file."""
        meanings = self.meanings(plant_of({"plant": plant_id}))
        if new := [each._replace(plant=plant_id) for each in answers if meanings.get(each.key) != each.meaning]:
            try:
                keep_answers(self.context.settings.mapping_file(), new)
            except InputError as error:
                reading.note(str(error))
        options = replace(reading.options, meanings={**meanings, **{each.key: each.meaning for each in answers}})
        content = read_upload(data, self.catalogue(plant_id), replace(reading, options=options, is_import=True))
        if isinstance(content, Problem):
            table = reading.interpretation
            # A problem file must have a list of orders, and means it. A workbook may well have an empty sheet.
            has_work = table.beside is None or bool(content.line_by_id or table.left_out)
            return Upload(content, write_problem(content), table, keep_others, has_work)
        return Upload(None, content, reading.interpretation, keep_others)

    def preview(self, plant_id: str, upload: Upload) -> Outcome:
        with self.context.database.reading() as connection:
            held = self._holdings(connection, plant_id, facts.in_use(connection, plant_id), upload)
            since = _since(connection, plant_id, upload)
        return self._outcome(held, import_file(held, upload, since), upload)

    def store(self, plant_id: str, upload: Upload, signature: Signature, name: str = "", expected: str = "") -> Outcome:
        """All or none. With an `expected` digest, only if the changes are still those of that preview."""
        details: dict[str, object] = {"file": name, "taken_at": upload.mark} if upload.mark else {"file": name}
        return self._store(plant_id, lambda _: upload, signature, IMPORT, details, expected)

    def store_edited(
        self,
        plant_id: str,
        upload_of: Callable[[PlantState], Upload],
        signature: Signature,
        tables: list[str],
        expected: str,
    ) -> Outcome:
        return self._store(plant_id, upload_of, signature, TABLES, {"tables": tables}, expected)

    def _store(
        self,
        plant_id: str,
        upload_of: Callable[[PlantState], Upload],
        signature: Signature,
        action: str,
        details: dict[str, object],
        expected: str,
    ) -> Outcome:
        worked_out: list[tuple[Holdings, Import, Upload]] = []

        def build(connection: Connection, state: PlantState) -> NewEdit:
            held = self._holdings(connection, plant_id, state.facts, upload := upload_of(state))
            found = import_file(held, upload, _since(connection, plant_id, upload))
            if expected and expected != digest_of(found.changes):
                raise ConflictError(Message("imports.changed_since_preview"))
            if found.unusable and upload.is_edited:
                raise ConflictError(on_one_line([about_order(*each) for each in found.unusable.items()]))
            worked_out.append((held, found, upload))
            orders = Counter(change.change for change in found.changes if change.item == "order")
            counts = {"changes": len(found.changes), "orders": dict(orders)}
            return NewEdit(action, found.facts, details | counts, changes=found.changes)

        edit = self.edits.record(plant_id, signature, build, create=action == IMPORT)
        if edit and edit.is_repeat and action == TABLES:  # Its rows are no longer as they were.
            return Outcome(Import(), False, expected, {}, 0, [], edit.number, is_repeat=True)
        if edit and edit.is_repeat:
            with self.context.database.reading() as connection:
                upload = upload_of(self.edits.queries.read_state(connection, plants.find(connection, plant_id)))
            return replace(self.preview(plant_id, upload), edit=edit.number, is_repeat=True)
        return replace(self._outcome(*worked_out[0]), edit=edit.number if edit else None)

    def _holdings(self, connection: Connection, plant: str, in_use: Facts, upload: Upload) -> Holdings:
        now = self.context.clock()
        return Holdings(in_use, facts.about(connection, plant, named_orders(upload.picture(now))), now)

    def _outcome(self, held: Holdings, found: Import, upload: Upload) -> Outcome:
        snapshot = take_snapshot(found.after, None, self.context.settings.policy(), self.context.clock())
        unplanned = [each for each in snapshot.unplanned if each.state != "held"]
        unchanged = set(held.open_orders()) - {change.id for change in found.changes if change.item == "order"}
        return Outcome(
            found, held.master is None, digest_of(found.changes), upload.left_out(held), len(unchanged), unplanned
        )


def _since(connection: Connection, plant: str, upload: Upload) -> Since:
    return Since() if (at := upload.taken_at) is None else edits.since_workbook(connection, plant, at, upload.mark)
