"""What stability costs: replay weeks with rush orders, cancellations, a breakdown and floor reports.

    python -m benchmarks.replanning [--weeks 1 2 3] [--moves 200000]

The floor carries out each release exactly, and reports every few hours. Every policy begins from the same first
schedule and gets the same number of search moves for each replan, so the figures repeat on any machine.
"""

import argparse
import json
import random
import tempfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from lotwise._up.example_week import erp_events
from lotwise_core.domain.instants import format_instant
from lotwise_core.domain.kpis import HOUR
from lotwise_core.domain.model import Order
from lotwise_core.domain.schedule import order_ends
from lotwise_core.formats.problem_file import read_problem
from lotwise_gateway.domain.versions import Policy, Version
from lotwise_rpc.serving.logs import configure_logging
from tests.erp import PLANT, event
from tests.integration.gateway.rig import Rig

WEEKS = Path(__file__).parents[1] / "examples" / "weeks"
STEPS, STEP_HOURS = 20, 6
RUSH_ORDERS, CANCELLATIONS, BREAKDOWN_STEPS = 8, 5, 2
FREE = {"frozen_seconds": 0, "move_penalty_hours": 0}


@dataclass(frozen=True)
class Outcome:
    moved: int
    weighted_tardiness_hours: float


def surprises(week: dict[str, Any], seed: int) -> dict[int, list[dict[str, Any]]]:
    """Events by the step at which they come. They do not depend on any schedule."""
    chance, problem = random.Random(seed), read_problem(week)
    events: dict[int, list[dict[str, Any]]] = {step: [] for step in range(1, STEPS + 1)}

    def at(step: int, hours: int = 0) -> str:
        return format_instant(problem.start + (step * STEP_HOURS + hours) * HOUR, problem.zone)

    for number, step in enumerate(chance.sample(range(1, STEPS - 3), RUSH_ORDERS)):
        order = chance.choice(week["orders"]) | {"id": f"RUSH{number}", "priority": "OEM", "due": at(step, 30)}
        events[step].append(event("order.upserted", order=order))
    for order in chance.sample(week["orders"], CANCELLATIONS):
        events[chance.randint(1, STEPS // 2)].append(event("order.cancelled", 2, order_id=order["id"]))
    down, machine = chance.randint(2, STEPS // 2), chance.choice(week["stages"][1]["machines"])["id"]
    up = down + BREAKDOWN_STEPS
    events[down].append(event("machine.down", machine=machine, at=at(down), expected_up=at(up)))
    events[up].append(event("machine.up", 2, machine=machine, at=at(up)))
    return events


def floor_reports(release: Version, now: int, step: int) -> Iterator[dict[str, Any]]:
    problem = release.content.problem
    for operation in release.content.schedule.operations:
        where = {"order_id": operation.order, "stage": operation.stage, "machine": operation.machine}
        order = problem.order_by_id[operation.order]
        if operation.end <= now:
            yield event("operation.finished", step, at=format_instant(operation.end, problem.zone), **where)
        elif operation.start <= now and not (order.running and order.running.stage == operation.stage):
            yield event("operation.started", step, at=format_instant(operation.start, problem.zone), **where)


def replay(week: dict[str, Any], seed: int, policy: dict[str, float], *, from_scratch: bool, moves: int) -> Outcome:
    problem = read_problem(week)
    orders: dict[str, Order] = {}
    ends: dict[str, int] = {}
    moved = 0
    with tempfile.TemporaryDirectory() as folder, closing(Rig(f"sqlite:///{folder}/replay.db")) as rig:
        rig.now, rig.simulator.moves = problem.start, moves
        rig.controls.set_policy(PLANT, policy)
        release = rig.replan(*(each for _, each in erp_events(week, PLANT)))
        if from_scratch:
            improve = rig.simulator.improve
            rig.simulator.improve = lambda problem, *rest: improve(replace(problem, baseline=None), *rest)
        for step, events in surprises(week, seed).items():
            orders |= release.content.problem.order_by_id
            ends |= order_ends(release.content.problem, release.content.schedule)
            rig.now = problem.start + step * STEP_HOURS * HOUR
            release = rig.replan(*floor_reports(release, rig.now, step), *events)
            moved += release.summary.moved
    orders |= release.content.problem.order_by_id
    ends |= order_ends(release.content.problem, release.content.schedule)
    cancelled = {each["data"].get("order_id") for events in surprises(week, seed).values() for each in events}
    late = [problem.weight(o) * max(0, ends[o.id] - o.due) for o in orders.values() if o.id not in cancelled and o.due]
    return Outcome(moved, sum(late) / HOUR)


def main() -> None:
    parser = argparse.ArgumentParser(description="Replay weeks under three replanning policies.")
    parser.add_argument("--weeks", type=int, nargs="+", default=[1, 2, 3, 4, 5, 6])
    parser.add_argument("--moves", type=int, default=200_000, help="For each replan.")
    parser.add_argument("--penalty", type=float, nargs="+", default=[Policy().move_penalty_hours])
    options = parser.parse_args()
    configure_logging("benchmark", "warning")
    weeks = {number: json.loads((WEEKS / f"week-{number:02}.json").read_bytes()) for number in options.weeks}
    policies: dict[str, tuple[dict[str, Any], bool]] = {
        "from scratch": (FREE, True),
        "from the last release, nothing held": (FREE, False),
        **{f"frozen zone, {hours} h a move": ({"move_penalty_hours": hours}, False) for hours in options.penalty},
    }
    print("| Policy | Operations moved | Ratio | Weighted tardiness (h) | Ratio | By week (moved / hours) |")
    print("|---|---|---|---|---|---|")
    scratch = None
    for name, (policy, anew) in policies.items():
        each = [replay(week, seed, policy, from_scratch=anew, moves=options.moves) for seed, week in weeks.items()]
        moved, hours = sum(one.moved for one in each), sum(one.weighted_tardiness_hours for one in each)
        scratch = scratch or Outcome(moved, hours)
        by_week = ", ".join(f"{one.moved} / {one.weighted_tardiness_hours:.0f}" for one in each)
        ratios = moved / scratch.moved, hours / scratch.weighted_tardiness_hours
        print(f"| {name} | {moved:,} | {ratios[0]:.3f} | {hours:,.0f} | {ratios[1]:.3f} | {by_week} |", flush=True)


if __name__ == "__main__":
    main()
