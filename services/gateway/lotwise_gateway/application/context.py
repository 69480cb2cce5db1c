"""What all parts of the application share."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Condition, Event

from lotwise_gateway.domain.messages import OUTPUT_TOPICS
from lotwise_gateway.settings import GatewaySettings
from lotwise_gateway.store.database import Database

Clock = Callable[[], int]
"""The plants' time, in seconds since 1970. Waits, leases and retention go by the computer's own."""


@dataclass(frozen=True)
class Context:
    """The signals only save waiting within a process. Other gateways learn the same by polling the store."""

    settings: GatewaySettings
    database: Database
    clock: Clock
    stopping: Event = field(default_factory=Event)
    has_mail: dict[str, Event] = field(default_factory=lambda: {topic: Event() for topic in OUTPUT_TOPICS})
    has_released: Condition = field(default_factory=Condition)


def clock_of(settings: GatewaySettings) -> Clock:
    ahead = settings.clock_start.timestamp() - time.time() if settings.clock_start else 0.0
    return lambda: int(time.time() + ahead)
