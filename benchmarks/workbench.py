"""How quick the workbench is: `python -m benchmarks.workbench [analyses] [lists]`.

`analyses` times promise, what-if and advise in one process, and sets promised dates against the end of the queues.
`lists` times dispatch lists on real services while analyses run. `benchmarks.pages` times the board.
"""

import argparse
import json
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import partial
from pathlib import Path
from statistics import mean, median, quantiles
from typing import TypeVar

import lotwise
from lotwise_core.domain.kpis import HOUR
from lotwise_core.domain.schedule import order_ends
from lotwise_simulator.local import LocalSimulator
from lotwise_workbench.analysis import advice, promise, what_if
from lotwise_workbench.analysis.changes import Changes, MachineSpan
from lotwise_workbench.analysis.enquiries import Enquiry, with_enquiry
from lotwise_workbench.analysis.search import Searcher
from tests.servers import Server
from tests.stack import Gateway, Stack
from tests.unit.workbench.analysis.planned import last_in_line

_WEEKS = Path(__file__).parents[1] / "examples" / "weeks"
_QUANTITIES = (500, 5520)
_T = TypeVar("_T")


def timed(work: Callable[[], _T]) -> tuple[_T, float]:
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def analyses(weeks: int) -> None:
    print("week     promise: median s, most s; mean hours to the date: last in line, without moves, promised")
    for number in range(weeks, 0, -1):
        problem = lotwise.load(_WEEKS / f"week-{number:02}.json")
        schedule = lotwise.solve(problem, time_limit=2).schedule
        seconds, ends = [], []
        for product, quantity in ((p.id, q) for p in problem.products[:2] for q in _QUANTITIES):
            enquiry = Enquiry(product, Decimal(quantity))
            fresh = Searcher(LocalSimulator(), promise.ITERATIONS)
            answer, took = timed(partial(promise.promise, problem, schedule, enquiry, fresh))
            last = last_in_line(with_enquiry(problem, enquiry), schedule)
            seconds.append(took)
            ends.append((order_ends(problem, last)[answer.order], answer.end_without_moves, answer.end))
        hours = (f"{(mean(each) - problem.start) / HOUR:7.1f}" for each in zip(*ends, strict=True))
        print(f"{problem.name} {median(seconds):6.2f} {max(seconds):6.2f}", *hours, flush=True)
    evening = Changes(overtime=(MachineSpan("ASM2", problem.start + 10 * HOUR, problem.start + 14 * HOUR),))
    searcher = partial(Searcher, LocalSimulator())
    comparison, took = timed(lambda: what_if.what_if(problem, schedule, evening, searcher(what_if.ITERATIONS)))
    print(f"{problem.name} what-if {took:.1f} s: {comparison.verdict}, runs {comparison.runs_saved_hours}")
    found, took = timed(lambda: advice.advise(problem, schedule, searcher(advice.ITERATIONS)))
    print(f"{problem.name} advise {took:.1f} s: {len(found.remedies)} of {found.tried} help")


def lists() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with (
            Server("planner", folder) as planner,
            Server("simulator", folder) as simulator,
            Stack(folder, planner.ready(), simulator.ready(), kafka=False) as stack,
        ):
            gateway = stack.gateway("--clock-start", "2027-01-04T08:00+09:00", "--time-limit", 2)
            gateway.load("week-01", json.loads((_WEEKS / "week-01.json").read_text()))
            _lists_beside_analyses(gateway, "week-01")


def _lists_beside_analyses(gateway: Gateway, plant: str) -> None:
    def latency() -> float:
        time.sleep(0.01)
        return timed(lambda: gateway.get(f"/v1/plants/{plant}/dispatch-list"))[1] * 1000

    def ask(question: str, body: object) -> float:
        answer, took = timed(lambda: gateway.call("POST", f"/v1/plants/{plant}/{question}", body))
        assert answer.status == 200, answer
        return took

    promising = median(ask("promise", {"product": "SP-0001", "quantity": 5520}) for _ in range(3))
    print(f"{plant} promise over HTTP {promising:.2f} s")
    overtime = ask("capacity", {"breaks": [{"cost_per_hour": 0.5}]})
    print(f"{plant} over HTTP: advise {ask('advise', {}):.1f} s, the Overtime page's choice {overtime:.1f} s")
    idle, busy = [latency() for _ in range(200)], []
    with ThreadPoolExecutor(2) as pool:
        calls = [pool.submit(ask, "advise", {}) for _ in range(2)]
        while not any(call.done() for call in calls):
            busy.append(latency())
    print(f"{plant} two advise calls at once {max(call.result() for call in calls):.1f} s")
    print(
        "dispatch list p99, ms: idle {:.0f}, beside them {:.0f}".format(
            *(quantiles(s, n=100)[98] for s in (idle, busy))
        )
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["analyses", "lists"])
    parser.add_argument("--weeks", type=int, default=6, choices=range(1, 7), help="how many of the example weeks")
    arguments = parser.parse_args()
    if "analyses" in arguments.parts:
        analyses(arguments.weeks)
    if "lists" in arguments.parts:
        lists()


if __name__ == "__main__":
    main()
