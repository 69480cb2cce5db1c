"""Replay a real machine shop's work reports through a gateway under the rehearsal clock.

    python -m benchmarks.shop_log FOLDER/production.csv

The log has no routes, standards, calendars or due dates, and its reports do not say that a step is finished.
`shop_log_plant` states what is assumed. Every release is checked, and every report must be applied or listed.
"""

import argparse
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import closing
from datetime import datetime, timedelta
from itertools import groupby
from math import log
from pathlib import Path
from re import sub
from statistics import median

from benchmarks.shop_log_plant import LEARNS_UNTIL, PLANT, events_of, plant_of, read_log
from benchmarks.suites import Document
from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.model import Problem
from lotwise_core.domain.routes import speeds_of
from lotwise_core.formats.problem_file import read_problem
from lotwise_core.formats.schedule_file import read_schedule
from lotwise_gateway.domain.facts.bom import Bom, check_bom
from lotwise_gateway.domain.history.actuals import Run
from lotwise_gateway.domain.history.learning import Work, learn
from lotwise_gateway.store import actuals
from lotwise_gateway.store.database import Database
from tests.servers import Server
from tests.stack import Gateway, Stack

_ROUTE = f"/v1/plants/{PLANT}"


class Replay:
    def __init__(self, gateway: Gateway) -> None:
        self.gateway, self.releases = gateway, 0
        self.ignored: dict[int, str] = {}
        self._latest: dict[tuple[str, str], list[Document]] = defaultdict(list)

    def send(self, now: datetime, events: list[Document]) -> None:
        assert self.gateway.call("PUT", "/v1/clock", {"now": f"{now:%Y-%m-%dT%H:%M}Z"}).status == 200
        assert set(self.gateway.send(events)) == {"applied"}
        if (release := self.gateway.settled(PLANT)) is None:
            return
        self.releases += 1
        document = self.gateway.get(f"{_ROUTE}/problem?version={release['version']}")
        problem = read_problem(document)
        if faults := find_faults(problem, read_schedule(release, problem)):
            raise SystemExit(f"{now}: the release breaks rules: {faults[:5]}")
        status = self.gateway.get(_ROUTE)
        assert len(status["ignored_reports"]) < 1000, "the list is cut short"
        self.ignored |= {each["version"]: each["reason"] for each in status["ignored_reports"]}
        for data in (event["data"] for event in events if "step" in event["data"]):
            self._latest[data["order_id"], data["step"]].append(data)
        self._require_applied(document)

    def _require_applied(self, problem: Document) -> None:
        """Unfinished work has the last count that is not listed as ignored, or more if it has been started again."""
        for order in problem["orders"]:
            for step in (each for each in order.get("progress", ()) if each["state"] != "finished"):
                used = [d for d in self._latest[order["id"], step["step"]] if d["version"] not in self.ignored]
                if not (counts := [data for data in used if "done_quantity" in data]):
                    continue
                more = step.get("done_quantity", 0) - counts[-1]["done_quantity"]
                if more < 0 or (more and counts[-1] is used[-1]):
                    raise SystemExit(f"{counts[-1]} is neither listed nor in the plan, which has {step}")


def print_errors(runs: list[Run], boms: dict[str, Bom], layout: Problem) -> None:
    until = LEARNS_UNTIL.timestamp()
    timed = [run for run in runs if run.seconds and run.pieces]
    before, after = [run for run in timed if (run.ended or 0) < until], [run for run in timed if run.began >= until]
    learned = learn(before, boms, layout)

    def standard(run: Run) -> float:
        (step,) = (step for step in boms[run.product].route or () if step.name == run.step)
        return max(speed.duration(run.pieces) for speed in speeds_of(layout, step).values())

    def mean(run: Run) -> float:
        """The mean time of a piece in the same work, or else at the step."""
        alike = [each for each in before if each.step == run.step]
        alike = [each for each in alike if (each.product, each.machine) == (run.product, run.machine)] or alike
        rates = [(each.seconds or 0) / float(each.pieces) for each in alike]
        return sum(rates) / len(rates) * float(run.pieces) if rates else standard(run)

    ways = {
        "The standard": standard,
        "A plain mean": mean,
        "Learned": lambda run: standard(run) * learned.factor(Work(run.product, run.step, run.machine)),
    }
    print(f"\n{len(before)} runs to learn from, {len(after)} to forecast; noise {learned.noise:.2f}\n")
    print("| Forecast | Median error | Mean error in hours | Mean of the log error |\n|---|---:|---:|---:|")
    for name, forecast in ways.items():
        pairs = [(forecast(run), run.seconds or 1) for run in after]
        share = median(abs(told / took - 1) for told, took in pairs)
        hours = sum(abs(told - took) for told, took in pairs) / len(pairs) / 3600
        print(f"| {name} | {share:.0%} | {hours:.1f} | {sum(abs(log(a / b)) for a, b in pairs) / len(pairs):.2f} |")


def print_ignored(events: Iterable[Document], ignored: dict[int, str]) -> None:
    reports = [event for event in events if event["type"].startswith("lotwise.operation.")]
    reasons = Counter(sub(r"(?<=step ).*(?= had)|(?<=step ).*(?= is)", "…", reason) for reason in ignored.values())
    print(f"\n| Ignored because | Events | Share of {len(reports):,} |\n|---|---:|---:|")
    for reason, count in [*reasons.most_common(), ("All", len(ignored))]:
        print(f"| {reason} | {count} | {count / len(reports):.1%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("log", type=Path)
    rows = read_log(parser.parse_args().log)
    plant = plant_of(rows)
    timed = events_of(rows, plant)
    with (
        tempfile.TemporaryDirectory() as name,
        Server("planner", Path(name)) as planner,
        Server("simulator", Path(name)) as simulator,
        Stack(Path(name), planner.ready(), simulator.ready(), kafka=False) as stack,
    ):
        replay = Replay(
            stack.gateway("--rehearsal", "--clock-start", f"{timed[0][0]:%Y-%m-%dT%H:%M}Z", "--time-limit", 0.2)
        )
        for day, some in groupby(timed, key=lambda each: each[0].replace(hour=0, minute=0)):
            replay.send(day + timedelta(days=1), [event for _, event in some])
        with closing(Database(stack.database)) as database, database.reading() as connection:
            runs = actuals.runs_since(connection, PLANT, 0)
    print(f"{len(rows):,} reports as {len(timed):,} events; {replay.releases} releases, all valid")
    print_ignored((event for _, event in timed), replay.ignored)
    layout = read_problem(plant | {"start": "2000-01-01", "orders": []})
    print_errors(runs, {product["id"]: check_bom(product) for product in plant["products"]}, layout)


if __name__ == "__main__":
    main()
