"""Whether memory and latency stay flat while versions pile up.

    python scripts/real_parts.py python -m benchmarks.soak

A plant changes an order as soon as its last change is released, and an MES pulls lists all the while. The run is
cut into five periods. The first warms the caches, so the last line sets the fifth against the second.
The yardstick is the processor time of a fixed task, which tells a slower machine from a slower Lotwise.
"""

import argparse
import json
import time
from itertools import cycle
from statistics import median

from benchmarks.traffic import Plant, Timings, running_site

_PERIODS = 5


def yardstick_seconds() -> float:
    began = time.thread_time()
    json.loads(json.dumps([{"order": f"O{number}", "start": number} for number in range(1000)]))
    return time.thread_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description="Replan without a pause, and watch memory and latency.")
    parser.add_argument("--minutes", type=float, default=15)
    parser.add_argument("--plants", type=int, default=2)
    parser.add_argument("--time-limit", type=float, default=0.3)
    options = parser.parse_args()
    plants = [Plant(number) for number in range(options.plants)]
    with running_site(1, "--time-limit", options.time_limit) as site:
        site.load(plants)
        print("| Minute | Versions | Release p50 / p95 | List p50 / p99 | Yardstick ", end="")
        print("| Gateway | Planner | Simulator | Database |")
        print("|---" * 9 + "|")
        began, turns, periods = time.monotonic(), cycle(plants), []
        for period in range(1, _PERIODS + 1):
            minute, site.timings = options.minutes * period / _PERIODS, Timings()
            yardsticks = []
            while time.monotonic() < began + 60 * minute or not site.timings.release_seconds:
                for plant in plants:
                    if all(plant.id != waiting for waiting, _ in site.awaited):
                        site.change(plant)
                site.read_releases()
                site.pull_list(site.gateways[0], next(turns))
                yardsticks.append(yardstick_seconds())
            timings, sizes = site.timings, [*site.megabytes().values(), site.stored_bytes() / 2**20]
            medians = [median(each) for each in (timings.release_seconds, timings.list_seconds, yardsticks)]
            periods.append([*medians, *sizes])
            cells = [f"{minute:g}", f"{sum(site.versions.values()):,}", timings.releases(), timings.lists()]
            cells.append(f"{1000 * medians[-1]:.2f} ms")
            print("|", " | ".join([*cells, *(f"{size:.0f} MB" for size in sizes)]), "|", flush=True)
        ratios = (f"{last / second:.2f}" for last, second in zip(periods[-1], periods[1], strict=True))
        print("| Last against second | |", " | ".join(ratios), "|")
        print(f"\nFailed replans / fallbacks / dead letters: {site.troubles()}")


if __name__ == "__main__":
    main()
