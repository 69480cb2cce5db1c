"""What all parts of the application share."""

from dataclasses import dataclass, field
from threading import Condition, Event

from lotwise_gateway.application.clocks import Clock
from lotwise_gateway.domain.messages import OUTPUT_TOPICS
from lotwise_gateway.settings import GatewaySettings
from lotwise_gateway.store.database import Database


@dataclass(frozen=True)
class Context:
    """The signals only save waiting within a process. Other gateways learn the same by polling the store."""

    settings: GatewaySettings
    database: Database
    clock: Clock
    stopping: Event = field(default_factory=Event)
    has_mail: dict[str, Event] = field(default_factory=lambda: {topic: Event() for topic in OUTPUT_TOPICS})
    has_released: Condition = field(default_factory=Condition)
