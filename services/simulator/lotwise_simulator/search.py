"""Run the search on all cores, and hand on what it finds as it goes."""

import os
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from threading import Event

import numpy as np

from lotwise_core.ports import SearchOptions
from lotwise_simulator.effort import Effort
from lotwise_simulator.encoding import Encoding
from lotwise_simulator.enumeration import MOST_OPERATIONS, enumerate_schedules
from lotwise_simulator.floors import floors
from lotwise_simulator.solution import Solution, timed
from lotwise_simulator.walkers import LotWalker, OperationWalker


@dataclass(frozen=True)
class Found:
    solution: Solution
    moves: int = 0
    optimal: bool = False
    is_last: bool = False


def search(encoding: Encoding, start: Solution, options: SearchOptions, stop: Event) -> Iterator[Found]:
    shop = encoding.shop
    deadline = time.monotonic() + options.seconds
    optimal = start.score <= floors(shop)
    if not optimal and options.seconds > 0 and len(start.sequence.operations) <= MOST_OPERATIONS:
        start, optimal = enumerate_schedules(shop, start, 2_000_000)
    if optimal or options.seconds <= 0 or options.iterations == 0:
        yield Found(start, 0, optimal, True)
        return
    scale = float(shop.lots["weight"].mean() * shop.options["seconds"].mean())

    def work(seed: int) -> Solution:
        effort, best = Effort(deadline, options.iterations, stop), start
        for share in (0.0 if encoding.problem.baseline or encoding.problem.pins else 0.85, 1.0):
            lots = np.flatnonzero(shop.lots["first"] < shop.lots["stop"])
            lots = lots[np.argsort(best.times["start"][shop.lots["first"][lots]])].astype(np.uint32)
            sticky = np.ones(len(shop.operations), np.bool_)
            walker = LotWalker(shop, lots, seed) if share < 1 else OperationWalker(shop, best.sequence, sticky, seed)
            walk, part = walker.walk, effort.part(share)
            walk["cost_price"], walk["makespan_price"], walk["relief"], walk["thrift"] = 1, 1e-3, 0.3, 8
            walk["reach"] = 30 if share < 1 else 150
            walk["shares"] = [int(c) for c in ("0011222223444566" if share < 1 else "0000111122223333")]
            walker.advance(1)
            while (progress := part.progress()) < 1:
                walk["temperature"] = scale * (1.5 if share < 1 else 0.1) * 0.03**progress
                walker.advance(1000)
                part.spend(1000)
            best = min(best, timed(shop, walker.best), key=lambda solution: solution.score)
        return best

    with ThreadPoolExecutor(options.workers or os.cpu_count()) as pool:
        jobs = [
            pool.submit(work, (options.seed * 64 + k) % 2**63) for k in range(options.workers or os.cpu_count() or 1)
        ]
        wait(jobs)
    yield Found(min((job.result() for job in jobs), key=lambda solution: solution.score), 0, False, True)
