"""From a problem to a checked schedule: plan, simulate the methods, improve, check."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from dataclasses import dataclass, field, replace
from threading import Event

from lotwise_core import limits
from lotwise_core.domain.checker import require_valid
from lotwise_core.domain.kpis import Kpis, measure, objective
from lotwise_core.domain.lots import route_notes
from lotwise_core.domain.model import Problem
from lotwise_core.domain.receipts import overdue_notes
from lotwise_core.domain.schedule import Schedule
from lotwise_core.domain.workload import without_orders
from lotwise_core.errors import InputError, LimitError, UnavailableError, UnplannableError
from lotwise_core.solving.load_plan import CBC_FAILED, LEAST_CBC_SECONDS, Bound, LoadPlan, PlanOptions
from lotwise_core.solving.ports import Method, Planner, SearchOptions, Simulator
from lotwise_core.solving.result import Result
from lotwise_core.solving.rules import DispatchRules, Rule, StageRules, Term

# Shares of the time limit. Under method `best`, CBC and then the bound run beside the search.
_PLAN_SHARE = 0.9
_MILP_SHARE = 0.3
_MOST_MILP_SECONDS = 30.0
# Beyond it, CBC takes hundreds of megabytes and gets to few of the lots.
_MOST_MILP_OPERATIONS = 20_000
_BOUND_SHARE = 0.25
_MOST_BOUND_SECONDS = 10.0
# An annealer that is still hot has less to show than it will have, so a small lead is not worth halting it for.
_FAR_AHEAD = 0.8
# Checking the result and writing it out, per operation.
_CLOSING_SECONDS = 3e-5
NO_BOUND = "No lower bound"
# Lots go by the period in which the plan has them end. Within one, weights and setups decide.
PLAN_RULES = DispatchRules(StageRules((Term(Rule.ATCS),)))


@dataclass(frozen=True, slots=True)
class Settings:
    """How to solve. `time_limit` covers all planning. See `SearchOptions` for the fields that it shares."""

    method: Method = Method.BEST
    time_limit: float = 10.0
    seed: int = 0
    workers: int = 0
    iterations: int | None = None
    rules: DispatchRules = field(default_factory=DispatchRules)
    plan: PlanOptions = field(default_factory=PlanOptions)
    skip_unplannable: bool = False
    slack_share: float = 0.0
    paces: dict[str, float] = field(default_factory=dict, hash=False)
    setups_done: dict[str, int] = field(default_factory=dict, hash=False)
    back_at: dict[str, int] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        if not self.time_limit >= 0:
            raise InputError(f"the time limit must be 0 or more seconds, not {self.time_limit}")
        if self.time_limit > limits.TIME_LIMIT_SECONDS:
            raise LimitError(f"the time limit must be at most {limits.TIME_LIMIT_SECONDS} s, not {self.time_limit:g}")
        if not 0 <= self.workers <= limits.WORKERS:
            raise InputError(f"workers must be from 0 (one per core) to {limits.WORKERS}, not {self.workers}")
        if not -(2**63) <= self.seed < 2**63:
            raise InputError(f"the seed must fit in 64 bits, and {self.seed} does not")
        if self.iterations is not None and not 0 <= self.iterations < 2**62:
            raise InputError(f"iterations must be from 0 to 2^62, not {self.iterations}")
        if not 0 <= self.slack_share <= 1:
            raise InputError(f"the share of slack must be from 0 to 1, not {self.slack_share}")
        for machine, pace in self.paces.items():
            if not 0.1 <= pace <= 10:
                raise InputError(f"the pace of machine {machine} must be from 0.1 to 10, not {pace}")
        for machine, seconds in self.setups_done.items():
            if seconds < 0:
                raise InputError(f"the setup done on machine {machine} must be 0 or more seconds, not {seconds}")

    def search_options(self, seconds: float) -> SearchOptions:
        likely = self.paces, self.setups_done, self.back_at
        return SearchOptions(seconds, self.seed, self.workers, self.iterations, self.slack_share, *likely)


@dataclass(frozen=True, slots=True)
class Progress:
    """Where a run stands: `phase` is "dispatch", "plan" or "search", and `kpis` are the best so far."""

    phase: str
    seconds: float
    kpis: Kpis | None


def run(
    problem: Problem,
    settings: Settings,
    planner: Planner,
    simulator: Simulator,
    *,
    stop: Event | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Solve. Setting `stop` ends the run early with the best schedule so far.

    A planner that does not answer costs only its plan and its bound, and the result's notes say so.
    """
    began, unplanned = time.monotonic(), dict[str, str]()
    while True:
        try:
            result = _Run(problem, settings, planner, simulator, stop or Event(), on_progress, began).result()
        except UnplannableError as error:
            if not settings.skip_unplannable:
                raise
            problem, reasons = without_orders(problem, error.reasons)
            unplanned |= reasons
        else:
            return replace(result, unplanned=unplanned)


