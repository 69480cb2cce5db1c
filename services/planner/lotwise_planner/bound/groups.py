"""Split the lots that can be late into groups small enough to bound.

Each group has the plant to itself. That can only make its lots earlier, so the groups' bounds add up.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from math import fsum
from typing import NamedTuple

from lotwise_core.domain.kpis import HOUR
from lotwise_core.domain.lots import Task
from lotwise_planner.batches import batch_share
from lotwise_planner.bound.earliest import Choice, Earliest, LotTimes
from lotwise_planner.bound.relaxation import Pool, PoolChoice, Relaxation, RelaxedLot

# Time and memory grow with a group's choices of machine. A week has about 1,100.
_CHOICES = 2_500
_GROUPS = 8


class _DueLot(NamedTuple):
    """A lot that can be late. An order is as late as its last lot, so at least as late as the mean of its lots:
    each has an equal part of the order's weight.
    """

    due: int
    weight: float
    order_end: int
    release: int
    route: list[tuple[Task, list[Choice]]]


def relaxations(times: Earliest) -> list[Relaxation]:
    """The most urgent groups, less those in which capacity is seen to cost nothing."""
    counts = Counter(each.lot.order.id for each in times.lots)

    def due_lot(due: int, timed: LotTimes) -> _DueLot:
        lot = timed.lot
        # A step that has begun does not wait for those before it, so the route is followed from the last such.
        first = max((position for position, task in enumerate(lot.tasks) if task.has_begun), default=0)
        release = max([lot.release, *(times.ends.get(order, 0) for order in lot.after)])
        return _DueLot(
            due,
            lot.weight / counts[lot.order.id],
            times.ends[lot.order.id],
            times.workload.problem.start if first else release,
            list(zip(lot.tasks[first:], timed.tasks[first:], strict=True)),
        )

    dated = [(due, each) for each in times.lots if (due := each.lot.order.due) is not None and each.lot.weight]
    dated.sort(key=lambda pair: (pair[0], -pair[1].lot.weight))
    groups = zip(range(_GROUPS), _groups(due_lot(*pair) for pair in dated), strict=False)
    return [relaxation for _, group in groups if (relaxation := _relax(times, group))]


def _groups(lots: Iterator[_DueLot]) -> Iterator[list[_DueLot]]:
    group: list[_DueLot] = []
    size = 0
    for lot in lots:
        choices = sum(len(choices) for _, choices in lot.route)
        if group and size + choices > _CHOICES:
            yield group
            group, size = [], 0
        group.append(lot)
        size += choices
    if group:
        yield group


def _relax(times: Earliest, group: list[_DueLot]) -> Relaxation | None:
    problem = times.workload.problem
    start, ends = problem.start, _quick_ends(times, group)
    lower = fsum(lot.weight * max(0, lot.order_end - lot.due) for lot in group) / HOUR
    upper = fsum(lot.weight * max(0, end - lot.due) for lot, end in zip(group, ends, strict=True)) / HOUR
    if upper <= lower:
        return None
    pools: list[Pool] = []
    pool_of = {}
    for alike in _alike_machines(times, group):
        # Later windows are left out, and the bound takes a machine to work all the time after its last one.
        windows = []
        for opens, closes in times.clocks[alike[0]].windows:
            windows.append((opens - start, closes - start))
            if opens > max(ends):
                break
        pool_of[alike[0]] = len(pools)
        pools.append(Pool(tuple(windows), len(alike)))

    def pooled(task: Task, choices: list[Choice]) -> Iterator[PoolChoice]:
        for machine, seconds, end, lead, handover in choices:
            if machine in pool_of:
                share, wait = batch_share(problem, task, machine), task.step.wait_seconds
                yield PoolChoice(pool_of[machine], seconds, end - start, lead, handover - start, wait, share)

    lots = tuple(
        RelaxedLot(
            lot.weight / HOUR,
            lot.due - start,
            lot.release - start,
            lot.order_end - start,
            tuple(tuple(pooled(*visit)) for visit in lot.route),
        )
        for lot in group
    )
    return Relaxation(lots, tuple(pools), max(ends) - start, lower, upper)


def _quick_ends(times: Earliest, group: list[_DueLot]) -> list[int]:
    """When the lots end if each in turn takes the machines that finish it soonest, under the rules as relaxed."""
    free: dict[str, int] = {}

    def finish(machine: str, ready: int, seconds: int) -> int:
        end = times.clocks[machine].finish(max(ready, free.get(machine, ready)), seconds)
        return times.workload.horizon if end is None else end

    ends = []
    for lot in group:
        ready = lot.release
        for task, choices in lot.route:
            end, choice = min((max(c.earliest_end, finish(c.machine, ready, c.seconds)), c) for c in choices)
            machine, share = choice.machine, batch_share(times.workload.problem, task, choice.machine)
            handover = max(choice.earliest_handover, finish(machine, ready, choice.lead))
            free[machine] = end if share == 1 else finish(machine, ready, int(share * choice.seconds))
            ready = handover + task.step.wait_seconds
        ends.append(max(ready, lot.order_end))
    return ends


def _alike_machines(times: Earliest, group: list[_DueLot]) -> list[list[str]]:
    offers: dict[str, list[tuple[int, ...]]] = defaultdict(list)
    for number, lot in enumerate(group):
        for position, (_, choices) in enumerate(lot.route):
            for choice in choices:
                offers[choice.machine].append((number, position, *choice[1:]))
    alike = defaultdict(list)
    for machine, offer in offers.items():
        room = times.workload.problem.machine_by_id[machine].batch_quantity
        alike[times.clocks[machine], room, tuple(offer)].append(machine)
    return list(alike.values())
