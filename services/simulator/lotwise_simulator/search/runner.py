"""Run the search on all cores, and hand on what it finds as it goes."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from threading import BrokenBarrierError, Event

import numpy as np

from lotwise_core.solving.cores import core_count
from lotwise_core.solving.ports import SearchOptions
from lotwise_simulator.graph import Graph, Solution
from lotwise_simulator.search.bounds import least_score
from lotwise_simulator.search.effort import Effort
from lotwise_simulator.search.enumeration import MOST_OPERATIONS, PROVES, enumerate_schedules
from lotwise_simulator.search.general import search_shop
from lotwise_simulator.search.parameters import Parameters
from lotwise_simulator.search.robust import RobustSearch
from lotwise_simulator.search.strategy import work
from lotwise_simulator.search.structure import Structure
from lotwise_simulator.search.team import Team, Worker

_POLL_SECONDS = 0.02
# Handing on a schedule takes the interpreter from the workers, so it may use only a part of the time.
_QUIET_FACTOR = 20
_QUIET_SECONDS = 0.1
_NO_BOUND = (-1.0, 0, 0)


@dataclass(frozen=True)
class Found:
    solution: Solution
    moves: int = 0
    optimal: bool = False
    is_last: bool = False


def search(
    graph: Graph, start: Solution, by_rules: Solution, options: SearchOptions, parameters: Parameters, stop: Event
) -> Iterator[Found]:
    """Yields the start, then improvements, and last of all the best. `by_rules` is what dispatching alone gives."""
    deadline = time.monotonic() + options.seconds
    bound = least_score(graph)
    optimal = start.score <= bound
    has_effort = options.seconds > 0 and options.iterations != 0 and not stop.is_set()
    if has_effort and not optimal and len(start.sequence.operations) <= MOST_OPERATIONS:
        start, is_covered = enumerate_schedules(graph, start, options.iterations)
        optimal, has_effort = is_covered and graph.is_within(PROVES), not is_covered
    if optimal or not has_effort or not len(start.sequence.operations):
        yield Found(start, 0, optimal, is_last=True)
        return

    structure, halt = Structure(graph), Event()
    size = options.workers or core_count()
    robust = RobustSearch(structure, start, parameters, options.seed) if graph.noise else None
    if robust:
        start, bound = robust.start, _NO_BOUND
    team = Team(size, start)
    seeds = np.random.SeedSequence(options.seed % 2**64).spawn(size)
    workers = [Worker(k, team, parameters, np.random.default_rng(seed), bound, start) for k, seed in enumerate(seeds)]

    def run(worker: Worker) -> None:
        repeats = options.iterations is not None
        effort = Effort(deadline, halt, options.iterations or 0, repeats) if repeats else Effort(deadline, halt)
        try:
            if robust:
                robust.work(effort, worker)
            else:
                (work if structure.is_flow_line else search_shop)(structure, by_rules, effort, worker)
        except BrokenBarrierError:
            return  # The search was abandoned, or another worker failed and its error is the one to raise.
        except BaseException:
            halt.set()
            team.disband()
            raise
        if worker.has_least_makespan() and not repeats:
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
    yield Found(best, sum(worker.moves for worker in workers), best.score[:2] <= bound[:2], is_last=True)
