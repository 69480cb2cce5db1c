"""A `ports.Simulator` over gRPC."""

import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import asdict
from threading import Event, Thread
from typing import Any

import grpc
import structlog

from lotwise_core.domain.instants import parse_instant
from lotwise_core.domain.lots import OperationId
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Schedule
from lotwise_core.errors import UnavailableError
from lotwise_core.solving.load_plan import LoadPlan
from lotwise_core.solving.ports import Improvement, Method, SearchOptions
from lotwise_core.solving.risk import OrderRisk, RiskOptions
from lotwise_core.solving.rules import DispatchRules
from lotwise_core.solving.waits import Waiting
from lotwise_rpc.remote.latest_problem import problem_message
from lotwise_rpc.remote.replicas import Credentials, Replicas, answered, margin_seconds
from lotwise_rpc.wire.plans import encode_plan
from lotwise_rpc.wire.problems import encode_rules
from lotwise_rpc.wire.schedules import decode_schedule, encode_schedule
from lotwise_rpc.wire.v1 import simulator_pb2, simulator_pb2_grpc
from lotwise_rpc.wire.waits import decode_waits

_STOP_POLL_SECONDS = 0.05
# For one operation in one future, generously.
_FUTURE_SECONDS = 2e-5
# For all the places that one call tries, as generously.
_INSERT_SECONDS = 30.0
_log = structlog.get_logger()


class RemoteSimulator:
    """Safe to share between threads. While all replicas are busy a call waits, for up to `patience_seconds`."""

    def __init__(
        self, targets: Sequence[str], credentials: Credentials | None = None, patience_seconds: float = 30.0
    ) -> None:
        stub = simulator_pb2_grpc.SimulatorServiceStub
        self._replicas = Replicas("simulator", stub, targets, credentials or Credentials())
        self._patience_seconds = patience_seconds

    def dispatch(self, problem: Problem, method: Method, plan: LoadPlan | None, rules: DispatchRules) -> Schedule:
        request = simulator_pb2.DispatchRequest(
            problem=problem_message(problem),
            method=f"METHOD_{method.name}",
            plan=encode_plan(plan) if plan else None,
            rules=encode_rules(rules),
        )
        return decode_schedule(problem, self._call("Dispatch", request).schedule)

    def improve(
        self, problem: Problem, start: Schedule | None, options: SearchOptions, stop: Event
    ) -> Iterator[Improvement]:
        """When a replica dies, another goes on from the best schedule so far, for the time that is left."""
        request = simulator_pb2.ImproveRequest(
            problem=problem_message(problem),
            start=encode_schedule(problem, start) if start else None,
            options=asdict(options),
        )
        ends_at: float | None = None
        earlier_moves = moves = 0
        tries = self._replicas.tries(self._patience_seconds, stop)
        try:
            for stub in tries:
                began = time.monotonic()
                if ends_at is not None:
                    request.options.seconds = max(0.0, ends_at - began)
                try:
                    for response in self._stream(stub, request, stop):
                        ends_at = ends_at or began + options.seconds
                        request.start.CopyFrom(answered(response).schedule)
                        moves = earlier_moves + response.moves
                        yield Improvement(decode_schedule(problem, response.schedule), moves, response.optimal)
                    return
                except grpc.RpcError as error:
                    if stop.is_set() and ends_at is not None:
                        return
                    earlier_moves = moves
                    tries.failed(error)
        except UnavailableError as error:
            if ends_at is None:
                raise
            _log.warning("search cut short; keeping the best so far", cause=str(error))

    def retime(self, problem: Problem, schedule: Schedule) -> Schedule:
        request = simulator_pb2.RetimeRequest(
            problem=problem_message(problem), schedule=encode_schedule(problem, schedule)
        )
        return decode_schedule(problem, self._call("Retime", request).schedule)

    def insert(
        self,
        problem: Problem,
        schedule: Schedule,
        operations: Collection[OperationId] = (),
        deadlines: Mapping[str, int] | None = None,
    ) -> Schedule:
        request = simulator_pb2.InsertRequest(
            problem=problem_message(problem),
            schedule=encode_schedule(problem, schedule),
            operations=[name._asdict() for name in operations],
            deadlines=None if deadlines is None else simulator_pb2.Deadlines(by_order=deadlines),
        )
        return decode_schedule(problem, self._call("Insert", request, _INSERT_SECONDS).schedule)

    def waits(self, problem: Problem, schedule: Schedule, orders: Collection[str]) -> dict[OperationId, Waiting]:
        request = simulator_pb2.WaitsRequest(
            problem=problem_message(problem), schedule=encode_schedule(problem, schedule), orders=orders
        )
        return decode_waits(schedule, self._call("Waits", request))

    def risk(self, problem: Problem, schedule: Schedule, options: RiskOptions, stop: Event) -> tuple[OrderRisk, ...]:
        request = simulator_pb2.RiskRequest(
            problem=problem_message(problem),
            schedule=encode_schedule(problem, schedule),
            futures=options.futures,
            seed=options.seed,
            confidence=options.confidence,
            **asdict(options.variation),
        )
        response = self._call("Risk", request, options.futures * len(schedule.operations) * _FUTURE_SECONDS, stop)

        def risk(each: simulator_pb2.OrderRisk) -> OrderRisk:
            ends = (parse_instant(text, problem.zone) for text in (each.p50_end, each.p90_end, each.confident_end))
            return OrderRisk(each.order, each.on_time_probability, *ends)

        return tuple(map(risk, response.orders))

    def close(self) -> None:
        self._replicas.close()

    def _call(self, method: str, request: Any, seconds: float = 0.0, stop: Event | None = None) -> Any:
        """The answer of the first replica that gives one. `seconds` is what the work may take beyond the usual."""
        timeout = seconds + margin_seconds(len(request.problem.orders))
        tries = self._replicas.tries(self._patience_seconds, stop)
        for stub in tries:
            try:
                response = getattr(stub, method)(request, timeout, self._replicas.metadata())
                break
            except grpc.RpcError as error:
                tries.failed(error)
        return answered(response)

    def _stream(self, stub: Any, request: simulator_pb2.ImproveRequest, stop: Event) -> Iterator[Any]:
        timeout = request.options.seconds + margin_seconds(len(request.problem.orders))
        call = stub.Improve(request, timeout, self._replicas.metadata())
        try:
            for count, response in enumerate(call):
                # The caller is owed one schedule, so `stop` counts only from the first.
                if count == 0:
                    Thread(target=_cancel_on, args=(stop, call), name="cancel", daemon=True).start()
                yield response
        finally:
            call.cancel()


def _cancel_on(stop: Event, call: Any) -> None:
    while not call.done():
        if stop.wait(_STOP_POLL_SECONDS):
            call.cancel()
