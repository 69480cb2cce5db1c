"""How much a small change upsets a job shop's plan, and how soon a large shop's change is released.

    python -m benchmarks.steadiness FOLDER [--parts steady latency] [--seeds 1 2 3] [--in-process [--dump DIR]]

FOLDER holds job_shops.py, which makes the plants, and referee.py. Each plant comes as an ERP's events to a real
`lotwise up` with its default policy.

steady   500 orders. Then either a rush order of five pieces comes, or ten minutes pass in which the floor reports
         each start and finish as it was released.
latency  5,000 orders on 150 machines. The seconds from sending a rush order to its release, the merge wait included.

With --in-process the search counts moves and not seconds, so a run repeats. --dump then writes what each search was
given: the problem, with its baseline and frozen zone, and the search's options.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

from benchmarks.gateways import Gateway, Release, in_process, lotwise_up
from benchmarks.outside import referee_faults, script
from benchmarks.suites import Document
from lotwise._up.example_week import erp_events
from lotwise_core import limits
from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.instants import format_instant
from lotwise_core.domain.kpis import measure
from lotwise_core.formats.problem_file import read_problem, write_problem
from tests.erp import event

_RUSH_PIECES, _RUSH_ORDERS = 5, 3
_ON_PLAN_SECONDS = 600
_Connect = Callable[[], AbstractContextManager[Gateway]]


class Shop:
    """A plant of job_shops.py. That buys no more than its orders take, so the rush orders' material is added."""

    def __init__(self, folder: Path, name: str, seed: int, orders: int, machines: int) -> None:
        maker, self.name, self._referee = script(folder / "job_shops.py"), name, folder / "referee.py"
        words = ["-o", "unused", "--seed", seed, "--orders", orders, "--machines", machines]
        self._plant: Document = maker.make_plant(maker.parse(list(map(str, words))))
        made = {product["id"] for product in self._plant["products"]}
        self._rush = next(p for p in self._plant["products"] if made.isdisjoint(c["material"] for c in _components(p)))
        materials = {material["id"]: material for material in self._plant["materials"]}
        for part in _components(self._rush):
            materials[part["material"]]["stock"] += _RUSH_ORDERS * _RUSH_PIECES * part["per_unit"]
        self.start = read_problem(self._plant).start

    def load(self, gateway: Gateway) -> Release:
        gateway.plan(self.name, self.start, [each for _, each in erp_events(self._plant, self.name)])
        return self.checked(gateway.release(self.name))

    def checked(self, release: Release) -> Release:
        """The referee knows nothing of progress, so then the checker judges alone."""
        problem = release.problem
        faults = find_faults(problem, release.schedule)
        if not any(lot.has_begun for lot in problem.lots):
            faults += referee_faults(self._referee, write_problem(problem), problem, release.schedule)
        assert not faults, faults[:5]
        return release

    def rush_order(self, release: Release, number: int = 0) -> Document:
        due = format_instant(self.start + limits.DAY, release.problem.zone)
        order = {"id": f"RUSH{number}", "product": self._rush["id"], "quantity": _RUSH_PIECES, "due": due}
        return event("order.upserted", plant=self.name, order=order | {"priority": "OEM"})


def reports(plant: str, release: Release, until: int) -> Iterator[Document]:
    """Those of a floor that keeps exactly to the release."""
    for op in release.schedule.operations:
        where = {"order_id": op.order, "stage": op.stage, "step": op.step, "lot": op.lot, "machine": op.machine}
        for version, (what, at) in enumerate((("started", op.start), ("finished", op.end)), 1):
            if at <= until:
                text = format_instant(at, release.problem.zone)
                yield event(f"operation.{what}", version, plant, at=text, **where)


def _components(product: Document) -> list[Document]:
    return [part for step in product["route"] for part in step.get("components", ())]


def _change(before: Release, after: Release) -> str:
    was, now = (measure(each.problem, each.schedule).weighted_tardiness_hours for each in (before, after))
    moved = after.moved if after.number > before.number else 0
    share = moved / len(after.schedule.operations)
    return f"{was:,.1f} | {now:,.1f} | {(now - was) / (was or 1):+.1%} | {moved:,} | {share:.1%}"


def measure_steadiness(connect: _Connect, folder: Path, seeds: list[int], orders: int) -> None:
    print("| Change | Seed | Weighted hours before | After | More | Moved | Of all |\n|---" + "|---:" * 6 + "|")
    for seed in seeds:
        with connect() as gateway:
            shop = Shop(folder, f"rush-{orders}-{seed}", seed, orders, 60)
            before = shop.load(gateway)
            gateway.plan(shop.name, shop.start, [shop.rush_order(before)])
            after = shop.checked(gateway.release(shop.name))
            assert "RUSH0" in after.problem.order_by_id
            print(f"| A rush order | {seed} | {_change(before, after)} |", flush=True)

            shop = Shop(folder, f"on-plan-{orders}-{seed}", seed, orders, 60)
            before, now = shop.load(gateway), shop.start + _ON_PLAN_SECONDS
            gateway.plan(shop.name, now, list(reports(shop.name, before, now)))
            after = shop.checked(gateway.release(shop.name))
            print(f"| Ten minutes on plan | {seed} | {_change(before, after)} |", flush=True)


def measure_latency(connect: _Connect, folder: Path, seed: int, orders: int) -> None:
    print("| Rush order | Seconds to its release | Weighted hours before | After | More | Moved | Of all |")
    print("|---" + "|---:" * 6 + "|")
    with connect() as gateway:
        shop = Shop(folder, f"large-{orders}-{seed}", seed, orders, 150)
        before = shop.load(gateway)
        for number in range(_RUSH_ORDERS):
            began = time.monotonic()
            gateway.plan(shop.name, shop.start, [shop.rush_order(before, number)])
            seconds, after = time.monotonic() - began, shop.checked(gateway.release(shop.name))
            assert f"RUSH{number}" in after.problem.order_by_id
            print(f"| {number + 1} | {seconds:.1f} | {_change(before, after)} |", flush=True)
            before = after


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="The folder that holds job_shops.py and referee.py.")
    parser.add_argument("--parts", nargs="+", choices=["steady", "latency"], default=["steady", "latency"])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3], help="Latency takes the first.")
    parser.add_argument("--orders", type=int, help="In place of 500 and 5,000.")
    parser.add_argument("--in-process", action="store_true")
    parser.add_argument("--moves", type=int, default=20_000, help="With --in-process: for each worker in each search.")
    parser.add_argument("--dump", type=Path, metavar="DIR")
    options = parser.parse_args()
    if options.dump and not options.in_process:
        parser.error("--dump needs --in-process")
    connect: _Connect = partial(in_process, options.moves, options.dump) if options.in_process else lotwise_up
    if "steady" in options.parts:
        measure_steadiness(connect, options.folder, options.seeds, options.orders or 500)
    if "latency" in options.parts:
        print()
        measure_latency(connect, options.folder, options.seeds[0], options.orders or 5000)


if __name__ == "__main__":
    main()
