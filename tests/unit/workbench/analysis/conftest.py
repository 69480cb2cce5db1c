from pathlib import Path
from threading import Event

import pytest

from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Schedule
from lotwise_core.formats.json_text import parse_json
from lotwise_core.formats.problem_file import read_problem
from lotwise_core.solving.ports import SearchOptions
from lotwise_simulator.local import LocalSimulator


@pytest.fixture(scope="session")
def week() -> tuple[Problem, Schedule]:
    """A week whose schedule has had little search, so that a longer one gains much by luck alone."""
    problem = read_problem(parse_json((Path(__file__).parents[4] / "examples/weeks/week-01.json").read_bytes()))
    *_, best = LocalSimulator().improve(problem, None, SearchOptions(600, workers=1, iterations=5_000), Event())
    return problem, best.schedule
