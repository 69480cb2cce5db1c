"""Split the lots that can be late into groups small enough to bound.

Each group has the plant to itself. That can only make its lots earlier, so the groups' bounds add up.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import fsum

from lotwise_core.domain.kpis import HOUR
from lotwise_core.domain.workload import Workload
from lotwise_planner.bound.earliest import Outlook
from lotwise_planner.bound.relaxation import Pool, PoolChoice, Relaxation, RelaxedLot

# Time and memory grow with a group's choices of machine. A week has about 1,100.
_CHOICES = 2_500
_GROUPS = 8


def relaxations(workload: Workload, outlooks: list[Outlook]) -> list[Relaxation]:
    """The most urgent groups, less those in which capacity is seen to cost nothing."""
    costly = [(due, each) for each in outlooks if (due := each.lot.order.due) is not None and each.lot.weight]
    costly.sort(key=lambda pair: (pair[0], -pair[1].lot.weight))
    groups = zip(range(_GROUPS), _groups(costly), strict=False)
    return [relaxation for _, group in groups if (relaxation := _relax(workload, group))]


def _groups(lots: list[tuple[int, Outlook]]) -> Iterator[list[tuple[int, Outlook]]]:
    group: list[tuple[int, Outlook]] = []
    size = 0
    for due, outlook in lots:
        choices = sum(map(len, outlook.visits))
        if group and size + choices > _CHOICES:
            yield group
            group, size = [], 0
        group.append((due, outlook))
        size += choices
    if group:
        yield group


def _relax(workload: Workload, group: list[tuple[int, Outlook]]) -> Relaxation | None:
    start = workload.problem.start
    ends = _quick_ends(workload, [outlook for _, outlook in group])
    floor = fsum(outlook.lot.weight * outlook.seconds_late for _, outlook in group) / HOUR
    ceiling = fsum(each.lot.weight * max(0, end - due) for (due, each), end in zip(group, ends, strict=True)) / HOUR
    if ceiling <= floor:
        return None
    pools: list[Pool] = []
    pool_of = {}
    for alike in _alike_machines(workload, [outlook for _, outlook in group]):
        # Later windows are left out, and the bound takes a machine to work all the time after its last one.
        windows = []
        for opens, closes in workload.working[alike[0]].windows:
            windows.append((opens - start, closes - start))
            if opens > max(ends):
                break
        pool_of[alike[0]] = len(pools)
        pools.append(Pool(tuple(windows), len(alike)))
    lots = []
    for due, (lot, visits) in group:
        choices = tuple(
            tuple(PoolChoice(pool_of[name], seconds, end - start) for name, seconds, end in visit if name in pool_of)
            for visit in visits
        )
        lots.append(RelaxedLot(lot.weight / HOUR, due - start, lot.release - start, choices))
    return Relaxation(tuple(lots), tuple(pools), max(ends) - start, floor, ceiling)


def _quick_ends(workload: Workload, group: list[Outlook]) -> list[int]:
    """When the lots end if each in turn takes the machines that finish it soonest."""
    free: dict[str, int] = {}
    ends = []
    for outlook in group:
        ready = outlook.lot.release
        for visit in outlook.visits:
            options = []
            for machine, seconds, earliest_end in visit:
                end = workload.working[machine].finish(max(ready, free.get(machine, ready)), seconds)
                options.append((max(earliest_end, workload.horizon if end is None else end), machine))
            ready, machine = min(options)
            free[machine] = ready
        ends.append(ready)
    return ends


def _alike_machines(workload: Workload, group: list[Outlook]) -> list[list[str]]:
    offers: dict[str, list[tuple[int, ...]]] = defaultdict(list)
    for number, outlook in enumerate(group):
        for position, visit in enumerate(outlook.visits):
            for machine, seconds, earliest_end in visit:
                offers[machine].append((number, position, seconds, earliest_end))
    alike = defaultdict(list)
    for machine, offer in offers.items():
        alike[workload.working[machine], tuple(offer)].append(machine)
    return list(alike.values())
