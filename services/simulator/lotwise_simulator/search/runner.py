"""Run the search on all cores, and hand on what it finds as it goes."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from threading import BrokenBarrierError, Event

import numpy as np

from lotwise_core.solving.cores import core_count
from lotwise_core.solving.ports import SearchOptions
from lotwise_simulator.kernels.shop import Shop
from lotwise_simulator.search.bounds import least_score
from lotwise_simulator.search.effort import Effort
from lotwise_simulator.search.enumeration import MOST_OPERATIONS, enumerate_schedules
from lotwise_simulator.search.parameters import Parameters
from lotwise_simulator.search.strategy import work
from lotwise_simulator.search.structure import Structure
from lotwise_simulator.search.team import Team, Worker
from lotwise_simulator.solution import Solution

_POLL_SECONDS = 0.02
# Handing on a schedule takes the interpreter from the workers, so it may use only a part of the time.
_QUIET_FACTOR = 20
_QUIET_SECONDS = 0.1


@dataclass(frozen=True)
class Found:
    solution: Solution
    moves: int = 0
    optimal: bool = False
    is_last: bool = False


def search(
    shop: Shop, start: Solution, by_rules: Solution, options: SearchOptions, parameters: Parameters, stop: Event
) -> Iterator[Found]:
    """Yields the start, then improvements, and last of all the best. `by_rules` is what dispatching alone gives."""
    deadline = time.monotonic() + options.seconds
    bound = least_score(shop)
    optimal = start.score <= bound
    has_effort = options.seconds > 0 and options.iterations != 0 and not stop.is_set()
    if has_effort and not optimal and len(start.sequence.operations) <= MOST_OPERATIONS:
        start, optimal = enumerate_schedules(shop, start)
    if optimal or not has_effort:
        yield Found(start, 0, optimal, is_last=True)
        return

    structure, halt = Structure(shop), Event()
    size = options.workers or core_count()
    team = Team(size, start)
    seeds = np.random.SeedSequence(options.seed % 2**64).spawn(size)
    workers = [Worker(k, team, parameters, np.random.default_rng(seed), bound, start) for k, seed in enumerate(seeds)]

    def run(worker: Worker) -> None:
        repeats = options.iterations is not None
        effort = Effort(deadline, halt, options.iterations or 0, repeats) if repeats else Effort(deadline, halt)
        try:
            work(structure, by_rules, effort, worker)
        except BrokenBarrierError:
            return  # The search was abandoned, or another worker failed and its error is the one to raise.
        except BaseException:
            halt.set()
            team.disband()
            raise
        if worker.is_done() and not repeats:
            halt.set()

    with ThreadPoolExecutor(size, thread_name_prefix="search") as pool:
        try:
            jobs = [pool.submit(run, worker) for worker in workers]
            shown, quiet_until = None, 0.0
            while shown is None or wait(jobs, _POLL_SECONDS).not_done:
                if stop.is_set():
                    halt.set()
                elif team.best is not shown and (began := time.monotonic()) >= quiet_until:
                    shown = team.best
                    yield Found(shown, sum(worker.moves for worker in workers))
                    quiet_until = began + max(_QUIET_SECONDS, _QUIET_FACTOR * (time.monotonic() - began))
                shown = shown or start
        finally:
            halt.set()
            team.disband()  # A worker that never started would be waited for for ever.
    for job in jobs:
        job.result()
    # What the team was offered depends on timing, so it counts only if the run does not have to repeat.
    finds = [worker.best for worker in workers] + ([team.best] if options.iterations is None or stop.is_set() else [])
    best = min(finds, key=lambda solution: solution.score)
    yield Found(best, sum(worker.moves for worker in workers), best.score <= bound, is_last=True)
