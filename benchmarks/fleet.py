"""Many plants on two gateways that share a database and a consumer group.

    python scripts/real_parts.py python -m benchmarks.fleet

All plants send their weeks at once. Then each changes an order at a random moment, while an MES pulls lists.
"""

import argparse
import random
import time

from benchmarks.traffic import Plant, running_site


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure what a plant costs when there are many.")
    parser.add_argument("--plants", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=70, help="the time over which each plant changes once")
    parser.add_argument("--time-limit", type=float, default=1.0)
    options = parser.parse_args()
    plants, chance = [Plant(number) for number in range(options.plants)], random.Random(0)
    with running_site(2, "--time-limit", options.time_limit, "--merge-wait", 1, "--concurrent-plans", 1) as site:
        began = time.monotonic()
        site.load(plants)
        events = site.total("lotwise_events_total")
        print(
            f"| From {events:,.0f} events at once until every plant has its week | {time.monotonic() - began:.0f} s |"
        )

        cpu, stored, released = site.cpu_seconds(), site.stored_bytes(), site.total("lotwise_releases_total")
        began = time.monotonic()
        changes = sorted(((began + chance.uniform(0, options.seconds), plant) for plant in plants), key=lambda c: c[0])
        while changes or site.awaited:
            while changes and changes[0][0] <= time.monotonic():
                site.change(changes.pop(0)[1])
            site.read_releases()
            site.pull_list(chance.choice(site.gateways), chance.choice(plants))
        seconds, released = time.monotonic() - began, site.total("lotwise_releases_total") - released

        shares = " / ".join(f"{gateway.metric('lotwise_releases_total'):.0f}" for gateway in site.gateways)
        print(
            f"| Releases and lists in the {seconds:.0f} s after | {released:.0f}, {len(site.timings.list_seconds):,} |"
        )
        print(f"| From a changed order to its release on Kafka, p50 / p95 | {site.timings.releases()} |")
        print(f"| A day's dispatch list, p50 / p99 | {site.timings.lists()} |")
        for service, used in site.cpu_seconds().items():
            each, memory = (used - cpu[service]) / released, site.megabytes()[service]
            print(f"| {service.title()}: processor time a release, and memory | {each:.2f} s, {memory:.0f} MB |")
        print(f"| Database growth a release | {(site.stored_bytes() - stored) / released / 1024:.0f} KB |")
        print(f"| Releases by each gateway, in all | {shares} |")
        print(f"| Failed replans / fallbacks / dead letters | {site.troubles()} |")


if __name__ == "__main__":
    main()
