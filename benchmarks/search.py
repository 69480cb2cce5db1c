"""Schedule quality at a time limit, against references, published records and other solvers.

    python -m benchmarks.search weeks clock --peers
    python -m benchmarks.search hfs_cmax_ff2020 --data FOLDER

Every schedule is checked. Each suite writes a table and a quality-over-time plot to --out.
"""

import argparse
import os
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event

from benchmarks import search_report
from benchmarks.peers import bridge
from benchmarks.search_report import Outcome
from benchmarks.suites import PUBLIC_SETS, Instance, public_set, weeks
from lotwise_core.domain.checker import require_valid
from lotwise_core.domain.kpis import measure
from lotwise_core.domain.model import Problem
from lotwise_core.solving.pipeline import Progress, Settings, run
from lotwise_core.solving.ports import Method
from lotwise_core.solving.rules import DispatchRules
from lotwise_planner.local import LocalPlanner
from lotwise_simulator.compilation import ensure_compiled
from lotwise_simulator.local import LocalSimulator


@dataclass(frozen=True)
class Suite:
    seconds: float
    weeks: tuple[str, str] | None = None  # a prefix of example weeks and a column of references; else a public set
    peer_seconds: float | None = None


SUITES = {
    "weeks": Suite(10, ("week", "annealing_120s")),
    "clock": Suite(2, ("clock", "annealing_120s"), peer_seconds=100),
    "large": Suite(30, ("large", "paper_rules")),
    "hfs_tt_mainieri": Suite(2),
    "single_wt_sds_cicirello": Suite(10),
    "single_wt_orlib": Suite(2),
    "hfs_cmax_ff2020": Suite(10),
    "hfs_cmax_nrr2023": Suite(10),
    "upm_sdst_vallada": Suite(10),
}


@dataclass
class Watch:
    """Notes the search's progress, and ends it at a published optimum, which no more time could better."""

    instance: Instance
    stop: Event = field(default_factory=Event)
    trace: list[tuple[float, float]] = field(default_factory=list)

    def __call__(self, progress: Progress) -> None:
        if progress.kpis:
            self.trace.append((progress.seconds, self.instance.value(progress.kpis)))
            if self.instance.is_optimal and self.trace[-1][1] <= self.instance.reference:
                self.stop.set()


def by_lotwise(instance: Instance, problem: Problem, seconds: float, seed: int) -> Outcome:
    watch, settings = Watch(instance), Settings(time_limit=seconds, seed=seed)
    result = run(problem, settings, LocalPlanner(), LocalSimulator(), stop=watch.stop, on_progress=watch)
    value = instance.value(result.kpis)
    return Outcome(instance, "Lotwise", seconds, value, result.optimal, [*watch.trace, (result.seconds, value)])


def by_peer(python: Path, peer: str, instance: Instance, problem: Problem, seconds: float) -> Outcome:
    """A peer starts from the paper's rules, and keeps that schedule if it finds none better."""
    start = LocalSimulator().dispatch(problem, Method.DISPATCH, None, DispatchRules())
    answer = bridge.solve(python, peer, problem, start, instance.goal, seconds, os.cpu_count() or 1)
    value = first = instance.value(measure(problem, start))
    if answer.schedule:
        require_valid(problem, answer.schedule)
        value = min(first, instance.value(measure(problem, answer.schedule)))
    trace = [(0.0, first), *((at, min(first, found / instance.unit)) for at, found in answer.trace), (seconds, value)]
    return Outcome(instance, peer, seconds, value, answer.is_proven, trace)


def spread(instances: list[Instance], count: int | None) -> list[Instance]:
    """`count` of them at even steps through the suite's list, or all."""
    if count is None or count >= len(instances):
        return instances
    return [instances[(2 * number + 1) * len(instances) // (2 * count)] for number in range(count)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="+", choices=SUITES)
    parser.add_argument("--data", type=Path, help="The folder that holds the public sets, one sub-folder each.")
    parser.add_argument("--seconds", type=float, help="The time limit, in place of each suite's own.")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--sample", type=int, help="Run only this many instances of each suite.")
    parser.add_argument("--peers", action="store_true", help="Also run CP-SAT and PyJobShop where they can.")
    parser.add_argument("--peer-sample", type=int, help="Give the peers only this many instances of each suite.")
    parser.add_argument("--peer-environment", type=Path, default=Path(".venv-peers"))
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"))
    options = parser.parse_args()
    if options.data is None and (public := set(options.suites) & set(PUBLIC_SETS)):
        parser.error(f"{', '.join(sorted(public))} needs --data")
    python = bridge.prepare(options.peer_environment) if options.peers else None
    ensure_compiled()
    for name in options.suites:
        suite = SUITES[name]
        seconds = options.seconds or suite.seconds
        instances = spread(weeks(*suite.weeks) if suite.weeks else public_set(options.data / name), options.sample)
        outcomes = []
        for instance in instances:
            problem = instance.problem()
            outcomes.append(by_lotwise(instance, problem, seconds, options.seed))
            if python and instance in spread(instances, options.peer_sample):
                peers = [peer for peer in bridge.PEERS if bridge.can_state(peer, problem)]
                limit = options.seconds or suite.peer_seconds or seconds
                outcomes += [by_peer(python, peer, instance, problem, limit) for peer in peers]
        print(search_report.write(f"{name}-{seconds:g}s", outcomes, options.out), flush=True)


if __name__ == "__main__":
    main()
