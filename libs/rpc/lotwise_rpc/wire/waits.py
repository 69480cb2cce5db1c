"""Waits on the wire, where an operation goes by its position in the schedule that was asked about."""

from typing import cast

from lotwise_core.domain.lots import OperationId
from lotwise_core.domain.schedule import Schedule
from lotwise_core.solving.waits import Wait, Waiting, WaitKind
from lotwise_rpc.wire.v1 import simulator_pb2


def encode_waits(schedule: Schedule, found: dict[OperationId, Waiting]) -> simulator_pb2.WaitsResponse:
    position = {op.id: place for place, op in enumerate(schedule.operations)}
    message = simulator_pb2.WaitsResponse()
    for operation, waiting in found.items():
        add = message.operations.add(operation=position[operation], arrival=waiting.arrival).waits.add
        for kind, start, end, name, other in waiting.waits:
            add(kind=kind, start=start, end=end, name=name, other=position[other] if other else None)
    return message


def decode_waits(schedule: Schedule, message: simulator_pb2.WaitsResponse) -> dict[OperationId, Waiting]:
    names = [op.id for op in schedule.operations]

    def wait(each: simulator_pb2.OperationWait) -> Wait:
        other = names[each.other] if each.HasField("other") else None
        return Wait(cast(WaitKind, each.kind), each.start, each.end, each.name, other)

    return {names[each.operation]: Waiting(each.arrival, tuple(map(wait, each.waits))) for each in message.operations}
