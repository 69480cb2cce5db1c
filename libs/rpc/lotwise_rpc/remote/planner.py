"""A `ports.Planner` over gRPC."""

from collections.abc import Sequence
from threading import Event
from typing import Any

import grpc

from lotwise_core.domain.model import Problem
from lotwise_core.solving.load_plan import Bound, LoadPlan, PlanOptions
from lotwise_rpc.remote.latest_problem import problem_message
from lotwise_rpc.remote.replicas import Credentials, Replicas, answered, margin_seconds
from lotwise_rpc.wire.plans import decode_bound, decode_plan, encode_plan_options
from lotwise_rpc.wire.v1 import planner_pb2, planner_pb2_grpc

_STOP_POLL_SECONDS = 0.05


class RemotePlanner:
    """Safe to share between threads."""

    def __init__(self, targets: Sequence[str], credentials: Credentials | None = None) -> None:
        self._replicas = Replicas("planner", planner_pb2_grpc.PlannerServiceStub, targets, credentials or Credentials())

    def plan(self, problem: Problem, options: PlanOptions, seconds: float, stop: Event) -> LoadPlan:
        request = planner_pb2.PlanRequest(
            problem=problem_message(problem), options=encode_plan_options(options), seconds=seconds
        )
        return decode_plan(self._call("Plan", request, stop).plan)

    def bound(self, problem: Problem, seconds: float, stop: Event) -> Bound:
        request = planner_pb2.BoundRequest(problem=problem_message(problem), seconds=seconds)
        return decode_bound(self._call("Bound", request, stop).bound)

    def close(self) -> None:
        self._replicas.close()

    def _call(self, method: str, request: Any, stop: Event) -> Any:
        # A release can do without the planner, so a busy one is waited for no longer than it would have worked.
        tries = self._replicas.tries(request.seconds, stop)
        for stub in tries:
            try:
                return answered(self._ask(getattr(stub, method), request, stop))
            except grpc.RpcError as error:
                tries.failed(error)

    def _ask(self, method: Any, request: Any, stop: Event) -> Any:
        timeout = request.seconds + margin_seconds(len(request.problem.orders))
        if request.seconds and not stop.is_set():
            call = method.future(request, timeout, self._replicas.metadata())
            ended = Event()
            call.add_done_callback(lambda _: ended.set())
            while not (ended.wait(_STOP_POLL_SECONDS) or stop.is_set()):
                pass
            if not call.cancel():
                return call.result()
        # A cancelled call has no answer, so ask for what can be had in no time.
        request.seconds = 0
        return method(request, timeout, self._replicas.metadata())
