"""Whether planning with learned times delivers better, on the outside floor.py with standards that are wrong.

    python -m benchmarks.learning FOLDER [--weeks 1 2 3 4] [--seeds 1] [--error 0.3] [--history 3]

Each product's true time on each machine is its standard's times a factor of its own, drawn evenly within --error.
The gateway first gets the reports of --history such weeks, run by a dispatch rule. Then the week is run with the policy
off and on, and with the true times as its standards, which is the most that learning could give.
"""

import argparse
import copy
import random
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from benchmarks.floor_replay import floor_script, replay
from benchmarks.suites import Document, week
from lotwise_rpc.serving.logs import configure_logging

# Each earlier week has time to run dry before the next.
_BETWEEN_WEEKS = timedelta(weeks=3)
_WAYS = ("standard times", "learned times", "true times")


def with_true_times(document: Document, error: float, seed: int) -> Document:
    true, chance = copy.deepcopy(document), random.Random(seed)
    for option in (o for product in true["products"] for step in product["route"] for o in step["options"]):
        factor = chance.uniform(1 - error, 1 + error)
        option |= {name: round(option[name] * factor, 3) for name in option.keys() - {"machine"}}
    return true


def earlier_week(outside: Any, true: Document, back: int, seed: int) -> list[Document]:
    """The events of the same orders under other names, on another week's luck."""

    def earlier(text: str) -> str:
        return (datetime.fromisoformat(text) - back * _BETWEEN_WEEKS).isoformat()

    orders = [
        order | {"id": f"{order['id']}-{back}"} | {n: earlier(order[n]) for n in ("due", "release") if n in order}
        for order in true["orders"]
    ]
    floor = outside.Floor(true | {"start": earlier(true["start"]), "orders": orders}, 1000 * back + seed, 0.15)
    for surprises in floor.surprises.values():
        surprises[:] = [each for each in surprises if each[0] in ("down", "up")]
    floor.versions = iter(range(10**6 - 10**5 * back, 10**6))
    for order in orders:
        floor.report("order.upserted", order=order)
    floor.run(outside.Rule())
    return list(floor.reports)


def run_week(options: argparse.Namespace, number: int, seed: int, way: str) -> Document:
    configure_logging("benchmark", "warning")
    outside, stated = floor_script(options.folder), week(f"week-{number:02}").document()
    true = with_true_times(stated, options.error, seed)
    floor = outside.Floor(true, seed, 0.15)
    floor.versions = iter(range(10**6, 10**7))
    floor.week = true if way == "true times" else stated
    backs = range(options.history, 0, -1) if way == "learned times" else ()
    history = [earlier_week(outside, true, back, seed) for back in backs]
    return replay(outside, floor, {"plans_with_learned_times": bool(history)}, options.moves, history, workers=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="The folder that holds floor.py.")
    parser.add_argument("--weeks", type=int, nargs="+", default=[1, 2, 3, 4])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--error", type=float, default=0.3)
    parser.add_argument("--history", type=int, default=3, choices=range(1, 10))
    parser.add_argument("--moves", type=int, default=60_000, help="In each replan.")
    options = parser.parse_args()
    totals: defaultdict[str, Counter[str]] = defaultdict(Counter)
    runs = [(number, seed, way) for seed in options.seeds for number in options.weeks for way in _WAYS]
    with ProcessPoolExecutor() as pool:  # The searches count moves, so they need no core to themselves.
        for (number, seed, way), job in [(run, pool.submit(run_week, options, *run)) for run in runs]:
            totals[way].update(job.result())
            print(f"week-{number:02}, seed {seed}, {way}: {job.result()}", flush=True)
    print("\n| Planned with | Weighted hours | Ratio | Moved within 8 hours |\n|---|---:|---:|---:|")
    for way, total in totals.items():
        hours, plain = total["weighted_tardiness_hours"], totals[_WAYS[0]]["weighted_tardiness_hours"]
        print(f"| {way} | {hours:,.0f} | {hours / plain:.2f} | {total['moved_within_8_hours']:,} |")


if __name__ == "__main__":
    main()
