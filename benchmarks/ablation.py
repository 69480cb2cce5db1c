"""What each part of the search adds: leave one out, and compare at equal time.

    python -m benchmarks.ablation [--seconds 2] [--data FOLDER]

Each run has one worker, and as many run at once as there are cores. With --data, the public sets are studied too.
"""

import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path
from statistics import fmean, stdev
from threading import Event

from benchmarks.search import spread
from benchmarks.suites import Instance, public_set, weeks
from lotwise_core.domain.checker import require_valid
from lotwise_core.domain.kpis import measure
from lotwise_core.solving.ports import SearchOptions
from lotwise_simulator.compilation import ensure_compiled
from lotwise_simulator.kernels import operation_moves as moves
from lotwise_simulator.local import LocalSimulator
from lotwise_simulator.search.parameters import Parameters

DEFAULT = Parameters()
problem_of = cache(Instance.problem)


def without(mix: str, *kinds: int) -> Parameters:
    return replace(DEFAULT, **{mix: tuple(move for move in getattr(DEFAULT, mix) if move[0] not in kinds)})


# By suite: how many of its instances, and what to leave out.
STUDIES: dict[str, tuple[int, dict[str, Parameters]]] = {
    "weeks": (
        4,
        {
            "No order of the lots": replace(DEFAULT, uses_lot_order=False),
            "No line timing": replace(DEFAULT, uses_line_timing=False),
            "No screening of moves": replace(DEFAULT, screen=None),
        },
    ),
    "hfs_cmax_ff2020": (
        4,
        {
            "No pooled order": replace(DEFAULT, pooled_share=0.0),
            "No path annealing": replace(DEFAULT, entry_share=1.0),
            "No waiting rooms": replace(DEFAULT, uses_rooms=False),
        },
    ),
    "upm_sdst_vallada": (4, {"No path annealing": replace(DEFAULT, uses_paths=False)}),
    "single_wt_sds_cicirello": (4, {"No search of one queue": replace(DEFAULT, uses_queue=False)}),
    "fjsp": (
        4,
        {
            "No moves on critical paths": without("operation_moves", moves.REORDER, moves.LEAVE, moves.PULL),
        },
    ),
}


def solve(parameters: Parameters, instance: Instance, seed: int, seconds: float) -> float:
    problem, options = problem_of(instance), SearchOptions(seconds, seed, workers=1)
    *_, best = LocalSimulator(parameters).improve(problem, None, options, Event())
    require_valid(problem, best.schedule)
    return instance.value(measure(problem, best.schedule))


def study(suite: str, instances: list[Instance], seeds: int, seconds: float) -> None:
    whole = None
    for name, parameters in {"Everything": DEFAULT, **STUDIES[suite][1]}.items():
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            jobs = [
                [pool.submit(solve, parameters, each, seed, seconds) for each in instances] for seed in range(seeds)
            ]
        results = [sum(job.result() for job in by_seed) for by_seed in jobs]
        whole = whole or fmean(results)
        print(
            f"| {suite} | {name} | {fmean(results) / whole:.3f} | {stdev(results) / seeds**0.5 / whole:.3f} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=2.0)
    parser.add_argument("--seeds", type=int, default=3, choices=range(2, 101), metavar="2..100")
    parser.add_argument("--data", type=Path, help="The folder that holds the public sets.")
    options = parser.parse_args()
    ensure_compiled()
    print("| Suite | Variant | Result | Standard error |\n|---|---|---:|---:|")
    for suite, (count, _) in STUDIES.items():
        if suite == "weeks":
            study(suite, weeks("week", "annealing_120s")[:count], options.seeds, options.seconds)
        elif options.data:
            study(suite, spread(public_set(options.data / suite), count), options.seeds, options.seconds)


if __name__ == "__main__":
    main()
