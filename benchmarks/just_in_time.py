"""How much a small change upsets a plan that is just in time: `python -m benchmarks.just_in_time FOLDER [SHOP ...]`.

FOLDER has shops/. Each shop gets a due buffer of one day, and comes as an ERP's events to a real `lotwise up` with its
default policy. The floor keeps to the first release until five operations have ended, and then one change comes.
"""

import argparse
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import fmean

from benchmarks.gateways import Release, lotwise_up
from benchmarks.steadiness import reports
from benchmarks.suites import Document
from lotwise._up.example_week import erp_events
from lotwise_core.domain.checker import require_valid
from lotwise_core.domain.instants import format_instant
from lotwise_core.domain.kpis import HOUR, measure
from lotwise_core.domain.model import Demand
from lotwise_core.domain.schedule import Operation
from lotwise_core.formats.problem_file import read_problem
from lotwise_core.limits import DAY
from tests.erp import event

_ENDED = 5


def _last_ended(release: Release) -> Operation:
    return sorted(release.schedule.operations, key=lambda op: op.end)[_ENDED - 1]


def _lines(release: Release) -> list[Demand]:
    """By due date, from a third of the way through the order book."""
    lines = sorted(release.problem.demands or (), key=lambda line: line.due or 0)
    return lines[len(lines) // 3 :]


def _scrap(plant: str, release: Release) -> Iterator[Document]:
    op = _last_ended(release)
    where = {"order_id": op.order, "stage": op.stage, "step": op.step, "lot": op.lot, "machine": op.machine}
    pieces = {"done_quantity": release.problem.task_by_id[op.id].quantity - 1, "scrap_quantity": 1}
    yield event("operation.finished", 3, plant, at=format_instant(op.end, release.problem.zone), **where, **pieces)


def _postpone(plant: str, release: Release) -> Iterator[Document]:
    line = _lines(release)[0]
    same = {name: getattr(line, name) for name in ("id", "product", "quantity", "priority")}
    due = format_instant((line.due or 0) + 21 * DAY, release.problem.zone)
    yield event("demand.upserted", 2, plant, demand=same | {"due": due})


def _cancel(plant: str, release: Release) -> Iterator[Document]:
    return (event("demand.closed", 2, plant, demand_id=line.id, cancelled=True) for line in _lines(release)[:3])


CHANGES: dict[str, Callable[[str, Release], Iterator[Document]]] = {
    "One piece is scrapped": _scrap,
    "A line is postponed by three weeks": _postpone,
    "Three lines are cancelled": _cancel,
}


def _figures(before: Release, after: Release) -> list[str]:
    starts = {op.id: op.start for op in before.schedule.operations}
    shifts = [op.start - starts[op.id] for op in after.schedule.operations if op.id in starts]
    late = measure(after.problem, after.schedule).weighted_tardiness_hours
    counts = len(shifts), after.moved, sum(abs(shift) > HOUR for shift in shifts)
    return [*(f"{count:,}" for count in counts), f"{fmean(shifts) / HOUR:+.1f}", f"{late:,.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("shops", nargs="*", default=["easy", "busy", "overloaded"])
    options = parser.parse_args()
    print("| Change | Shop | Operations | Moved | Retimed by over an hour | Mean start (h) | Weighted hours late |")
    print("|---|---" + "|---:" * 5 + "|")
    for change, events in CHANGES.items():
        with lotwise_up() as gateway:
            for shop in options.shops:
                document = json.loads((options.folder / "shops" / f"{shop}.json").read_bytes())
                loading = [each for _, each in erp_events(document | {"due_buffer_seconds": DAY}, shop)]
                gateway.plan(shop, read_problem(document).start, loading)
                now = _last_ended(before := gateway.release(shop)).end
                gateway.plan(shop, now, [*reports(shop, before, now), *events(shop, before)])
                after = gateway.release(shop)
                require_valid(after.problem, after.schedule)
                print("|", " | ".join([change, shop, *_figures(before, after)]), "|", flush=True)


if __name__ == "__main__":
    main()
