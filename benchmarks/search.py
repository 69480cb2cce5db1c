"""Schedule quality at a time limit, against references, published records and other solvers.

    python -m benchmarks.search weeks clock wider --peers
    python -m benchmarks.search fjsp real_pcb_hfs --data FOLDER
    python -m benchmarks.search shops shops_large jsp_twt_large --peers --data FOLDER

Every schedule is checked, and with --data also judged by the referee.py that lies beside that folder.
The reference of a shop is what first_fit.py, which lies there too, makes of it in the same run.
Each result is printed and saved to --out as it comes. Each suite ends with a plot of quality over time.
"""

import argparse
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Event

from benchmarks import search_report
from benchmarks.outside import first_fit, referee_faults
from benchmarks.peers import bridge
from benchmarks.search_report import Outcome
from benchmarks.suites import PUBLIC_SETS, SHOPS, Instance, public_set, shop, week, weeks
from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.kpis import HOUR, measure
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Schedule
from lotwise_core.solving.pipeline import Progress, Settings, run
from lotwise_core.solving.ports import Improvement, Method, SearchOptions
from lotwise_core.solving.rules import DispatchRules
from lotwise_planner.local import LocalPlanner
from lotwise_simulator.compilation import ensure_compiled
from lotwise_simulator.local import LocalSimulator


@dataclass(frozen=True)
class Suite:
    """With no `instances` or `shops` it is a public set. The `peers` are read at these multiples of the time limit."""

    seconds: float
    instances: Callable[[], list[Instance]] | None = None
    peers: tuple[str, ...] = tuple(bridge.PEERS)
    peer_factors: tuple[float, ...] = (1,)
    shops: tuple[str, ...] = ()


def against_dispatch(*names: str) -> list[Instance]:
    """Example weeks whose reference is method `dispatch`."""
    instances = []
    for instance in map(week, names):
        schedule = LocalSimulator().dispatch(problem := instance.problem(), Method.DISPATCH, None, DispatchRules())
        instances.append(replace(instance, reference=instance.value(measure(problem, schedule))))
    return instances


