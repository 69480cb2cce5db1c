"""From the files that a user names to the model."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from lotwise._files import blaming, read_bytes
from lotwise._tables.options import TableOptions
from lotwise_core.json_text import parse_json
from lotwise_core.model import Problem
from lotwise_core.problem_file import read_problem
from lotwise_core.schedule import Schedule
from lotwise_core.schedule_file import read_schedule


def load_problem(path: Path, orders: Path | None, options: TableOptions, note: Callable[[str], None]) -> Problem:
    with blaming(path):
        return read_problem(parse_json(read_bytes(path)))


def load_schedule(path: Path, problem: Problem) -> tuple[Schedule, dict[str, Any]]:
    """A schedule file's operations, and its whole JSON value."""
    with blaming(path):
        document = parse_json(read_bytes(path))
        return read_schedule(document, problem), document
