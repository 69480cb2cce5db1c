"""How long the parts of a solve take beside its search, so that none is begun that the time limit has no room for.

The forecast goes by counts, so that a run repeats. Its rates are those of one core of a small server.
"""

from dataclasses import dataclass

from lotwise_core.domain.lots import count_work
from lotwise_core.domain.model import Problem

# A part this short is never left out, so a plant of a few thousand operations gets the same at every time limit.
_NEGLIGIBLE_SECONDS = 0.7


@dataclass(frozen=True, slots=True)
class Forecast:
    """In seconds. `closing` is for handing over the last schedule, measuring it and checking it."""

    dispatch: float
    plan: float
    bound: float
    closing: float

    @classmethod
    def of(cls, problem: Problem) -> "Forecast":
        operations, options = count_work(problem)
        return cls(
            dispatch=2.5e-5 * operations + 1e-6 * options,
            plan=4e-5 * operations + 2e-6 * options,
            bound=5e-5 * operations + 7e-6 * options,
            closing=3.5e-5 * operations,
        )


def allowance(time_limit: float, share: float) -> float:
    """The seconds that a part may take."""
    return max(_NEGLIGIBLE_SECONDS, time_limit * share)
