"""What a week really delivers on a floor that does not keep to plan, by the outside floor.py.

    python -m benchmarks.replanning FOLDER [--weeks 1 2 3 4] [--seeds 1 2] [--noise 0.15] [--other PATH_TO_LOTWISE]

Each week is run under an ATCS rule with no plan, in hindsight, and under `lotwise up` with its default policy. --other
names another release's command, which meets the same floors. A gateway's run takes about two minutes.
Finished runs are kept in --out, so the same command resumes.
"""

import argparse
import json
import subprocess
import sys
from collections import Counter
from itertools import product
from pathlib import Path

from benchmarks.suites import WEEKS, Document

_LOTWISE = Path(sys.executable).with_name("lotwise")
_HOURS = "weighted_tardiness_hours"


def run_floor(options: argparse.Namespace, way: str, number: int, seed: int) -> Document:
    kept = options.out / f"{way}-week-{number}-seed-{seed}-noise-{options.noise}.json"
    if not kept.exists():
        floor = [sys.executable, options.folder / "floor.py", WEEKS / f"week-{number:02}.json", "--seed", seed]
        floor += ["--noise", options.noise, "--lotwise", options.other if way == "other" else _LOTWISE]
        floor += [f"--{way}"] if way in ("rule", "hindsight") else []
        kept.write_bytes(subprocess.run(list(map(str, floor)), check=True, stdout=subprocess.PIPE).stdout)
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
    totals = {way: Counter[str]() for way in ("rule", "this", "hindsight", *["other"] * bool(options.other))}
    for way, seed, number in product(totals, options.seeds, options.weeks):
        totals[way].update(run_floor(options, way, number, seed))
    print("\n| | Weighted hours | / the rule's | / hindsight's | Moved within 8 hours | Moved |")
    print("|---" + "|---:" * 5 + "|")
    for name, total in totals.items():
        ratios = " | ".join(f"{total[_HOURS] / (totals[way][_HOURS] or 1):.2f}" for way in ("rule", "hindsight"))
        print(f"| {name} | {total[_HOURS]:,.0f} | {ratios} | {total['moved_within_8_hours']:,} | {total['moved']:,} |")


if __name__ == "__main__":
    main()
