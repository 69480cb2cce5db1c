"""What each part of the search adds: leave one out, or put the MILP in, and compare at equal time.

    python -m benchmarks.ablation [--seconds 2] [--data FOLDER]

Each run has one worker, and as many run at once as there are cores. With --data, makespan is studied too.
"""

import argparse
import os
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from pathlib import Path
from statistics import fmean, stdev
from threading import Event

from benchmarks.search import spread
from benchmarks.suites import Instance, public_set, weeks
from lotwise_core.domain.checker import require_valid
from lotwise_core.domain.kpis import measure, objective
from lotwise_core.solving.load_plan import PlanOptions
from lotwise_core.solving.ports import Method, SearchOptions
from lotwise_core.solving.rules import DispatchRules
from lotwise_planner.local import LocalPlanner
from lotwise_simulator.compilation import ensure_compiled
from lotwise_simulator.kernels import lot_moves
from lotwise_simulator.local import LocalSimulator
from lotwise_simulator.search.parameters import Cooling, Parameters

DEFAULT = Parameters()
problem_of = cache(Instance.problem)


@dataclass(frozen=True)
class Variant:
    """`plan_seconds` None uses no plan. CBC's seconds are given on top of the search's, to be fair to it."""

    parameters: Parameters = DEFAULT
    plan_seconds: float | None = 0.0


def without(*kinds: int) -> Variant:
    return Variant(replace(DEFAULT, lot_moves=tuple(move for move in DEFAULT.lot_moves if move[0] not in kinds)))


NO_RULE_STARTS = replace(DEFAULT, uses_rule_starts=False)
TARDINESS = {
    "Everything": Variant(),
    "No plan": Variant(plan_seconds=None),
    "No ATCS start": Variant(NO_RULE_STARTS),
    "No ATCS start, and 2 s more for CBC's plan": Variant(NO_RULE_STARTS, 2.0),
    "No ATCS start and no plan: the paper's dispatching": Variant(NO_RULE_STARTS, None),
    "No insertions": without(lot_moves.DELAY, lot_moves.ADVANCE),
    "No swaps": without(lot_moves.SWAP, lot_moves.SWAP_IN_FAMILY),
    "No block moves": without(lot_moves.BLOCK),
    "No family moves": without(lot_moves.JOIN_FAMILY, lot_moves.SWAP_IN_FAMILY),
    "No forced machines": without(lot_moves.REASSIGN),
    "No moves of single operations": Variant(replace(DEFAULT, polishing_share=0.0)),
    "No screening of moves": Variant(replace(DEFAULT, screen=Cooling(1e9, 1e9))),
    "No giving up on hopeless moves": Variant(replace(DEFAULT, recovery=1e9)),
}
MAKESPAN = {
    "Everything": Variant(plan_seconds=None),
    "No pooled order": Variant(replace(DEFAULT, pooled_share=0.0), None),
    "No waiting rooms": Variant(replace(DEFAULT, uses_rooms=False), None),
    "No path annealing": Variant(replace(DEFAULT, entry_share=1.0), None),
}


def solve(variant: Variant, instance: Instance, seed: int, seconds: float) -> tuple[float, float, float]:
    """The start's value, the search's, and its moves a second."""
    problem, simulator, rules = problem_of(instance), LocalSimulator(variant.parameters), DispatchRules()
    starts = [simulator.dispatch(problem, Method.DISPATCH, None, rules)]
    if variant.plan_seconds is not None:
        plan = LocalPlanner().plan(problem, PlanOptions(), variant.plan_seconds, Event())
        starts += [
            simulator.dispatch(problem, way, plan, rules) for way in (Method.PRIORITY, Method.STAGE1, Method.ALL)
        ]
    start, began = min(starts, key=lambda schedule: objective(problem, schedule)), time.monotonic()
    found = list(simulator.improve(problem, start, SearchOptions(seconds, seed, workers=1), Event()))
    rate = found[-1].moves / (time.monotonic() - began)
    require_valid(problem, found[-1].schedule)
    return (
        instance.value(measure(problem, found[0].schedule)),
        instance.value(measure(problem, found[-1].schedule)),
        rate,
    )


def study(variants: dict[str, Variant], instances: list[Instance], seeds: int, seconds: float) -> None:
    print(
        f"\n| Variant | Start | Result | Standard error | Moves a second, {instances[0].name} |\n|---|---|---|---|---|"
    )
    whole = None
    for name, variant in variants.items():
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            jobs = [pool.submit(solve, variant, each, seed, seconds) for seed, each in product(range(seeds), instances)]
        by_seed = [[job.result() for job in jobs[k : k + len(instances)]] for k in range(0, len(jobs), len(instances))]
        starts, results = ([sum(run[column] for run in runs) for runs in by_seed] for column in (0, 1))
        whole = whole or fmean(results)
        error, rate = stdev(results) / seeds**0.5 / whole, fmean(runs[0][2] for runs in by_seed)
        print(
            f"| {name} | {fmean(starts) / whole:.2f} | {fmean(results) / whole:.3f} | {error:.3f} | {rate:,.0f} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=2.0)
    parser.add_argument("--seeds", type=int, default=3, choices=range(2, 101), metavar="2..100")
    parser.add_argument("--data", type=Path, help="The folder that holds the public sets.")
    options = parser.parse_args()
    ensure_compiled()
    study(TARDINESS, weeks("week", "annealing_120s")[:4], options.seeds, options.seconds)
    if options.data:
        study(MAKESPAN, spread(public_set(options.data / "hfs_cmax_nrr2023"), 4), options.seeds, options.seconds)


if __name__ == "__main__":
    main()
