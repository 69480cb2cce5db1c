"""Keep the late starts of an earlier plan, so that a replan changes nothing for no reason."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from lotwise_core.domain.kpis import rounded, spare_buffer
from lotwise_core.domain.model import Placement
from lotwise_simulator.encoding import Encoding
from lotwise_simulator.graph import Solution, timed
from lotwise_simulator.kernels import shop as layout


def with_planned_starts(encoding: Encoding, solution: Solution, planned: Iterable[Placement]) -> Solution:
    """The solution itself if they would cost more."""
    if not (earlier := {encoding.index_of[was.id]: was for was in planned if was.id in encoding.index_of}):
        return solution
    kept = _held(encoding, solution.sequence, earlier)
    is_as_good = rounded(kept.cost) <= rounded(solution.cost + spare_buffer(encoding.problem))
    return kept if is_as_good and kept.makespan <= encoding.graph.shop.horizon else solution


def _held(encoding: Encoding, sequence: layout.Sequence, wanted: Mapping[int, Placement]) -> Solution:
    """Timed with no operation sooner than it is wanted, and with its people asked first."""
    graph, problem = encoding.graph, encoding.problem
    operations, steps, crews = graph.shop.operations.copy(), graph.resources.steps.copy(), graph.resources.crews
    first = len(crews) - len(set(graph.resources.skilled.tolist()))
    persons = {problem.people[place].id: crew for crew, place in enumerate(crews["pool"][first:].tolist(), first)}
    skilled: list[int] = graph.resources.skilled.tolist()
    free = {
        index: was for index, was in wanted.items() if was.start is not None and not operations["delay_price"][index]
    }
    operations["not_before"][list(free)] = [
        min(max(0, (was.start or 0) - problem.start), graph.shop.horizon) for was in free.values()
    ]
    for index, was in wanted.items():
        if was.people:
            steps["regulars_first"][index] = len(skilled)
            skilled += [persons[name] for name in was.people if name in persons]
            steps["regulars_stop"][index] = len(skilled)
    resources = graph.resources._replace(steps=steps, skilled=np.array(skilled, np.int64))
    return timed(replace(graph, shop=graph.shop._replace(operations=operations), resources=resources), sequence)
