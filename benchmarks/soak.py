"""Whether memory and latency stay flat while versions pile up.

    python scripts/real_parts.py python -m benchmarks.soak

A plant changes an order as soon as its last change is released, and an MES pulls lists all the while. The run is
cut into five periods. The first warms the caches, so the last line sets the fifth against the second.
"""

import argparse
import time
from itertools import cycle

from benchmarks.gateway import percentile
from benchmarks.traffic import Plant, Timings, running_site

_PERIODS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description="Replan without a pause, and watch memory and latency.")
    parser.add_argument("--minutes", type=float, default=15)
    parser.add_argument("--plants", type=int, default=2)
    parser.add_argument("--time-limit", type=float, default=0.3)
    options = parser.parse_args()
    plants = [Plant(number) for number in range(options.plants)]
    with running_site(1, "--time-limit", options.time_limit) as site:
        site.load(plants)
        print("| Minute | Versions | Release p50 / p95 | List p50 / p99 | Gateway | Planner | Simulator | Database |")
        print("|---" * 8 + "|")
        began, turns, periods = time.monotonic(), cycle(plants), []
        for period in range(1, _PERIODS + 1):
            minute, site.timings = options.minutes * period / _PERIODS, Timings()
            while time.monotonic() < began + 60 * minute or not site.timings.release_seconds:
                for plant in plants:
                    if all(plant.id != waiting for waiting, _ in site.awaited):
                        site.change(plant)
                site.read_releases()
                site.pull_list(site.gateways[0], next(turns))
            timings, sizes = site.timings, [*site.megabytes().values(), site.stored_bytes() / 2**20]
            periods.append([percentile(timings.release_seconds, 0.5), percentile(timings.list_seconds, 0.5), *sizes])
            cells = [f"{minute:g}", f"{sum(site.versions.values()):,}", timings.releases(), timings.lists()]
            print("|", " | ".join([*cells, *(f"{size:.0f} MB" for size in sizes)]), "|", flush=True)
        ratios = (f"{last / second:.2f}" for last, second in zip(periods[-1], periods[1], strict=True))
        print("| Last against second | |", " | ".join(ratios), "|")
        print(f"\nFailed replans / fallbacks / dead letters: {site.troubles()}")


if __name__ == "__main__":
    main()
