"""Replan a shop so that a small change gives a small change.

Annealing one operation at a time cannot mend a large shop's plan, and a fresh plan moves nearly everything. So the
baseline is mended with few moves, and a fresh plan takes its place only if it is much better.
"""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from itertools import islice
from math import inf
from threading import Event

import numpy as np

from lotwise_core.domain.kpis import spare_buffer
from lotwise_core.solving.cores import core_count
from lotwise_core.solving.ports import SearchOptions
from lotwise_simulator.encoding import Encoding
from lotwise_simulator.graph import Graph, Solution, timed
from lotwise_simulator.mending import mendings
from lotwise_simulator.search.bounds import least_score
from lotwise_simulator.search.general import SMALL
from lotwise_simulator.search.parameters import Parameters
from lotwise_simulator.search.runner import Found, search
from lotwise_simulator.search.structure import Structure
from lotwise_simulator.slack import with_slack
from lotwise_simulator.steadiness import rating

# These are made even with no time. A small shop's take about a millisecond each.
_FIRST_TRIES, _SMALL_SHOP_TRIES = 12, 200
# A try times every operation, so in a budget of moves it counts as this many of one operation.
_EFFORT_PER_TRY = 32


def needs_steadying(graph: Graph) -> bool:
    shop = graph.shop
    if not shop.move_price or (shop.lots["stop"] - shop.lots["first"]).sum() <= SMALL:
        return False
    return not Structure(graph).is_flow_line


def mended_starts(encoding: Encoding, kept: Solution, seed: int) -> list[Solution]:
    """For the search of a small shop that is just in time. New work fits into its gaps, and is late behind the rest."""
    is_small = 0 < len(encoding.open_operations) <= SMALL
    if encoding.problem.due_buffer_seconds is None or not (is_small and encoding.graph.shop.move_price):
        return []
    tries = islice(mendings(encoding, kept, np.random.default_rng(seed % 2**64)), _SMALL_SHOP_TRIES)
    return [_timed_to_suit(encoding, each) for each in {id(each): each for each in tries}.values()]


def steady_search(
    encoding: Encoding,
    kept: Solution,
    fresh: Callable[[], Solution],
    options: SearchOptions,
    deadline: float,
    parameters: Parameters,
    stop: Event,
) -> Iterator[Found]:
    """`kept` is the baseline as it was carried over, and `fresh` gives the best of the other starts."""
    graph, least = encoding.graph, least_score(encoding.graph)[0]
    tries = enumerate(mendings(encoding, kept, np.random.default_rng(options.seed % 2**64)), 1)

    def mend(found: Found, most_tries: float, until: float) -> Found:
        last = None
        for count, solution in tries:
            if solution is not last:
                found = Found(min(_timed_to_suit(encoding, solution), found.solution, key=partial(rating, graph)))
            found, last = replace(found, moves=count), solution
            if solution.cost <= least or count >= most_tries or time.monotonic() > until or stop.is_set():
                break
        return found

    mended = mend(Found(kept), _FIRST_TRIES, inf)
    if mended.solution.cost <= least or (stop.is_set() and mended.solution.makespan <= graph.shop.horizon):
        yield replace(mended, is_last=True)
        return
    # A large shop's time may be up once its first schedule is checked, so that one has to be good.
    start = fresh()
    is_last = time.monotonic() >= deadline or options.iterations == 0
    yield Found(min(mended.solution, start, key=partial(rating, graph)), mended.moves, is_last=is_last)
    if is_last:
        return
    most_tries = inf if options.iterations is None else options.iterations / _EFFORT_PER_TRY
    workers = options.workers or core_count()
    with ThreadPoolExecutor(1, thread_name_prefix="mending") as pool:
        # Mending has one worker's place. A lone worker does one after the other.
        mending = pool.submit(mend, mended, most_tries, deadline if workers > 1 else (time.monotonic() + deadline) / 2)
        if workers == 1:
            wait([mending])
        new = _plan_anew(graph, start, replace(options, workers=max(1, workers - 1)), deadline, parameters, stop)
    mended = mending.result()
    best = min(mended.solution, start, new.solution, key=partial(rating, graph))
    yield Found(best, mended.moves + new.moves, is_last=True)


def _plan_anew(
    graph: Graph, start: Solution, options: SearchOptions, deadline: float, parameters: Parameters, stop: Event
) -> Found:
    """Searched as if moves were free, and then priced."""
    free = replace(graph, shop=graph.shop._replace(move_price=0.0, far_move_price=0.0))
    free = with_slack(free, options.slack_share) if options.slack_share else free
    start, options = timed(free, start.sequence), replace(options, seconds=deadline - time.monotonic())
    *_, found = search(free, start, start, options, parameters, stop)
    return Found(timed(graph, found.solution.sequence), found.moves)


def _timed_to_suit(encoding: Encoding, mended: Solution) -> Solution:
    """Just in time, work may well start sooner than it was released. What need not is put off again afterwards."""
    if encoding.problem.due_buffer_seconds is None:
        return mended
    sooner = timed(encoding.graph, mended.sequence)
    return sooner if sooner.cost + spare_buffer(encoding.problem) < mended.cost else mended
