"""What the workers of one search share."""

from dataclasses import dataclass
from threading import Barrier, Lock
from typing import Any, TypeVar

import numpy as np

from lotwise_simulator.graph import Score, Solution
from lotwise_simulator.search.parameters import Parameters

_Entry = TypeVar("_Entry")


class Team:
    """`best` is for the user's eyes. Workers never read it, or their timing would decide what they find."""

    def __init__(self, size: int, start: Solution) -> None:
        self.size = size
        self.best = start
        self._lock = Lock()
        self._barrier = Barrier(size)
        self._entries: list[Any] = [None] * size

    def offer(self, solution: Solution) -> None:
        with self._lock:
            if solution.score < self.best.score:
                self.best = solution

    def gather(self, number: int, entry: _Entry) -> list[_Entry]:
        """Wait for every worker's entry, and give them all in the workers' order."""
        self._entries[number] = entry
        self._barrier.wait()
        entries = list(self._entries)
        self._barrier.wait()
        return entries

    def disband(self) -> None:
        """Release those who wait for a worker that will not come."""
        self._barrier.abort()


@dataclass
class Worker:
    number: int
    team: Team
    parameters: Parameters
    random: np.random.Generator
    bound: Score  # no solution scores less
    best: Solution
    moves: int = 0

    def seed(self) -> int:
        return int(self.random.integers(2**63))

    def offer(self, solution: Solution) -> None:
        if solution.score < self.best.score:
            self.best = solution
            self.team.offer(solution)

    def share_best(self) -> None:
        """Every worker must call it, and then has the best that any had."""
        self.best = min(self.team.gather(self.number, self.best), key=lambda solution: solution.score)

    def any_in_team(self, vote: bool) -> bool:
        """Whether any worker votes so. Every one must call it."""
        return any(self.team.gather(self.number, vote))

    def has_least_cost(self) -> bool:
        return self.best.score[0] <= self.bound[0]

    def has_least_makespan(self) -> bool:
        """Then only setups are left to save."""
        return self.has_least_cost() and self.best.makespan <= self.bound[1]
