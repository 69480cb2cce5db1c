"""The plants' time. Waits, leases and retention go by the computer's own."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from lotwise_gateway.settings import GatewaySettings

Clock = Callable[[], int]
"""Gives seconds since 1970."""


@dataclass
class RehearsalClock:
    """It stands still until it is set."""

    now: int

    def __call__(self) -> int:
        return self.now


def clock_of(settings: GatewaySettings) -> Clock:
    start = settings.clock_start.timestamp() if settings.clock_start else None
    if settings.rehearsal:
        return RehearsalClock(int(time.time() if start is None else start))
    ahead = 0.0 if start is None else start - time.time()
    return lambda: int(time.time() + ahead)
