"""What a week really delivers on a floor that does not keep to plan, by the outside floor.py.

    python -m benchmarks.replanning FOLDER [--weeks 1 2 3 4] [--seeds 1 2] [--noise 0.15] [--other PATH_TO_LOTWISE]

Each week is run under an ATCS rule with no plan, in hindsight, and under `lotwise up` with its default policy. --other
names another release's command, which meets the same floors. Each run has one core, and a gateway's takes about three
minutes. Finished runs are kept in --out, so the same command resumes.
"""

import argparse
import json
import os
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from queue import SimpleQueue

from benchmarks.suites import WEEKS, Document

_LOTWISE = Path(sys.executable).with_name("lotwise")
_HOURS = "weighted_tardiness_hours"


def run_floor(options: argparse.Namespace, cores: SimpleQueue[int], way: str, number: int, seed: int) -> Document:
    kept = options.out / f"{way}-week-{number}-seed-{seed}-noise-{options.noise}.json"
    if not kept.exists():
        floor = [sys.executable, options.folder / "floor.py", WEEKS / f"week-{number:02}.json", "--seed", seed]
        floor += ["--noise", options.noise, "--lotwise", options.other if way == "other" else _LOTWISE]
        floor += [f"--{way}"] if way in ("rule", "hindsight") else []
        core = cores.get()
        try:
            pinned = map(str, ["taskset", "--cpu-list", core, *floor])
            kept.write_bytes(subprocess.run(list(pinned), check=True, stdout=subprocess.PIPE).stdout)
        finally:
            cores.put(core)
    print(f"{kept.stem}: {kept.read_text().strip()}", flush=True)
    return dict(json.loads(kept.read_text()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="The folder that holds floor.py.")
    parser.add_argument("--weeks", type=int, nargs="+", default=[1, 2, 3, 4])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--noise", type=float, default=0.15)
    parser.add_argument("--other", type=Path, help="The lotwise command of another release.")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks/replanning"))
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    cores = SimpleQueue[int]()
    for core in os.sched_getaffinity(0):
        cores.put(core)
    totals = {way: Counter[str]() for way in ("rule", *["other"] * bool(options.other), "hindsight", "this")}
    runs = [(way, number, seed) for way, seed, number in product(totals, options.seeds, options.weeks)]
    with ThreadPoolExecutor(cores.qsize()) as pool:
        for (way, _, _), figures in zip(runs, pool.map(lambda run: run_floor(options, cores, *run), runs), strict=True):
            totals[way].update(figures)
    print("\n| | Weighted hours | / the rule's | / hindsight's | Moved within 8 hours | Moved |")
    print("|---" + "|---:" * 5 + "|")
    for name, total in totals.items():
        ratios = " | ".join(f"{total[_HOURS] / (totals[way][_HOURS] or 1):.2f}" for way in ("rule", "hindsight"))
        print(f"| {name} | {total[_HOURS]:,.0f} | {ratios} | {total['moved_within_8_hours']:,} | {total['moved']:,} |")


if __name__ == "__main__":
    main()
