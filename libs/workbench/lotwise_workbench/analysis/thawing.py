"""Free the frozen operations that changes would hold up or make impossible, as a replan would."""

from collections.abc import Collection
from dataclasses import replace

from lotwise_core.domain.commitments import fixed_runs, misplacement
from lotwise_core.domain.lots import OperationId
from lotwise_core.domain.model import Placement, Problem


def without_frozen(problem: Problem, freed: Collection[OperationId]) -> Problem:
    """Also frees what is no longer in the problem, and what would then wait for something that is not frozen."""
    freed = {*freed, *(held.id for held in problem.frozen if misplacement(problem, held))}
    while True:
        if freed:
            problem = replace(problem, frozen=_kept(problem.frozen, freed))
        freed = {held.id for held in problem.frozen} & fixed_runs(problem)[1].keys() if problem.frozen else set()
        if not freed:
            return problem


def _kept(frozen: tuple[Placement, ...], freed: Collection[OperationId]) -> tuple[Placement, ...]:
    """A lot whose batch has lost all those before it must not join the batch before that."""
    kept: list[Placement] = []
    has_member: dict[str, bool] = {}
    for held in frozen:
        joins = held.joins and has_member.get(held.machine, False)
        has_member[held.machine] = joins or held.id not in freed
        if held.id not in freed:
            kept.append(replace(held, joins=joins))
    return tuple(kept)
