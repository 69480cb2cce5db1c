"""An analysis's answer as a JSON value: the same on the command line, over HTTP and, field for field, in gRPC."""

from typing import Any

from lotwise_core.domain.fields import Context
from lotwise_core.domain.model import Problem
from lotwise_core.formats.records import write_record


def write_answer(answer: object, problem: Problem, *, decimals_as_text: bool = False) -> dict[str, Any]:
    return write_record(answer, Context(problem.zone, decimals_as_text))
