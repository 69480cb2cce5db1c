"""How a floor departs from its standard times, and what that means for each order's end."""

from dataclasses import dataclass

from lotwise_core.domain.fields import Instant, Name
from lotwise_core.errors import InputError, LimitError

_MOST_FUTURES = 100_000


@dataclass(frozen=True, slots=True)
class Variation:
    """`noise` is the sigma of the logarithm of a processing time, whose mean is the standard.

    A machine fails at random, once in so many hours of work, or with 0 never. A repair takes working time.
    """

    noise: float = 0.15
    hours_between_failures: float = 0.0
    hours_to_repair: float = 3.0

    def __post_init__(self) -> None:
        if not 0 <= self.noise <= 3:
            raise InputError(f"the noise must be from 0 to 3, not {self.noise}")
        if not (self.hours_between_failures == 0 or 0.01 <= self.hours_between_failures <= 1e9):
            raise InputError(f"the hours between failures must be 0 or from 0.01, not {self.hours_between_failures}")
        if not 0 <= self.hours_to_repair <= 10_000:
            raise InputError(f"the hours to repair must be from 0 to 10,000, not {self.hours_to_repair}")


@dataclass(frozen=True, slots=True)
class RiskOptions:
    variation: Variation = Variation()
    futures: int = 1000
    seed: int = 0
    confidence: float = 0.9

    def __post_init__(self) -> None:
        if self.futures > _MOST_FUTURES:
            raise LimitError(f"futures must be at most {_MOST_FUTURES:,}, not {self.futures:,}")
        if self.futures < 1:
            raise InputError(f"futures must be 1 or more, not {self.futures}")
        if not 0 < self.confidence < 1:
            raise InputError(f"the confidence must lie between 0 and 1, such as 0.9, not {self.confidence}")


@dataclass(frozen=True, slots=True)
class OrderRisk:
    """`confident_end` is the end by which the options' `confidence` of the futures are done."""

    order: Name
    on_time_probability: float
    p50_end: Instant
    p90_end: Instant
    confident_end: Instant
