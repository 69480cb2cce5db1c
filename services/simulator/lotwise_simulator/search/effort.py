"""A worker's budget, in seconds or in moves."""

import time
from dataclasses import dataclass, field
from threading import Event

_UNLIMITED = 2**62


@dataclass
class Effort:
    """It is over at the deadline or after `moves`, whichever comes first.

    If it `repeats`, progress is counted in moves alone, so that the speed of the computer changes nothing.
    """

    deadline: float
    halt: Event
    moves: int = _UNLIMITED
    repeats: bool = False
    parent: "Effort | None" = None
    spent: int = 0
    began: float = field(default_factory=time.monotonic)

    def progress(self) -> float:
        """From 0 to 1, at which the work must end."""
        now = time.monotonic()
        if now >= self.deadline or self.spent >= self.moves or self.halt.is_set():
            return 1.0
        by_clock = 0.0 if self.repeats else (now - self.began) / (self.deadline - self.began)
        return max(by_clock, self.spent / self.moves)

    def is_over(self) -> bool:
        return self.progress() >= 1.0

    def spend(self, moves: int) -> None:
        self.spent += moves
        if self.parent:
            self.parent.spend(moves)

    def part(self, share: float, most_moves: int = _UNLIMITED) -> "Effort":
        """A share of what is left. What it spends counts here too."""
        now = time.monotonic()
        deadline = self.deadline if self.repeats else now + share * (self.deadline - now)
        moves = min(most_moves, round(share * max(0, self.moves - self.spent)))
        return Effort(deadline, self.halt, moves, self.repeats, self, began=now)
