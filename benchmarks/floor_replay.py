"""The outside floor.py against a gateway in this process, whose search counts moves and not seconds.

    python -m benchmarks.floor_replay FOLDER [--weeks 1 2] [--seeds 3 4] [--policy JSON]... [--parameters JSON]

It is several times quicker than floor.py's own run, and repeats on any machine, so it serves to compare policies
and settings of the search.
"""

import argparse
import json
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path
from types import ModuleType
from typing import Any

from benchmarks.outside import script
from benchmarks.suites import Document, week
from lotwise_core.formats.schedule_file import write_kpis, write_operations
from lotwise_rpc.serving.logs import configure_logging
from lotwise_simulator.search.parameters import Parameters
from tests.integration.gateway.rig import Rig

# Under half of what each of two workers gets through on a week, at a time limit of 1 s.
MOVES = 100_000
_PLANT, _REPORT_EVERY = "P1", 2 * 3600


def floor_script(folder: Path) -> ModuleType:
    """floor.py, which imports its neighbours."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    return script(folder / "floor.py")


class _Services:
    """What floor.py asks of `lotwise up`."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig

    def set_clock(self, instant: float) -> None:
        self._rig.now = int(instant)

    def send(self, events: list[Document]) -> None:
        self._rig.send(*events)

    def until(self, _is_settled: Callable[[], bool]) -> None:
        if _PLANT in self._rig.due():
            self._rig.run(_PLANT)

    def get(self, _route: str) -> Document:
        release = self._rig.queries.version(_PLANT, self._rig.queries.summaries(_PLANT)[0].number)
        operations = write_operations(release.content.problem, release.content.schedule)
        return {"operations": operations, "kpis": write_kpis(release.summary.kpis)}


def replay(
    outside: ModuleType,
    floor: Any,
    policy: Document,
    moves: int = MOVES,
    history: Sequence[list[Document]] = (),
    workers: int = 2,
    parameters: Parameters | None = None,
) -> Document:
    """Run one of `outside`'s floors to its end, and give its figures. `history` has the events of earlier weeks."""
    settings = {"workers": workers, "kafka": "", "replan_seconds": 21 * 86400}
    with tempfile.TemporaryDirectory() as folder, closing(Rig(f"sqlite:///{folder}/db", parameters, **settings)) as rig:
        rig.now, rig.simulator.moves = int(floor.problem.origin), moves
        layout = ("time_zone", "calendars", "stages", "priority_weights")
        floor.report("plant.upserted", **{name: floor.week[name] for name in layout if name in floor.week})
        for product in floor.week["products"]:
            floor.report("bom.upserted", product=product)
        for events in history:
            rig.send(*floor.reports, *events)
            rig.run(_PLANT)
        for order in floor.week["orders"]:
            floor.report("order.upserted", order=order)
        rig.controls.set_policy(_PLANT, policy)
        return dict(floor.run(outside.Gateway(_Services(rig), _REPORT_EVERY)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="The folder that holds floor.py.")
    parser.add_argument("--weeks", type=int, nargs="+", default=[1, 2, 3, 4])
    parser.add_argument("--seeds", type=int, nargs="+", default=[3])
    parser.add_argument("--noise", type=float, default=0.15)
    parser.add_argument("--moves", type=int, default=MOVES, help="For each worker in each replan.")
    parser.add_argument("--policy", type=json.loads, action="append", help="May be given several times.")
    parser.add_argument("--parameters", type=json.loads, default={}, help="Switches and numbers of `Parameters`.")
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    configure_logging("benchmark", "warning")
    outside, parameters = floor_script(options.folder), Parameters(**options.parameters)
    for policy in options.policy or [{}]:
        total: Counter[str] = Counter()
        for number, seed in ((number, seed) for number in options.weeks for seed in options.seeds):
            floor = outside.Floor(week(f"week-{number:02}").document(), seed, options.noise)
            began = time.process_time()
            figures = replay(outside, floor, policy, options.moves, workers=options.workers, parameters=parameters)
            figures["cpu_seconds"] = round(time.process_time() - began, 1)
            total.update(figures)
            print(f"week-{number:02}, seed {seed}: {json.dumps(figures)}", flush=True)
        print(f"{json.dumps(policy)}: {json.dumps({name: round(sum_) for name, sum_ in total.items()})}", flush=True)


if __name__ == "__main__":
    main()
