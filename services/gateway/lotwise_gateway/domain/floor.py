"""What the floor's reports add up to: outages, each machine's setup, and how far each order has come."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from math import ceil

from lotwise_core import limits
from lotwise_core.domain.calendars import working_times
from lotwise_core.domain.model import Machine, Order, Placement, Problem, Running, Span
from lotwise_gateway.domain.events import MachineDown, MachineUp, ProgressReport, Report
from lotwise_gateway.domain.facts import Facts, Kind

# An operation that should have ended, and is not reported finished, is taken to need this much more.
OVERDUE_SECONDS = 60
_LONGEST_SILENCE = 90 * limits.DAY


@dataclass(frozen=True, slots=True)
class Outage:
    """`ongoing` until the machine is reported up; the span's end is then an estimate."""

    span: Span
    reason: str
    ongoing: bool


@dataclass(frozen=True, slots=True)
class _UnderWay:
    report: Report
    done: Decimal


class Floor:
    """Reports are read against the plant's layout. One that names a machine which its stage lacks is left out."""

    def __init__(self, facts: Facts, layout: Problem, now: int, repair_seconds: int) -> None:
        self._layout, self._now = layout, now
        self.notes: list[str] = []
        self.outages = self._outages(facts, repair_seconds)
        self._finished: dict[str, set[str]] = defaultdict(set)
        self._under_way: dict[str, dict[str, _UnderWay]] = defaultdict(dict)
        self.last_on: dict[str, Report] = {}
        self._read_reports(facts)

    @property
    def has_reported(self) -> bool:
        return bool(self.last_on)

    def has_begun(self, order: Order) -> bool:
        return bool(self._finished[order.id] or self._under_way[order.id] or order.finished_stages)

    def finished_stages(self, order: Order, stages: list[str]) -> tuple[str, ...]:
        """Of a route's stages, in order, those that are finished. A report on one finishes those before it."""
        finished = self._finished[order.id] | set(order.finished_stages)
        reached = [index + 1 for index, stage in enumerate(stages) if stage in finished]
        reached += [index for index, stage in enumerate(stages) if stage in self._under_way[order.id]]
        return tuple(stages[: max(reached, default=0)])

    def plant(self, family_of: Callable[[str], str | None]) -> Problem:
        """The layout as it stands now: with its outages, and each machine set up for its last reported order."""

        def as_reported(machine: Machine) -> Machine:
            last = self.last_on.get(machine.id)
            family = family_of(last.order_id) if last else None
            spans = [outage.span for outage in self.outages[machine.id] if outage.span.end > self._now]
            downtime = (*machine.downtime, *spans)
            return replace(
                machine, downtime=downtime, initial_family=machine.initial_family if family is None else family
            )

        return replace(self._with_machines(as_reported), start=self._now)

    def with_running(self, problem: Problem) -> tuple[Problem, list[Placement]]:
        """Mark the running operations. Also gives those that a later start on their machine has interrupted."""
        on_machine: dict[str, list[_UnderWay]] = defaultdict(list)
        for order in problem.orders:
            if work := self._under_way[order.id].get(problem.open_steps(order)[0].stage):
                on_machine[work.report.machine].append(work)
        if not on_machine:
            return problem, []
        for started in on_machine.values():
            started.sort(key=lambda work: (work.report.at, work.report.order_id), reverse=True)
        since = max(min(started[0].report.at for started in on_machine.values()), self._now - _LONGEST_SILENCE)
        past = self._with_machines(
            lambda machine: replace(machine, downtime=(*machine.downtime, *(o.span for o in self.outages[machine.id])))
        )
        working = working_times(replace(past, start=min(since, self._now)), self._now)
        running = {}
        for machine, (work, *_) in on_machine.items():
            last = self.last_on[machine]
            if last.order_id != work.report.order_id and self._recency(last)[1] > work.report.at:
                continue  # The lot that interrupted it has since finished.
            left = _seconds_left(problem, work)
            worked = max(0, working[machine].worked(work.report.at, self._now))
            running[work.report.order_id] = Running(
                work.report.stage, machine, min(max(left - worked, min(left, OVERDUE_SECONDS)), limits.HORIZON_SECONDS)
            )
        orders = tuple(replace(o, running=running[o.id]) if o.id in running else o for o in problem.orders)
        interrupted = [w.report for each in on_machine.values() for w in each if w.report.order_id not in running]
        return replace(problem, orders=orders), [Placement(r.order_id, r.stage, r.machine) for r in interrupted]

    def _with_machines(self, change: Callable[[Machine], Machine]) -> Problem:
        stages = tuple(replace(stage, machines=tuple(map(change, stage.machines))) for stage in self._layout.stages)
        return replace(self._layout, stages=stages)

    def _read_reports(self, facts: Facts) -> None:
        zone = self._layout.zone
        for fact in sorted(facts.newest(Kind.STARTED) + facts.newest(Kind.PROGRESSED), key=lambda fact: fact.version):
            report = fact.record(Report if fact.kind is Kind.STARTED else ProgressReport, zone)
            if self._note_machine(report):
                before = self._under_way[fact.subject].get(fact.stage)
                done = report.done_quantity if isinstance(report, ProgressReport) else before.done if before else 0
                self._under_way[fact.subject][fact.stage] = _UnderWay(report, Decimal(done))
        for fact in facts.newest(Kind.FINISHED):
            self._note_machine(fact.record(Report, zone))
            self._finished[fact.subject].add(fact.stage)

    def _note_machine(self, report: Report) -> bool:
        home = self._layout.stage_of_machine.get(report.machine)
        if home is None or home.id != report.stage:
            self.notes.append(
                f"Order {report.order_id} was reported on {report.machine}, which stage {report.stage} does not have."
            )
            return False
        last = self.last_on.get(report.machine)
        # When one lot ends in the second in which the next starts, the machine is set up for the next.
        if last is None or self._recency(report) > self._recency(last):
            self.last_on[report.machine] = report
        return True

    def _recency(self, report: Report) -> tuple[int, int]:
        began = self._under_way[report.order_id].get(report.stage)
        return report.at, began.report.at if began else report.at

    def _outages(self, facts: Facts, repair_seconds: int) -> dict[str, list[Outage]]:
        zone = self._layout.zone
        outages: dict[str, list[Outage]] = defaultdict(list)
        down: dict[str, MachineDown] = {}
        for fact in sorted(facts.of(Kind.DOWN) + facts.of(Kind.UP), key=lambda fact: fact.version):
            if fact.kind is Kind.DOWN:
                report = fact.record(MachineDown, zone)
                down[fact.subject] = replace(report, at=min(report.at, down.get(fact.subject, report).at))
            elif ended := down.pop(fact.subject, None):
                span = Span(ended.at, max(ended.at, fact.record(MachineUp, zone).at))
                outages[fact.subject].append(Outage(span, ended.reason, ongoing=False))
        for machine, report in sorted(down.items()):
            if machine not in self._layout.machine_by_id:
                self.notes.append(f"Machine {machine} was reported down, but the plant does not have it.")
            since = max(report.at, self._now)
            end = report.expected_up if report.expected_up and report.expected_up > since else since + repair_seconds
            outages[machine].append(Outage(Span(report.at, end), report.reason, ongoing=True))
        return outages


def _seconds_left(problem: Problem, work: _UnderWay) -> int:
    """The processing time that was left when the report was made."""
    order = problem.order_by_id[work.report.order_id]
    options = problem.open_steps(order)[0].options
    # The floor may use a machine that the BOM does not name. The slowest named one then stands in for it.
    named = [option for option in options if option.machine == work.report.machine] or options
    whole = max(option.duration(order.quantity) for option in named)
    return ceil(whole * max(Decimal(0), order.quantity - work.done) / order.quantity) if order.quantity else whole
