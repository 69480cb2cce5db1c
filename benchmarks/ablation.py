"""What each part of the search adds: leave one out, and compare at equal CPU time.

    python -m benchmarks.ablation [SUITE]... [--seconds 0.3] [--runs 12] [--only WORD...] [--data FOLDER]

Each variant meets the same problems and seeds, on one worker. The public sets need --data.
The search over sampled futures is judged on a floor instead: see `benchmarks.floor_replay`.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace
from math import expm1, log
from pathlib import Path
from statistics import fmean, stdev
from threading import Event
from typing import Any
from unittest.mock import patch

from benchmarks.lines import random_line
from benchmarks.search import spread
from benchmarks.suites import PUBLIC_SETS, WEEKS, public_set, week
from lotwise._study.generator import spark_plug_week
from lotwise_core.domain.checker import require_valid
from lotwise_core.domain.kpis import HOUR, objective
from lotwise_core.domain.model import Baseline, Problem
from lotwise_core.domain.schedule import placements
from lotwise_core.formats.json_text import parse_json
from lotwise_core.formats.problem_file import read_problem
from lotwise_core.solving.ports import SearchOptions
from lotwise_simulator.compilation import ensure_compiled
from lotwise_simulator.kernels.general import operation_moves as operations
from lotwise_simulator.kernels.line import lot_moves as lots
from lotwise_simulator.local import LocalSimulator
from lotwise_simulator.search.parameters import Parameters
from tests.shops import shop

DEFAULT = Parameters()
# Added to the cost of a generated problem, or those that are nearly on time would decide the mean ratio.
_BASE_COST = 20 * HOUR
# How much more time the larger problems get.
_FACTORS = {"long": 4, "shops": 8, "jsp_twt_large": 16}


def _week(run: int) -> Problem:
    """Every other one is of another plant than the example weeks'."""
    if run % 2:
        return read_problem(spark_plug_week(run, plant_seed=run))
    return week(f"week-{run // 2 % 3 + 1:02}").problem()


def _line(run: int) -> Problem:
    return read_problem(random_line(run, (30, 60, 120)[run % 3]))


