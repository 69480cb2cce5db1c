"""A worker's budget, in seconds or in moves."""

import time
from dataclasses import dataclass
from threading import Event


@dataclass
class Effort:
    """With `moves`, progress is counted in them, so that a run repeats exactly; the deadline then only ends it."""

    deadline: float
    moves: int | None
    stop: Event
    parent: "Effort | None" = None
    spent: int = 0

    def __post_init__(self) -> None:
        self._began = time.monotonic()

    def progress(self) -> float:
        """From 0 to 1, at which the work must end."""
        now = time.monotonic()
        if now >= self.deadline or self.stop.is_set():
            return 1.0
        if self.moves is None:
            return (now - self._began) / (self.deadline - self._began)
        return min(1.0, self.spent / self.moves) if self.moves else 1.0

    def is_over(self) -> bool:
        return self.progress() >= 1.0

    def spend(self, moves: int) -> None:
        self.spent += moves
        if self.parent:
            self.parent.spend(moves)

    def part(self, share: float) -> "Effort":
        """A share of what is left. What it spends counts here too."""
        if self.moves is not None:
            return Effort(self.deadline, round(share * max(0, self.moves - self.spent)), self.stop, self)
        now = time.monotonic()
        return Effort(now + share * (self.deadline - now), None, self.stop, self)
