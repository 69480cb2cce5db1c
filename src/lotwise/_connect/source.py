"""What a source gives, and what it is told."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True, slots=True, kw_only=True)
class OperationState:
    """Where an operation that has begun stands. `began` and `at`, the time of its last change, are ISO 8601."""

    order: str
    stage: str
    step: str
    machine: str
    state: Literal["running", "interrupted", "finished"]
    began: str
    at: str
    lot: int = 1
    done_quantity: str | None = None


@dataclass(frozen=True, slots=True)
class Picture:
    """The ERP at one moment. `problem` is a problem file's JSON value, or any part of one, with the open orders.

    An order that is no longer in it is cancelled, unless it is `held`. Those that the ERP itself calls `closed` need no
    confirmation, however many. `as_of`, in seconds since 1970, is when the data were current: by default, now.
    """

    problem: dict[str, Any]
    closed: Collection[str] = ()
    held: Collection[str] = ()
    operations: Sequence[OperationState] = ()
    as_of: float | None = None
    notes: Sequence[str] = ()


class Source(ABC):
    """`name` tells this source's state from any other's. It is stale when its data are older than `stale_seconds`."""

    name: str
    stale_seconds: float = 600
    takes_releases: bool = False

    @abstractmethod
    def read(self, memory: dict[str, Any]) -> Picture:
        """Raise `InputError` for data that cannot be used, and `OSError` if the ERP is down: nothing is sent then.

        `memory` takes any JSON values. It is kept from one successful reading to the next, across restarts too.
        """

    def write(self, release: dict[str, Any]) -> None:  # noqa: B027
        """With `takes_releases`: take a released schedule file. It can come twice, so this must be safe to repeat."""
