"""The checker and the referee share no code, and must agree."""

from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from benchmarks.outside import referee_faults
from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.model import Span
from lotwise_core.domain.schedule import Schedule
from lotwise_core.formats.problem_file import read_problem
from lotwise_core.solving.ports import Method
from lotwise_core.solving.rules import DispatchRules
from lotwise_simulator.local import LocalSimulator
from tests.effort import examples
from tests.unit.plant.judges import REFEREE, needs_referee
from tests.wide_plants import RULES, wide_documents

# The referee looks at the first lot of a batch alone for these. The checker wants all to be alike.
STRICTER = "mixes tools, needs or pauses"
SHIFTS = [sign * seconds for seconds in (1, 300, 3600, 9000, 86400) for sign in (-1, 1)]


def damage(problem, operations, random):
    """One operation moved, stretched, paused or otherwise changed. Some changes do no harm."""
    operations = list(operations)
    operation, other = operations.pop(random.randrange(len(operations))), random.choice([*operations, None])
    times = {name: getattr(operation, name) for name in ("setup_start", "start", "end")}
    shift, field = random.choice(SHIFTS), random.choice(list(times))
    pause = random.choice([operation.start, *(at for c in problem.crews for e in c.staffing if (at := e.start))])
    other = other or operation
    changes = [
        {name: at + shift for name, at in times.items()},
        {name: at + other.end - operation.setup_start for name, at in times.items()},
        {name: at + other.start - operation.start for name, at in times.items()},
        {name: getattr(other, name) for name in (*times, "machine")},
        {field: times[field] + shift},
        {"setup_start": operation.start},
        {"machine": random.choice(list(problem.task_by_id[operation.id].seconds))},
        {"tool_kept": not operation.tool_kept},
        {"pauses": operation.pauses[1:]},
        {"pauses": (*operation.pauses, Span(pause, pause + abs(shift))), "end": operation.end + abs(shift)},
    ]
    return (*operations, replace(operation, **random.choice(changes)))


def check_agreement(document, random):
    problem = read_problem(document)
    operations = LocalSimulator().dispatch(problem, Method.DISPATCH, None, DispatchRules()).operations
    for _ in range(30):
        damaged = Schedule(damage(problem, operations, random))
        own, outside = find_faults(problem, damaged), referee_faults(REFEREE, document, problem, damaged)
        if not any(fault.endswith(STRICTER) for fault in own):
            assert bool(own) == bool(outside), (own, outside, damaged)
        # Harmless changes add up, and so reach schedules that no method would make.
        operations = operations if own else damaged.operations


@needs_referee
@examples(40)
@given(wide_documents() | wide_documents(always=RULES), st.randoms(use_true_random=True))
def test_the_checker_and_the_referee_agree_on_damaged_schedules(document, random):
    check_agreement(document, random)
