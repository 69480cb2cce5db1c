"""What the production planner can ask for. Each is stored, and followed by a replan without the merge wait."""

import json
import time
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from sqlalchemy import Connection

from lotwise_core.domain import fields
from lotwise_core.domain.commitments import misplacement
from lotwise_core.domain.lots import OperationId
from lotwise_core.domain.model import Placement
from lotwise_core.errors import InputError
from lotwise_core.formats.records import read_record, write_record
from lotwise_gateway.application.context import Context
from lotwise_gateway.application.queries import Queries
from lotwise_gateway.domain.events import plant_of
from lotwise_gateway.domain.facts import Fact, Kind, json_text
from lotwise_gateway.domain.versions import Policy
from lotwise_gateway.errors import ConflictError, NotFoundError
from lotwise_gateway.store import facts, plants

_FURTHEST_PIN_DAYS = 366


def queue_replan(connection: Connection, plant: plants.Plant, *, overtaking: bool = False) -> None:
    plants.note_changes(connection, plant, 1, time.time(), overtaking=overtaking, quiet_from=0)


@dataclass(frozen=True)
class Controls:
    context: Context
    queries: Queries

    def replan(self, plant: str) -> None:
        with self.context.database.writing() as connection:
            queue_replan(connection, plants.lock(connection, plant))

    def pin(self, plant_id: str, document: object) -> None:
        with self.context.database.writing() as connection:
            plant = plants.lock(connection, plant_id)
            problem = self.queries.read_state(connection, plant).snapshot(self.context.clock()).problem
            if problem is None:
                raise ConflictError("the plant event has not come")
            zone = fields.Context(problem.zone)
            pin = read_record(Placement, document, zone)
            where = f"order {pin.id}"
            if pin.order not in problem.order_by_id:
                raise InputError(f"{where}: the order is not planned")
            if fault := misplacement(problem, pin):
                raise InputError(f"{where}: {fault}")
            if pin.joins:
                raise InputError(f"{where}: joins is for frozen operations; a pin cannot name a batch")
            if (task := problem.task_by_id[pin.id]).is_running:
                raise ConflictError(f"{where}: is running on {next(iter(task.seconds))}")
            if pin.start is not None and pin.start > problem.start + _FURTHEST_PIN_DAYS * 86_400:
                raise InputError(f"{where}: start must be within {_FURTHEST_PIN_DAYS} days")
            facts.remove(connection, plant_id, _pins(connection, plant_id, pin.id))
            fact = Fact(Kind.PIN, pin.order, pin.id.step, plant.revision, json_text(write_record(pin, zone)), pin.lot)
            facts.add(connection, plant_id, [fact], time.time())
            queue_replan(connection, plant, overtaking=True)

    def unpin(self, plant_id: str, order: str, stage: str, step: str = "", lot: int = 1) -> None:
        operation = OperationId(order, lot, step or stage)
        with self.context.database.writing() as connection:
            plant = plants.lock(connection, plant_id)
            if "\0" in order or not (pins := _pins(connection, plant_id, operation)):
                raise NotFoundError(f"order {order!r:.200} is not pinned at {operation.step!r:.200}, lot {lot}")
            facts.remove(connection, plant_id, pins)
            queue_replan(connection, plant)

    def set_policy(self, plant_id: str, document: object, *, keeps_others: bool = False) -> Policy:
        """Fields that are left out follow the gateway's settings, or with `keeps_others` stay as they are."""
        policy = read_record(Policy, document, fields.Context(ZoneInfo("UTC")))
        assert isinstance(document, dict)
        with self.context.database.writing() as connection:
            plant = plants.lock(connection, plant_of({"plant": plant_id}), create=True)
            kept = json.loads(plant.policy) if keeps_others else {}
            overrides = json.dumps(kept | {name: getattr(policy, name) for name in document})
            plants.change(connection, plant_id, policy=overrides)
            queue_replan(connection, plant)
        return self.queries.policy(overrides)


def _pins(connection: Connection, plant: str, operation: OperationId) -> list[Fact]:
    return [fact for fact in facts.about(connection, plant, [operation.order]) if fact.key == (Kind.PIN, *operation)]
