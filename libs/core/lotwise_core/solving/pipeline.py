"""From a problem to a checked schedule within a time limit: plan, simulate the methods, improve, check."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from dataclasses import dataclass, field, replace
from math import ceil, inf
from threading import Event

from lotwise_core import limits
from lotwise_core.domain.checker import require_valid
from lotwise_core.domain.demands.netting import with_proposals
from lotwise_core.domain.kpis import Kpis, measure, objective, overlong_notes, prices_moves
from lotwise_core.domain.leaving_out import without_orders
from lotwise_core.domain.model import Problem
from lotwise_core.domain.receipts import overdue_notes
from lotwise_core.domain.schedule import Schedule
from lotwise_core.errors import InputError, LimitError, UnavailableError, UnplannableError
from lotwise_core.messages import Message, code_of
from lotwise_core.solving.forecast import Forecast, allowance
from lotwise_core.solving.load_plan import LEAST_CBC_SECONDS, Bound, LoadPlan, PlanOptions
from lotwise_core.solving.ports import Improvement, Method, Planner, SearchOptions, Simulator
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
# The search waits for the comparison with the paper's methods. It shares its cores with making a plan or a bound.
_COMPARISON_SHARE = 0.05
_BESIDE_SHARE = 0.08
# A comparison is broken off once it has taken so many times its allowance.
_PATIENCE = 3
# An annealer that is still hot has less to show than it will have, so a small lead is not worth halting it for.
_FAR_AHEAD = 0.8
# Less than this is not worth cutting a search short for, or keeping a checked schedule at hand.
_MOMENT_SECONDS = 0.5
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
    back_at: dict[str, int] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        if not self.time_limit >= 0:
            raise InputError(Message("solving.negative_time_limit", value=self.time_limit))
        if self.time_limit > limits.TIME_LIMIT_SECONDS:
            raise LimitError(Message("solving.long_time_limit", most=limits.TIME_LIMIT_SECONDS, value=self.time_limit))
        if not 0 <= self.workers <= limits.WORKERS:
            raise InputError(Message("solving.bad_workers", most=limits.WORKERS, value=self.workers))
        if not -(2**63) <= self.seed < 2**63:
            raise InputError(Message("solving.bad_seed", value=self.seed))
        if self.iterations is not None and not 0 <= self.iterations < 2**62:
            raise InputError(Message("solving.bad_iterations", value=self.iterations))
        if not 0 <= self.slack_share <= 1:
            raise InputError(Message("solving.bad_slack", value=self.slack_share))
        for machine, pace in self.paces.items():
            if not 0.1 <= pace <= 10:
                raise InputError(Message("solving.bad_pace", machine=machine, value=pace))

    def search_options(self, seconds: float) -> SearchOptions:
        likely = self.paces, self.back_at
        return SearchOptions(seconds, self.seed, self.workers, self.iterations, self.slack_share, *likely)


@dataclass(frozen=True, slots=True)
class Progress:
    """Where a run stands: `phase` is "dispatch", "plan" or "search", and `kpis` are the best so far."""

    phase: str
    seconds: float
    kpis: Kpis | None
    unplanned: int = 0


def run(
    problem: Problem,
    settings: Settings,
    planner: Planner,
    simulator: Simulator,
    *,
    stop: Event | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_checked: Callable[[Result], None] | None = None,
) -> Result:
    """Solve. Setting `stop` ends the run early with the best schedule so far.

    Checking a large schedule takes seconds. A caller that cannot wait so long after a stop can fall back on the last
    result that `on_checked` was given.

    A planner that does not answer costs only its plan and its bound, and the result's notes say so.
    """
    began, unplanned = time.monotonic(), dict(problem.left_out)
    stated = {**problem.lines_left_out, **problem.line_by_id}

    def with_unplanned(result: Result) -> Result:
        lines = tuple(stated[name] for name in unplanned if name in stated)
        return replace(result, unplanned=unplanned, unplanned_lines=lines)

    keep = on_checked and (lambda result: on_checked(with_unplanned(result)))
    report = on_progress and (lambda progress: on_progress(replace(progress, unplanned=len(unplanned))))
    while True:
        try:
            problem = with_proposals(problem)
            result = _Run(problem, settings, planner, simulator, stop or Event(), report, keep, began).result()
        except UnplannableError as error:
            if not settings.skip_unplannable:
                raise
            problem, reasons = without_orders(problem, error.reasons)
            unplanned |= reasons
        else:
            return with_unplanned(result)


def follow_plan(problem: Problem, plan: LoadPlan, simulator: Simulator) -> Schedule | None:
    """The better that dispatching makes of a plan by shift, with or without its machines at the first stage."""
    schedules = []
    for method in (Method.PRIORITY, Method.STAGE1):
        with suppress(UnplannableError):
            schedules.append(simulator.dispatch(problem, method, plan, PLAN_RULES))
    return min(schedules, key=lambda schedule: objective(problem, schedule), default=None)


class _Halt(Event):
    """Also set once another event is, or `time.monotonic()` has passed `at`. A wait notices those only at its end."""

    def __init__(self, other: Event) -> None:
        super().__init__()
        self._other, self.at = other, inf

    def is_set(self) -> bool:
        return super().is_set() or self._other.is_set() or time.monotonic() > self.at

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
    on_checked: Callable[[Result], None] | None
    began: float
    compared: dict[Method, Kpis] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    leading: Schedule | None = None
    from_the_milp: Schedule | None = None
    checked: Result | None = None
    scored: tuple[Schedule, tuple[float, int, int]] | None = None

    def __post_init__(self) -> None:
        self.forecast = Forecast.of(self.problem)
        self.closing = self.forecast.closing

    def result(self) -> Result:
        result = self._best() if self.settings.method is Method.BEST else self._by_rules(self.settings.method)
        if not (self.checked and self.checked.schedule is result.schedule):
            require_valid(self.problem, result.schedule)
        return self._finished(result)

    def _finished(self, result: Result) -> Result:
        notes = (*overlong_notes(self.problem, result.schedule), *overdue_notes(self.problem), *self.notes)
        return replace(result, notes=notes, interrupted=self.stop.is_set(), seconds=self._elapsed())

    def _by_rules(self, method: Method) -> Result:
        # After the plan, the simulator still has to encode the problem, which takes about as long as to plan it.
        rest = self.forecast.plan + self.forecast.dispatch + self.closing
        seconds = max(0.0, min(self.settings.time_limit * _PLAN_SHARE, self.settings.time_limit - rest))
        plan = None if method is Method.DISPATCH else self._plan(seconds)
        method = method if plan else Method.DISPATCH
        self._report("dispatch")
        schedule = self._dispatch(method, plan)
        return Result(self.problem, schedule, self.compared[method], method, self.compared, plan)

    def _best(self) -> Result:
        self._report("dispatch")
        # The methods know nothing of moves or of slack, and trying them would take a second from the search.
        compares = not (self._is_replan() or self.settings.slack_share)
        plan = self._compare() if compares else None
        done, halt, limit = Event(), _Halt(self.stop), self.settings.time_limit
        with ThreadPoolExecutor(1, thread_name_prefix="planner") as pool:
            try:
                planning = bounding = None
                if (
                    self._wants_milp(plan)
                    if compares
                    else self._has_room(self.forecast.plan, Message("solving.part_plan"))
                ):
                    planning = pool.submit(copy_context().run, self._solve_milp, done, halt)
                if self._has_room(self.forecast.bound, Message("solving.part_bound")):
                    seconds = min(limit * _BOUND_SHARE, max(_MOST_BOUND_SECONDS, 2 * self.forecast.bound))
                    bounding = pool.submit(copy_context().run, self.planner.bound, self.problem, seconds, done)
                # Only now, so that the planner has a core before the search wants them all.
                if not compares and self.forecast.dispatch <= allowance(limit, _COMPARISON_SHARE):
                    self._try_method(Method.DISPATCH, None)
                result = self._search(self.leading, halt)
                offered = None if self.stop.is_set() else self.from_the_milp
                if offered and self._is_ahead(offered, 1):
                    result = self._search(offered, _Halt(self.stop), result.moves)
                elif offered and halt.is_set() and self._seconds_left() > self.closing:
                    result = self._search(result.schedule, _Halt(self.stop), result.moves)
            finally:
                done.set()
        return replace(result, plan=(planning and planning.result()) or plan, bound=self._bound(bounding, result))

    def _has_room(self, seconds: float, what: str, share: float = _BESIDE_SHARE) -> bool:
        """Whether a part fits in its share of the time limit. If not, a note says what limit it would take."""
        if not (fits := seconds <= allowance(self.settings.time_limit, share)):
            self.notes.append(Message("solving.no_room", part=what, seconds=ceil(seconds / share)))
        return fits

    def _wants_milp(self, plan: LoadPlan | None) -> bool:
        return plan is not None and len(plan.assignments) <= _MOST_MILP_OPERATIONS and self._may_follow_cbc()

    def _solve_milp(self, done: Event, halt: Event) -> LoadPlan | None:
        """Halts the search, to go on from the plan, if dispatching from that is far ahead of all that it has found."""
        # Beside the search, CBC's memory adds to the search's, and a better plan seldom gives a better schedule.
        options = replace(self.settings.plan, by_shift=True, day_per_stage=False, level_load=False, saves_memory=True)
        try:
            plan = self.planner.plan(
                self.problem, options, min(self.settings.time_limit * _MILP_SHARE, _MOST_MILP_SECONDS), done
            )
            is_wanted = self._may_follow_cbc() and not done.is_set()
            schedule = follow_plan(self.problem, plan, self.simulator) if is_wanted else None
        except UnavailableError as error:
            self.notes.append(Message("solving.no_plan", cause=str(error)))
            return None
        self.notes += [note for note in plan.notes if code_of(note) == "solving.cbc_failed"]
        self.from_the_milp = schedule
        if schedule and self._is_ahead(schedule, _FAR_AHEAD):
            halt.set()
        return plan

    def _is_ahead(self, schedule: Schedule, share: float) -> bool:
        return self.leading is None or self._objective(schedule)[0] < share * self._objective(self.leading)[0]

    def _is_replan(self) -> bool:
        """No schedule that is dispatched from a load plan would then pay for its moves."""
        return prices_moves(self.problem)

    def _may_follow_cbc(self) -> bool:
        """What CBC finds depends on the clock, so a run that must repeat goes without it."""
        has_time = self.settings.time_limit * _MILP_SHARE >= LEAST_CBC_SECONDS
        return has_time and self.settings.iterations is None and not self._is_replan()

    def _better(self, first: Schedule | None, second: Schedule) -> Schedule:
        return min(first, second, key=self._objective) if first else second

    def _objective(self, schedule: Schedule) -> tuple[float, int, int]:
        """The leading schedule is compared again and again."""
        if (known := self.scored) and known[0] is schedule:
            return known[1]
        score = objective(self.problem, schedule)
        if known is None or score < known[1]:
            self.scored = schedule, score
        return score

    def _compare(self) -> LoadPlan | None:
        """Try the paper's methods, as far as their share of the time limit goes. Gives the plan that they follow."""
        forecast, seconds = self.forecast, allowance(self.settings.time_limit, _COMPARISON_SHARE)
        deadline = inf if self.settings.iterations is not None else time.monotonic() + _PATIENCE * seconds
        tries_all = self._has_room(
            forecast.plan + 4 * forecast.dispatch, Message("solving.part_methods"), _COMPARISON_SHARE
        )
        if forecast.dispatch <= seconds:
            self._try_method(Method.DISPATCH, None)

        def goes_on() -> bool:
            return tries_all and time.monotonic() < deadline and not self.stop.is_set()

        plan = self._plan(0.0) if goes_on() else None
        for method in (Method.PRIORITY, Method.STAGE1, Method.ALL):
            if plan and goes_on():
                self._try_method(method, plan)
        return plan

    def _try_method(self, method: Method, plan: LoadPlan | None) -> None:
        """Only the leading schedule is kept, since a large one takes tens of megabytes."""
        try:
            self.leading = self._better(self.leading, self._dispatch(method, plan))
        except UnplannableError:
            # Rules can use up scarce working time that the search would share out better.
            self.notes.append(Message("solving.method_ran_out", method=method))

    def _dispatch(self, method: Method, plan: LoadPlan | None) -> Schedule:
        schedule = self.simulator.dispatch(self.problem, method, plan, self.settings.rules)
        self.compared[method] = measure(self.problem, schedule)
        return schedule

    def _plan(self, seconds: float) -> LoadPlan | None:
        self._report("plan")
        try:
            plan = self.planner.plan(self.problem, self.settings.plan, seconds, self.stop)
        except UnavailableError as error:
            self.notes.append(Message("solving.no_plan", cause=str(error)))
            return None
        self.notes += plan.notes
        return plan

    def _search(self, start: Schedule | None, halt: _Halt, earlier_moves: int = 0) -> Result:
        self._report("search")
        settings, reserved = self.settings, self.closing
        options = settings.search_options(max(0.0, self._seconds_left() - reserved))
        for best in self.simulator.improve(self.problem, start, options, halt):
            self.leading = best.schedule
            if self._is_worth_checking(halt):
                self._check_on_the_way(best)
                if self.closing > reserved + _MOMENT_SECONDS and settings.iterations is None:
                    halt.at = self.began + settings.time_limit - self.closing
                if self.closing > max(0.0, self._seconds_left()) + 2 * _MOMENT_SECONDS and settings.iterations is None:
                    break  # There would be no time to check a better one.
            elif self.on_progress:
                self.compared[Method.BEST] = measure(self.problem, best.schedule)
            self._report("search")
        # Where the search allows for slack or keeps a plan steady, it has weighed its start by more than the objective.
        is_final = settings.slack_share or self._is_replan()
        schedule = best.schedule if is_final or start is None else self._better(best.schedule, start)
        is_measured = self.checked and self.checked.schedule is schedule
        kpis = self.checked.kpis if self.checked and is_measured else measure(self.problem, schedule)
        self.compared[Method.BEST], moves = kpis, earlier_moves + best.moves
        return Result(self.problem, schedule, kpis, Method.BEST, self.compared, optimal=best.optimal, moves=moves)

    def _is_worth_checking(self, halt: _Halt) -> bool:
        """The first schedule is, to learn how long that takes. Later ones are if a stop could not wait for a check."""
        if self.checked is None:
            return not halt.is_set()
        is_slow = self.on_checked is not None and self.closing > _MOMENT_SECONDS
        return is_slow and not halt.is_set() and self._seconds_left() > 2 * self.closing

    def _check_on_the_way(self, found: Improvement) -> None:
        """The search's workers slow this check. That allows for the last schedule's way here, which is not timed."""
        began = time.monotonic()
        kpis = self.compared[Method.BEST] = measure(self.problem, found.schedule)
        require_valid(self.problem, found.schedule)
        self.closing = time.monotonic() - began
        compared = dict(self.compared)
        self.checked = Result(
            self.problem, found.schedule, kpis, Method.BEST, compared, None, Bound(), moves=found.moves
        )
        if self.on_checked:
            self.on_checked(self._finished(self.checked))

    def _bound(self, bounding: Future[Bound] | None, result: Result) -> Bound:
        try:
            bound = bounding.result() if bounding else Bound()
        except UnavailableError as error:
            self.notes.append(Message("solving.no_bound", cause=str(error)))
            bound = Bound()
        # With a price on moves, pins or setups the optimum trades tardiness for other things, so it bounds nothing.
        # Nor is the best for these proposals the best for any: the parts of several lines might be made together.
        is_priced = self.problem.baseline or self.problem.pins or self.problem.setup_weight
        if result.optimal and not (is_priced or result.schedule.proposed_orders):
            return replace(bound, hours=result.kpis.weighted_tardiness_hours)
        return bound

    def _elapsed(self) -> float:
        return time.monotonic() - self.began

    def _seconds_left(self) -> float:
        return self.settings.time_limit - self._elapsed()

    def _report(self, phase: str) -> None:
        if self.on_progress:
            best = min(self.compared.values(), key=lambda kpis: kpis.weighted_tardiness_hours, default=None)
            self.on_progress(Progress(phase, self._elapsed(), self.compared.get(Method.BEST, best)))