def _replan(run: int) -> Problem:
    """A searched plan of all but three orders, which then come as rush orders. Its prices are the gateway's."""
    problem = _line(run) if run % 2 else _week(run // 2)
    earlier = replace(problem, orders=problem.orders[3:])
    *_, plan = LocalSimulator().improve(earlier, None, SearchOptions(600, run, 1, 100_000), Event())
    rush = tuple(replace(order, due=problem.start + 12 * HOUR) for order in problem.orders[:3])
    baseline = Baseline(placements(earlier, plan.schedule), 0.1, problem.start + 8 * HOUR)
    return replace(problem, orders=(*rush, *earlier.orders), baseline=baseline)


def _long(run: int) -> Problem:
    return read_problem(random_line(run, 400)) if run % 2 else week("large-09").problem()


def _shop(run: int) -> Problem:
    """Overloaded make-to-order shops: every other one is the example."""
    if run % 2:
        return read_problem(shop(run, 200, 1.3))
    return read_problem(parse_json((WEEKS.parent / "shops" / "overloaded-as-orders.json").read_bytes()))


def _without(mix: str, *kinds: int) -> dict[str, Any]:
    return {mix: tuple(move for move in getattr(DEFAULT, mix) if move[0] not in kinds)}


PROBLEMS: dict[str, Callable[[int], Problem]] = {
    "weeks": _week,
    "lines": _line,
    "long": _long,
    "replans": _replan,
    "shops": _shop,
}
_ON_LINES: dict[str, dict[str, Any]] = {
    "The order of the lots": {"uses_lot_order": False},
    "The line's own timing": {"uses_line_timing": False},
    "Starts from ATCS rules": {"uses_rule_starts": False},
    "Screening, and the hope of recovery": {"screen": 0, "recovery": 0},
    "Steering machines": {"busy_price": 0, "sticks_from": 1, **_without("lot_moves", lots.REASSIGN)},
    "Moves of blocks and families": _without("lot_moves", lots.BLOCK, lots.JOIN_FAMILY, lots.SWAP_IN_FAMILY),
    "Single operations at the end": {"polishing_share": 0},
}
_HOTTER_REFINING = {"Hotter refining": {"refining_cooling": DEFAULT.polishing_cooling}}
_WAITING_ROOMS = {"Waiting rooms": {"uses_rooms": False}}
# By suite, what is left out and the settings that do so.
VARIANTS: dict[str, dict[str, dict[str, Any]]] = {
    "weeks": _ON_LINES,
    "lines": _ON_LINES | _HOTTER_REFINING | _WAITING_ROOMS,
    "long": {"Rolling windows": {"most_lots_at_once": 10**6}, "The price of waste in a window": {"waste_passed_on": 0}},
    "replans": {
        "The line's own moves of operations": {"line_operation_moves": DEFAULT.operation_moves},
        **_HOTTER_REFINING,
    },
    "shops": {"Windows of time": {"uses_time_windows": False}},
    "jsp_twt_large": {"Sweeps": {"uses_sweeps": False}},
    "hfs_cmax_ff2020": {"The pooled order": {"uses_pooling": False}, **_WAITING_ROOMS},
    "upm_sdst_vallada": {"Path annealing": {"uses_paths": False}},
    "single_wt_sds_cicirello": {"The search of one queue": {"uses_queue": False}},
    "fjsp": {
        "Moves on critical paths": _without("operation_moves", operations.REORDER, operations.LEAVE, operations.PULL)
    },
}


def _solve(problem: Problem, changes: dict[str, Any], seed: int, seconds: float) -> tuple[float, int, int]:
    simulator, options = LocalSimulator(replace(DEFAULT, **changes)), SearchOptions(seconds, seed, workers=1)
    # The search reads the CPU's clock, so that other work on the machine does not count.
    with patch("time.monotonic", time.process_time):
        *_, best = simulator.improve(problem, None, options, Event())
    require_valid(problem, best.schedule)
    return objective(problem, best.schedule)


def study(suite: str, problems: list[Problem], seconds: float, only: list[str]) -> None:
    """Print each variant's geometric mean ratio to the whole search."""
    variants = {name: each for name, each in VARIANTS[suite].items() if any(word in name for word in only)}
    is_for_makespan = suite in PUBLIC_SETS and PUBLIC_SETS[suite][1] == "makespan"

    def log_value(changes: dict[str, Any], run: int) -> float:
        cost, makespan, _ = _solve(problems[run], changes, run, seconds)
        return log(makespan if is_for_makespan else cost + (1 if suite in PUBLIC_SETS else _BASE_COST))

    rises: dict[str, list[float]] = {name: [] for name in variants}
    for run in range(len(problems)):
        whole = log_value({}, run)
        for name, changes in variants.items():
            rises[name].append(log_value(changes, run) - whole)
    for name, each in rises.items():
        print(f"| {suite} | {name} | {expm1(fmean(each)):+.1%} | {stdev(each) / len(each) ** 0.5:.1%} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"Of {', '.join(VARIANTS)}. All by default.")
    parser.add_argument("--seconds", type=float, default=0.3)
    parser.add_argument("--runs", type=int, default=12, choices=range(2, 1001), metavar="2..1000")
    parser.add_argument("--only", nargs="+", default=[""], metavar="WORD", help="The variants whose names have one.")
    parser.add_argument("--data", type=Path, help="The folder that holds the public sets.")
    options = parser.parse_args()
    known = [suite for suite in VARIANTS if options.data or suite in PROBLEMS]
    if unknown := [suite for suite in options.suites if suite not in known]:
        parser.error(f"{', '.join(unknown)}: no such suite, or it needs --data")
    ensure_compiled(to_serve=True)
    print("| Suite | Left out | Result | Standard error |\n|---|---|---:|---:|")
    for suite in options.suites or known:
        if suite in PROBLEMS:
            problems = [PROBLEMS[suite](run) for run in range(options.runs)]
        else:
            problems = [each.problem() for each in spread(public_set(options.data / suite), options.runs)]
        study(suite, problems, options.seconds * _FACTORS.get(suite, 1), options.only)


if __name__ == "__main__":
    main()
