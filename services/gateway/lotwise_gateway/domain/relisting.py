"""A schedule's list with a few operations at other spots, for the simulator to time."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator
from dataclasses import replace
from heapq import heappop, heappush
from itertools import pairwise

from lotwise_core.domain.commitments import can_share_batch
from lotwise_core.domain.lots import OperationId
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Schedule, machine_runs
from lotwise_gateway.domain.spots import Spots

_Link = tuple[Hashable, Hashable]


def relisted(problem: Problem, schedule: Schedule, spots: Spots, *, takes_parts_first: bool = False) -> Schedule:
    """The times that it gives say only what comes first, and which lots share a batch.

    With `takes_parts_first`, what is moved does not wait for the lots that were to make its parts before it.
    """
    placed = {op.id: op for op in schedule.operations}
    runs = _runs(problem, schedule, spots)
    turns: dict[Hashable, tuple[int, int]] = {name: (2 * rank + 1, 0) for rank, name in enumerate(placed)}
    for name, spot in spots.items():
        # Ahead of all that is still under way at its time, so that it has the first call on people and tools.
        rank = next((rank for rank, op in enumerate(placed.values()) if op.end > spot.at), len(placed))
        turns[name] = 2 * rank, spot.at
    queues = ([name for run in each for name in run] for each in runs.values())
    needs = list(_needs(problem, list(placed), spots if takes_parts_first else ()))
    order = _in_order(turns, needs, [link for queue in queues for link in pairwise(queue)])

    run_of = {name: (machine, at) for machine, each in runs.items() for at, run in enumerate(each) for name in run}
    starts, latest, operations = dict[tuple[str, int], int](), problem.start, []
    for name in (each for each in order if isinstance(each, OperationId)):
        if (run := run_of[name]) not in starts:
            starts[run] = latest = max(latest + 1, spots[name].at if name in spots else placed[name].start)
        at = starts[run]
        operations.append(replace(placed[name], machine=run[0], setup_start=at, start=at, end=at, pauses=()))
    return Schedule(tuple(operations))


def _runs(problem: Problem, schedule: Schedule, spots: Spots) -> dict[str, list[list[OperationId]]]:
    """Each machine's runs. What is moved to the head of a batch that has room for it opens that batch."""
    runs = defaultdict[str, list[list[OperationId]]](list)
    for machine, each in machine_runs(problem, schedule).items():
        runs[machine] = [kept for run in each if (kept := [op.id for op in run if op.id not in spots])]
    starts = {op.id: op.start for op in schedule.operations}
    position = {name: place for place, name in enumerate(problem.task_by_id)}
    for name in sorted(spots, key=position.__getitem__):
        spot, queue = spots[name], runs[spots[name].machine]
        at = next((place + 1 for place, run in enumerate(queue) if spot.behind in run), 0)
        # A lot that comes back to a machine passes it in the order of its route.
        own = [(place, each) for place, run in enumerate(queue) for each in run if each[:2] == name[:2]]
        at = min([at, *(place for place, each in own if position[each] > position[name])])
        at = max([at, *(place + 1 for place, each in own if position[each] < position[name])])
        mates = queue[at] if at < len(queue) and starts[queue[at][0]] <= spot.at else []
        if mates and can_share_batch(problem, spot.machine, [problem.task_by_id[each] for each in (name, *mates)]):
            mates.insert(0, name)
        else:
            queue.insert(at, [name])
    return runs


def _needs(problem: Problem, listed: list[OperationId], unhindered: Collection[OperationId]) -> Iterator[_Link]:
    """What cannot be timed before what: steps, orders that come after others, and parts that are made here."""
    lots = [lot for lot in problem.lots if lot.tasks]
    for lot in lots:
        yield from pairwise(task.id for task in lot.tasks)
        yield from ((("order", other), lot.tasks[0].id) for other in lot.after)
        yield lot.tasks[-1].id, ("order", lot.order.id)
    makes = {lot.tasks[-1].id: lot.order.product for lot in lots if lot.order.product in problem.material_by_id}
    made = dict[str, int]()
    for name in listed if makes else ():
        if name not in unhindered:
            yield from (((part, made[part]), name) for part in problem.task_by_id[name].components if part in made)
        if part := makes.get(name):
            count = made[part] = made.get(part, 0) + 1
            yield from (((part, count - 1), (part, count)), (name, (part, count)))


def _in_order(turns: dict[Hashable, tuple[int, int]], needs: list[_Link], queues: list[_Link]) -> list[Hashable]:
    """By turn as far as the links allow. Where they go in a circle, the first in turn passes its machine's queue."""
    nodes = list(dict.fromkeys([*turns, *(node for link in needs for node in link)]))
    index = {node: number for number, node in enumerate(nodes)}
    needed, queued = [0] * len(nodes), [0] * len(nodes)
    followers = defaultdict[int, list[tuple[list[int], int]]](list)
    for counts, links in ((needed, needs), (queued, queues)):
        for first, then in links:
            counts[index[then]] += 1
            followers[index[first]].append((counts, index[then]))
    ready: list[tuple[bool, tuple[int, int], int]] = []

    def offer(number: int) -> None:
        if not needed[number]:
            heappush(ready, (queued[number] > 0, turns.get(nodes[number], (-1, 0)), number))

    for number in range(len(nodes)):
        offer(number)
    listed: dict[int, None] = {}
    while ready:
        if (number := heappop(ready)[2]) not in listed:
            listed[number] = None
            for counts, later in followers[number]:
                counts[later] -= 1
                offer(later)
    return [nodes[number] for number in dict.fromkeys([*listed, *range(len(nodes))])]
