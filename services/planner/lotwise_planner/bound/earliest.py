"""How soon each lot could be done if it had the plant to itself: the bound that ignores capacity."""

from collections import Counter, defaultdict
from math import fsum
from typing import NamedTuple

from lotwise_core.domain.kpis import HOUR
from lotwise_core.domain.lots import Lot
from lotwise_core.domain.workload import Workload
from lotwise_core.solving.load_plan import Bound

# Finding a least setup looks at pairs of families. Past this many pairs, setups count as nothing.
_FAMILY_PAIRS = 60_000


class Choice(NamedTuple):
    """One way to do a visit: it keeps `machine` for at least `seconds` of working time, and ends no sooner than
    `earliest_end`. The seconds include a setup that cannot be avoided and that needs the lot.
    """

    machine: str
    seconds: int
    earliest_end: int


class Outlook(NamedTuple):
    """A lot, and the choices at each of its visits."""

    lot: Lot
    visits: list[list[Choice]]

    @property
    def ready(self) -> int:
        """The soonest that the visits so far can be over."""
        return min(choice.earliest_end for choice in self.visits[-1]) if self.visits else self.lot.release

    @property
    def seconds_late(self) -> int:
        return 0 if self.lot.order.due is None else max(0, self.ready - self.lot.order.due)


def outlooks(workload: Workload) -> list[Outlook]:
    """Running and frozen operations go first on their machines, so every other lot waits for them."""
    problem = workload.problem
    setups = _least_setups(workload)
    not_before = {(held.order, held.stage): held.start for held in (*problem.pins, *problem.frozen) if held.start}
    free = dict.fromkeys(problem.machine_by_id, problem.start)
    by_order = {lot.order.id: Outlook(lot, []) for lot in workload.lots}

    def extend(outlook: Outlook) -> None:
        lot, ready = outlook.lot, outlook.ready
        visit = lot.tasks[len(outlook.visits)]
        running = lot.order.running and not outlook.visits
        choices = []
        for machine, seconds in visit.seconds.items():
            clock = workload.working[machine]
            kept = seconds if running else seconds + setups.get((machine, visit.family), 0)
            end = clock.finish(max(ready, free[machine]), kept)
            if end is not None and (held := not_before.get((lot.order.id, visit.stage), 0)) > ready:
                later = clock.finish(held, seconds)
                end = None if later is None else max(end, later)
            choices.append(Choice(machine, kept, max(ready, workload.horizon) if end is None else end))
        outlook.visits.append(choices)

    first = [(order.id, order.running.machine) for order in problem.orders if order.running]
    frozen = sorted(problem.frozen, key=lambda held: problem.stage_position[held.stage])
    for order, machine in first + [(held.order, held.machine) for held in frozen]:
        extend(by_order[order])
        free[machine] = by_order[order].ready
    for outlook in by_order.values():
        for _ in outlook.lot.tasks[len(outlook.visits) :]:
            extend(outlook)
    return list(by_order.values())


def capacity_free_bound(lots: list[Outlook]) -> Bound:
    """The orders that are late even with no other lot in their way, the most costly first."""
    costs = {each.lot.order.id: each.lot.weight * each.seconds_late for each in lots if each.seconds_late}
    return Bound(fsum(costs.values()) / HOUR, tuple(sorted(costs, key=lambda order: -costs[order])))


def _least_setups(workload: Workload) -> dict[tuple[str, str], int]:
    """By machine and family, the shortest setup from anything that could come before."""
    problem = workload.problem
    callers: dict[str, Counter[str]] = defaultdict(Counter)
    for lot in workload.lots:
        for visit in lot.tasks:
            for machine in visit.seconds:
                callers[machine][visit.family] += 1
    least, pairs = {}, 0
    for machine, families in callers.items():
        stage, setup = problem.stage_of_machine[machine], problem.machine_by_id[machine]
        if stage.setup_ahead or not (stage.default_setup_seconds or stage.setups or setup.setups):
            continue
        if (pairs := pairs + len(families) ** 2) > _FAMILY_PAIRS:
            break
        for family, count in families.items():
            before = [setup.initial_family, *(other for other in families if other != family or count > 1)]
            least[machine, family] = min(problem.setup_seconds(machine, other, family) for other in before)
    return least
