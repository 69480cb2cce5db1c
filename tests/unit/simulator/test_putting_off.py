"""The checker judges work that is put off. Each try that it refuses costs the search a second, so few may be."""

import json
from pathlib import Path

import pytest

from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.model import Span
from lotwise_core.domain.schedule import Assignment, Operation, Schedule
from lotwise_core.domain.usage import Usage
from lotwise_core.formats.problem_file import read_problem
from lotwise_core.solving.ports import Method
from lotwise_core.solving.rules import DispatchRules
from lotwise_simulator import just_in_time
from lotwise_simulator.just_in_time.operations import operations_of
from lotwise_simulator.just_in_time.runs import Floor
from lotwise_simulator.local import LocalSimulator
from tests.unit.core.hand_made import at, job, plant, step

BUSY = Path(__file__).parents[2] / "cases" / "shops" / "busy.json"


@pytest.mark.parametrize("buffer", [0, 86400])
def test_a_move_gives_nobody_two_setups_at_once(monkeypatch, buffer):
    busy, refused = json.loads(BUSY.read_text()), []
    problem = read_problem(busy | {"demands": busy["demands"][::3], "due_buffer_seconds": buffer})
    monkeypatch.setattr(just_in_time, "_to_blame", lambda broken, *_: refused.extend(broken))
    schedule = LocalSimulator().dispatch(problem, Method.DISPATCH, None, DispatchRules())
    assert (refused, find_faults(problem, schedule)) == ([], [])


def test_a_run_that_is_only_set_up_anew_still_waits_for_a_person_who_is_busy():
    """Ann leaves A at 1, and Ben has B until 2. So A pauses, though a welder is there."""
    weld = [{"skill": "weld", "during": "processing"}]
    people = [
        {"id": "Ann", "skills": ["weld"], "absences": [{"start": at(1), "end": at(99)}]},
        {"id": "Ben", "skills": ["weld"]},
    ]
    problem = plant(job("A", step("M1", 2, needs=weld)), job("B", step("M2", 2, needs=weld)), people=people)
    a, b = problem.task_by_id.values()
    t = [problem.start + hours * 3600 for hours in range(4)]
    of_a = Assignment("Ann", "weld", t[0], t[1]), Assignment("Ben", "weld", t[2], t[3])
    paused = Operation("A", a.stage, "M1", t[0], t[0], t[3], a.id.step, pauses=(Span(t[1], t[2]),), assignments=of_a)
    of_b = (Assignment("Ben", "weld", t[0], t[2]),)
    schedule = Schedule((Operation("B", b.stage, "M2", t[0], t[0], t[2], b.id.step, assignments=of_b), paused))
    assert find_faults(problem, schedule) == []
    floor = Floor(usage := Usage(problem, schedule), problem.task_by_id)
    for run in floor.runs:
        run.as_planned = []
    assert (
        find_faults(problem, Schedule(tuple(op for run in floor.runs for op in operations_of(run, floor, usage)))) == []
    )
