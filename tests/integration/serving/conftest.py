import json
from decimal import Decimal
from pathlib import Path

import pytest

from lotwise_core.formats.problem_file import read_problem


@pytest.fixture(scope="session")
def week():
    """A week that no search can finish, so that a solve lasts as long as it is given."""
    path = Path(__file__).parents[3] / "examples/weeks/week-01.json"
    return read_problem(json.loads(path.read_text(), parse_float=Decimal))