JOB_SHOP = Suite(10, peers=("PyJobShop",), peer_factors=(1, 10))
SUITES = {
    "weeks": Suite(10, lambda: weeks("week", "annealing_120s")),
    "clock": Suite(2, lambda: weeks("clock", "annealing_120s"), peer_factors=(1, 50)),
    "large": Suite(30, lambda: weeks("large", "paper_rules")),
    # The others are week-01 with more rules, so it stands beside them.
    "wider": Suite(10, lambda: against_dispatch("week-01", "crew-01", "overlap-01", "everything-01")),
    "wider_large": Suite(60, lambda: against_dispatch("everything-ten-weeks")),
    "shops": Suite(10, peers=(), shops=("easy-as-orders", "busy-as-orders", "overloaded-as-orders")),
    "shops_large": Suite(30, peers=(), shops=("large-as-orders",)),
    "hfs_tt_mainieri": Suite(2),
    "single_wt_sds_cicirello": Suite(10),
    "single_wt_orlib": Suite(2),
    "hfs_cmax_ff2020": Suite(10),
    "hfs_cmax_nrr2023": Suite(10),
    "upm_sdst_vallada": Suite(10),
    "real_pcb_hfs": Suite(30),
    "real_wafer_cjs": Suite(30),
    "fjsp": JOB_SHOP,
    "jsp_twt": JOB_SHOP,
    "jsp_twt_large": Suite(30, peers=("PyJobShop",)),
    "jsp_operators": JOB_SHOP,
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


class StartKeepingSimulator(LocalSimulator):
    """Keeps the schedule that the search starts from, so that the peers can have the very same."""

    start: Schedule | None = None

    def improve(
        self, problem: Problem, start: Schedule | None, options: SearchOptions, stop: Event
    ) -> Iterator[Improvement]:
        for improvement in super().improve(problem, start, options, stop):
            self.start = self.start or improvement.schedule
            yield improvement


class Trial:
    """One instance: Lotwise first, and then any peers."""

    def __init__(self, instance: Instance, referee: Path | None) -> None:
        self.instance, self.problem = instance, instance.problem()
        self._referee, self._simulator = referee, StartKeepingSimulator()

    def by_lotwise(self, seconds: float, seed: int) -> Outcome:
        watch, settings = Watch(self.instance), Settings(time_limit=seconds, seed=seed)
        result = run(self.problem, settings, LocalPlanner(), self._simulator, stop=watch.stop, on_progress=watch)
        trace = [*watch.trace, (result.seconds, self.instance.value(result.kpis))]
        return self._outcome("Lotwise", seconds, result.schedule, result.optimal, trace)

    def against_first_fit(self, script: Path) -> None:
        schedule = first_fit(script, self.instance.document(), self.problem)
        value = self._outcome("First fit", 0, schedule, False, []).value
        self.instance = replace(self.instance, reference=value, reference_name="First fit")

    def by_peer(self, python: Path, peer: str, limits: list[float]) -> Iterator[Outcome]:
        instance, start = self.instance, self._simulator.start
        assert start is not None
        answer = bridge.solve(python, peer, self.problem, start, instance.goal, limits, os.cpu_count() or 1)
        first = instance.value(measure(self.problem, start))
        for limit, schedule in answer.schedules.items():
            value = instance.value(measure(self.problem, schedule))
            trace = [(at, max(value, found / instance.unit)) for at, found in answer.trace if at <= limit]
            is_proven = answer.proven_at is not None and answer.proven_at <= limit
            best = schedule if value <= first else start
            yield self._outcome(peer, limit, best, is_proven, [(0.0, first), *trace, (limit, value)])

    def _outcome(
        self, solver: str, seconds: float, schedule: Schedule, is_proven: bool, trace: list[tuple[float, float]]
    ) -> Outcome:
        faults = find_faults(self.problem, schedule)
        if self._referee and not faults:
            faults = referee_faults(self._referee, self.instance.document(), self.problem, schedule)
        if faults:
            raise SystemExit(f"{self.instance.name}: the schedule of {solver} breaks rules: {'; '.join(faults[:5])}")
        kpis = measure(self.problem, schedule)
        value, makespan = self.instance.value(kpis), round(kpis.makespan_hours * HOUR)
        return Outcome(self.instance, solver, seconds, value, is_proven, trace, makespan)


def spread(instances: list[Instance], count: int | None) -> list[Instance]:
    """`count` of them at even steps through the suite's list, or all."""
    if count is None or count >= len(instances):
        return instances
    return [instances[(2 * number + 1) * len(instances) // (2 * count)] for number in range(count)]


def instances_of(name: str, data: Path) -> list[Instance]:
    """A shop that is too large to be an example lies beside the folder of public sets."""
    suite = SUITES[name]
    if suite.shops:
        paths = (SHOPS / f"{each}.json" for each in suite.shops)
        return [shop(path if path.exists() else data.resolve().parent / "shops" / path.name) for path in paths]
    return suite.instances() if suite.instances else public_set(data / name)


def run_suite(name: str, options: argparse.Namespace, python: Path | None, referee: Path | None) -> None:
    suite = SUITES[name]
    seconds = options.seconds or suite.seconds
    instances = instances_of(name, options.data)
    instances = spread([each for each in instances if each.name.startswith(tuple(options.only))], options.sample)
    title, outcomes = f"{name}-{seconds:g}s" + (f"-seed-{options.seed}" if options.seed else ""), list[Outcome]()

    def keep(outcome: Outcome) -> None:
        outcomes.append(outcome)
        search_report.write(title, outcomes, options.out)
        print(outcome, flush=True)

    for instance in instances:
        trial = Trial(instance, referee)
        if suite.shops:
            trial.against_first_fit(options.data.resolve().parent / "first_fit.py")
        keep(trial.by_lotwise(seconds, options.seed))
        if python and instance in spread(instances, options.peer_sample):
            limits = [seconds * factor for factor in options.peer_factors or suite.peer_factors]
            for peer in (peer for peer in suite.peers if bridge.can_state(peer, trial.problem)):
                for outcome in trial.by_peer(python, peer, limits):
                    keep(outcome)
    if outcomes:
        search_report.plot(title, outcomes, options.out)
        print(f"\n{search_report.write(title, outcomes, options.out)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="+", choices=SUITES)
    parser.add_argument("--data", type=Path, help="The folder that holds the public sets, one sub-folder each.")
    parser.add_argument("--seconds", type=float, help="The time limit, in place of each suite's own.")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", default=[""], help="Run only the instances whose names begin so.")
    parser.add_argument("--sample", type=int, help="Run only this many instances of each suite.")
    parser.add_argument("--peers", action="store_true", help="Also run CP-SAT and PyJobShop where they can.")
    parser.add_argument("--peer-sample", type=int, help="Give the peers only this many instances of each suite.")
    parser.add_argument("--peer-factors", nargs="+", type=float, help="The peers' limits, as multiples of Lotwise's.")
    parser.add_argument("--peer-environment", type=Path, default=Path(".venv-peers"))
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"))
    options = parser.parse_args()
    if options.data is None and (outside := [n for n in options.suites if n in PUBLIC_SETS or SUITES[n].shops]):
        parser.error(f"{', '.join(outside)} needs --data")
    referee = options.data.resolve().parent / "referee.py" if options.data else None
    if referee is None or not referee.exists():
        print("There is no referee.py beside --data, so only Lotwise's own checker judges the schedules.")
        referee = None
    python = bridge.prepare(options.peer_environment) if options.peers else None
    ensure_compiled()
    for name in options.suites:
        run_suite(name, options, python, referee)


if __name__ == "__main__":
    main()
