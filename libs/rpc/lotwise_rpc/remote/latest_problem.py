"""One run of the pipeline sends the same problem several times, so its message is written once."""

from threading import Lock
from weakref import finalize

from lotwise_core.domain.model import Problem
from lotwise_rpc.wire.problems import encode_problem
from lotwise_rpc.wire.v1 import problem_pb2

_latest: dict[int, problem_pb2.Problem] = {}  # at most one, by its problem's id
_lock = Lock()


def problem_message(problem: Problem) -> problem_pb2.Problem:
    """It is shared, so do not change it. A request's constructor copies it."""
    with _lock:
        if (message := _latest.get(id(problem))) is None:
            _latest.clear()
            message = _latest[id(problem)] = encode_problem(problem)
            finalize(problem, _latest.pop, id(problem), None)  # A later problem may get the same id.
    return message
