"""Two scripts that lie beside the folder of public sets: an independent referee, and readers for the wider sets."""

import importlib.util
import json
import sys
from decimal import Decimal
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from lotwise_core.domain.kpis import measure
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Schedule
from lotwise_core.formats.schedule_file import write_kpis, write_operations


@cache
def script(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(f"outside_{path.stem}", path)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def referee_faults(path: Path, document: dict[str, Any], problem: Problem, schedule: Schedule) -> list[str]:
    """The rules that the schedule breaks and the KPIs that Lotwise misstates, by the referee at `path`."""
    written = {"operations": write_operations(problem, schedule), "kpis": write_kpis(measure(problem, schedule))}
    referee = script(path)
    return list(referee.judge(referee.Problem(json.loads(json.dumps(document), parse_float=Decimal)), written)[0])