def follow_plan(problem: Problem, plan: LoadPlan, simulator: Simulator) -> Schedule | None:
    """The better that dispatching makes of a plan by shift, with or without its machines at the first stage."""
    schedules = []
    for method in (Method.PRIORITY, Method.STAGE1):
        with suppress(UnplannableError):
            schedules.append(simulator.dispatch(problem, method, plan, PLAN_RULES))
    return min(schedules, key=lambda schedule: objective(problem, schedule), default=None)


class _Either(Event):
    """Also set once another is. A wait notices that only at its end."""

    def __init__(self, other: Event) -> None:
        super().__init__()
        self._other = other

    def is_set(self) -> bool:
        return super().is_set() or self._other.is_set()

    def wait(self, timeout: float | None = None) -> bool:
        return self.is_set() or super().wait(timeout) or self.is_set()


@dataclass
class _Run:
    problem: Problem
    settings: Settings
    planner: Planner
    simulator: Simulator
    stop: Event
    on_progress: Callable[[Progress], None] | None
    began: float
    compared: dict[Method, Kpis] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    leading: Schedule | None = None
    from_the_milp: Schedule | None = None

    def result(self) -> Result:
        result = self._best() if self.settings.method is Method.BEST else self._by_rules(self.settings.method)
        require_valid(self.problem, result.schedule)
        return replace(
            result,
            notes=(*route_notes(self.problem), *overdue_notes(self.problem), *self.notes),
            interrupted=self.stop.is_set(),
            seconds=self._elapsed(),
        )

    def _by_rules(self, method: Method) -> Result:
        plan = None if method is Method.DISPATCH else self._plan(self.settings.time_limit * _PLAN_SHARE)
        method = method if plan else Method.DISPATCH
        self._report("dispatch")
        schedule = self._dispatch(method, plan)
        return Result(self.problem, schedule, self.compared[method], method, self.compared, plan)

    def _best(self) -> Result:
        self._report("dispatch")
        # The methods know nothing of moves or of slack, and trying them would take a second from the search.
        compares = not (self._is_replan() or self.settings.slack_share)
        plan = self._try_every_method() if compares else None
        done, halt, limit = Event(), _Either(self.stop), self.settings.time_limit
        with ThreadPoolExecutor(1, thread_name_prefix="planner") as pool:
            try:
                fits = plan is not None and len(plan.assignments) <= _MOST_MILP_OPERATIONS
                uses_milp = not compares or (fits and self._may_follow_cbc())
                planning = pool.submit(copy_context().run, self._solve_milp, done, halt) if uses_milp else None
                seconds = min(limit * _BOUND_SHARE, _MOST_BOUND_SECONDS)
                bounding = pool.submit(copy_context().run, self.planner.bound, self.problem, seconds, done)
                if not compares:  # Only now, so that the planner has a core before the search wants them all.
                    self._try_methods([Method.DISPATCH], None)
                result = self._search(self.leading, halt)
                offered = None if self.stop.is_set() else self.from_the_milp
                if offered and (halt.is_set() or self._is_ahead(offered, 1)):
                    result = self._search(self._better(result.schedule, offered), self.stop, result.moves)
            finally:
                done.set()
        return replace(result, plan=(planning and planning.result()) or plan, bound=self._bound(bounding, result))

    def _solve_milp(self, done: Event, halt: Event) -> LoadPlan | None:
        """Halts the search, to go on from the plan, if dispatching from that is far ahead of all that it has found."""
        options = replace(self.settings.plan, by_shift=True, day_per_stage=False, level_load=False)
        try:
            plan = self.planner.plan(
                self.problem, options, min(self.settings.time_limit * _MILP_SHARE, _MOST_MILP_SECONDS), done
            )
            is_wanted = self._may_follow_cbc() and not done.is_set()
            schedule = follow_plan(self.problem, plan, self.simulator) if is_wanted else None
        except UnavailableError as error:
            self.notes.append(f"Planned without a load plan: {error}")
            return None
        self.notes += [note for note in plan.notes if note.startswith(CBC_FAILED)]
        self.from_the_milp = schedule
        if schedule and self._is_ahead(schedule, _FAR_AHEAD):
            halt.set()
        return plan

    def _is_ahead(self, schedule: Schedule, share: float) -> bool:
        cost = objective(self.problem, schedule)[0]
        return self.leading is None or cost < share * objective(self.problem, self.leading)[0]

    def _is_replan(self) -> bool:
        """No schedule that is dispatched from a load plan would then pay for its moves."""
        return bool(self.problem.baseline and self.problem.baseline.move_penalty_hours)

    def _may_follow_cbc(self) -> bool:
        """What CBC finds depends on the clock, so a run that must repeat goes without it."""
        has_time = self.settings.time_limit * _MILP_SHARE >= LEAST_CBC_SECONDS
        return has_time and self.settings.iterations is None and not self._is_replan()

    def _better(self, first: Schedule | None, second: Schedule) -> Schedule:
        return min(first, second, key=lambda schedule: objective(self.problem, schedule)) if first else second

    def _try_every_method(self) -> LoadPlan | None:
        self._try_methods([Method.DISPATCH], None)
        if plan := self._plan(0.0):
            self._try_methods([Method.PRIORITY, Method.STAGE1, Method.ALL], plan)
        return plan

    def _try_methods(self, methods: list[Method], plan: LoadPlan | None) -> None:
        """Only the leading schedule is kept, since a large one takes tens of megabytes."""
        for method in methods:
            try:
                self.leading = self._better(self.leading, self._dispatch(method, plan))
            except UnplannableError:
                # Rules can use up scarce working time that the search would share out better.
                self.notes.append(f"Method {method} ran out of working time.")

    def _dispatch(self, method: Method, plan: LoadPlan | None) -> Schedule:
        schedule = self.simulator.dispatch(self.problem, method, plan, self.settings.rules)
        self.compared[method] = measure(self.problem, schedule)
        return schedule

    def _plan(self, seconds: float) -> LoadPlan | None:
        self._report("plan")
        try:
            plan = self.planner.plan(self.problem, self.settings.plan, seconds, self.stop)
        except UnavailableError as error:
            self.notes.append(f"Planned without a load plan: {error}")
            return None
        self.notes += plan.notes
        return plan

    def _search(self, start: Schedule | None, stop: Event, earlier_moves: int = 0) -> Result:
        self._report("search")
        settings = self.settings
        closing = _CLOSING_SECONDS * len(start.operations) if start else 0.0
        seconds = max(0.0, settings.time_limit - self._elapsed() - closing)
        for best in self.simulator.improve(self.problem, start, settings.search_options(seconds), stop):
            self.leading = best.schedule
            if self.on_progress:
                self.compared[Method.BEST] = measure(self.problem, best.schedule)
                self._report("search")
        schedule = best.schedule if settings.slack_share or start is None else self._better(best.schedule, start)
        kpis = self.compared[Method.BEST] = measure(self.problem, schedule)
        moves = earlier_moves + best.moves
        return Result(self.problem, schedule, kpis, Method.BEST, self.compared, optimal=best.optimal, moves=moves)

    def _bound(self, bounding: Future[Bound], result: Result) -> Bound:
        try:
            bound = bounding.result()
        except UnavailableError as error:
            self.notes.append(f"{NO_BOUND}: {error}")
            bound = Bound()
        # With a price on moves, pins or setups the optimum trades tardiness for other things, so it bounds nothing.
        if result.optimal and not (self.problem.baseline or self.problem.pins or self.problem.setup_weight):
            return replace(bound, hours=result.kpis.weighted_tardiness_hours)
        return bound

    def _elapsed(self) -> float:
        return time.monotonic() - self.began

    def _report(self, phase: str) -> None:
        if self.on_progress:
            best = min(self.compared.values(), key=lambda kpis: kpis.weighted_tardiness_hours, default=None)
            self.on_progress(Progress(phase, self._elapsed(), self.compared.get(Method.BEST, best)))
