"""Some changes say what the next version is to be, so it is made with no search: a pin, an answer, an undo."""

from dataclasses import dataclass, replace

from sqlalchemy import Connection

from lotwise_core.domain.schedule import Schedule
from lotwise_gateway.application.queries import PlantState, Queries
from lotwise_gateway.errors import NotFoundError
from lotwise_gateway.store import edits


@dataclass(frozen=True, slots=True)
class Guidance:
    """`schedule` has the sequences to keep. `basis` is the state, but after an undo with the release to go back to.

    Unless it `covers_all` that has changed, a full replan must follow.
    """

    basis: PlantState
    schedule: Schedule
    covers_all: bool


def find_guidance(connection: Connection, queries: Queries, state: PlantState) -> Guidance | None:
    plant, last = state.plant, state.last
    pending = edits.since_revision(connection, plant.id, plant.planned_revision)
    guiding = [start for edit, start in pending if start is not None or edit.action == "pin"]
    if last is None or not guiding:
        return None
    covers_all = len(guiding) == plant.revision - plant.planned_revision
    start = next((start for start in reversed(guiding) if start is not None), last.content.schedule)
    if isinstance(start, Schedule):
        return Guidance(state, start, covers_all)
    try:
        earlier = queries.read_version(connection, plant.id, start)
    except NotFoundError:
        return None
    return Guidance(replace(state, last=earlier), earlier.content.schedule, covers_all)
