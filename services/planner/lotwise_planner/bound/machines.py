"""What a machine costs any task in any schedule: the time in which it cannot work, and the least setup."""

from collections import Counter, defaultdict
from typing import NamedTuple

from lotwise_core.domain.calendars import WorkingTime
from lotwise_core.domain.workload import Workload
from lotwise_planner.staffing import least_people, staffed_times

# Finding a least setup looks at pairs of families. Past this many pairs, setups count as nothing.
_FAMILY_PAIRS = 60_000


class Machines(NamedTuple):
    """`setups` are by machine and family. They need the lot, and pass only in the machine's time in `clocks`.

    `changes` are the least setups after a lot of another family.
    """

    clocks: dict[str, WorkingTime]
    setups: dict[tuple[str, str], int]
    changes: dict[tuple[str, str], int]


def relaxed_machines(workload: Workload) -> Machines:
    problem = workload.problem
    operators, setters = (least_people(problem, workload.lots, phase) for phase in ("processing", "setup"))
    # Such a machine can be set up while its operators are away, which its clock does not count.
    unattended = {
        machine
        for machine, people in operators.items()
        if any(setters[machine].get(crew, 0) < count for crew, count in people.items())
    }
    return Machines(staffed_times(workload.working, operators, workload.sizes), *_least_setups(workload, unattended))


def _least_setups(workload: Workload, left_out: set[str]) -> tuple[dict[tuple[str, str], int], ...]:
    """By machine and family, the shortest setup from anything that could come before, and from another family."""
    problem = workload.problem
    callers: dict[str, Counter[str]] = defaultdict(Counter)
    for lot in workload.lots:
        for task in lot.tasks:
            for machine in task.seconds:
                callers[machine][task.family] += 1
    least, changes, pairs = {}, {}, 0
    for machine, families in callers.items():
        stage, setup = problem.stage_of_machine[machine], problem.machine_by_id[machine]
        if (
            stage.setup_ahead
            or machine in left_out
            or not (stage.default_setup_seconds or stage.setups or setup.setups)
        ):
            continue
        if (pairs := pairs + len(families) ** 2) > _FAMILY_PAIRS:
            break
        for family, count in families.items():
            before = [setup.initial_family, *(other for other in families if other != family or count > 1)]
            least[machine, family] = min(problem.setup_seconds(machine, other, family) for other in before)
            others = (problem.setup_seconds(machine, other, family) for other in families if other != family)
            changes[machine, family] = min(others, default=0)
    return least, changes
