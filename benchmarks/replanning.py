"""What a week really delivers on a floor that does not keep to plan, by the outside floor.py.

    python -m benchmarks.replanning FOLDER [--weeks 1 2 3 4] [--seeds 1 2] [--noise 0.15] [--other PATH_TO_LOTWISE]

Each week is run under an ATCS rule with no plan, under `lotwise up` with its default policy, and in hindsight.
--other names another release's command, which meets the same floors. A run of a gateway takes about three minutes.
"""

import argparse
import json
import os
import subprocess
import sys
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.suites import WEEKS, Document

_LOTWISE = Path(sys.executable).with_name("lotwise")
_HOURS = "weighted_tardiness_hours"


def run_floor(command: list[str], cores: list[int]) -> Document:
    pinned = ["taskset", "--cpu-list", ",".join(map(str, cores)), *command]
    return dict(json.loads(subprocess.run(pinned, check=True, stdout=subprocess.PIPE).stdout))


def run_week(options: argparse.Namespace, number: int, seed: int) -> dict[str, Document]:
    floor = [sys.executable, options.folder / "floor.py", WEEKS / f"week-{number:02}.json", "--seed", seed]
    floor = [*map(str, floor), "--noise", str(options.noise), "--lotwise"]
    cores = sorted(os.sched_getaffinity(0))
    figures = {way: run_floor([*floor, str(_LOTWISE), f"--{way}"], cores) for way in ("rule", "hindsight")}
    releases = {"this release": _LOTWISE} | ({"the other": options.other} if options.other else {})
    at_once = len(releases) if options.side_by_side else 1
    with ThreadPoolExecutor(at_once) as pool:
        runs = {
            name: pool.submit(run_floor, [*floor, str(command)], cores[place % at_once :: at_once])
            for place, (name, command) in enumerate(releases.items())
        }
    return figures | {name: run.result() for name, run in runs.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="The folder that holds floor.py.")
    parser.add_argument("--weeks", type=int, nargs="+", default=[1, 2, 3, 4])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--noise", type=float, default=0.15)
    parser.add_argument("--other", type=Path, help="The lotwise command of another release.")
    parser.add_argument("--side-by-side", action="store_true", help="Run both at once, each on half of the cores.")
    options = parser.parse_args()
    totals: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for number, seed in ((number, seed) for seed in options.seeds for number in options.weeks):
        for name, figures in run_week(options, number, seed).items():
            totals[name].update(figures)
            print(f"week-{number:02}, seed {seed}, {name}: {json.dumps(figures)}", flush=True)
    print(
        "\n| | Weighted hours | / the rule's | / hindsight's | Moved within 8 hours | Moved |\n|---" + "|---:" * 5 + "|"
    )
    for name, total in totals.items():
        ratios = " | ".join(f"{total[_HOURS] / (totals[way][_HOURS] or 1):.2f}" for way in ("rule", "hindsight"))
        print(f"| {name} | {total[_HOURS]:,.0f} | {ratios} | {total['moved_within_8_hours']:,} | {total['moved']:,} |")


if __name__ == "__main__":
    main()
