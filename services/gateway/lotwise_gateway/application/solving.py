"""From a plant's state to a checked schedule: a full solve, or a quick repair of one that events have overtaken."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from math import floor
from threading import Event

from lotwise_core.domain.checker import find_faults, require_valid
from lotwise_core.domain.demands.levels import with_only_needed_products
from lotwise_core.domain.kpis import Kpis, measure, overlong_notes
from lotwise_core.domain.leaving_out import of_lines
from lotwise_core.domain.lots import has_begun
from lotwise_core.domain.model import Problem
from lotwise_core.domain.receipts import overdue_notes
from lotwise_core.domain.schedule import Schedule
from lotwise_core.errors import UnplannableError
from lotwise_core.formats.rules_file import unknown_stages
from lotwise_core.messages import Message, code_of
from lotwise_core.solving import pipeline
from lotwise_core.solving.forecast import Forecast
from lotwise_core.solving.load_plan import LoadPlan
from lotwise_core.solving.ports import Method, Planner, Simulator
from lotwise_core.solving.rules import DispatchRules
from lotwise_gateway import metrics
from lotwise_gateway.application.context import Context
from lotwise_gateway.application.freezing import with_timed_zone
from lotwise_gateway.application.guidance import Guidance
from lotwise_gateway.application.placing import as_it_stands, keep_to
from lotwise_gateway.application.plant_state import PlantState
from lotwise_gateway.application.settling import settled
from lotwise_gateway.domain.facts.facts import Kind
from lotwise_gateway.domain.floor.order_book import OrderBook
from lotwise_gateway.domain.floor.outages import back_at
from lotwise_gateway.domain.floor.running import paces
from lotwise_gateway.domain.releases.carrying_over import renamed_schedule, with_same_times
from lotwise_gateway.domain.releases.versions import Content, Unplanned
from lotwise_gateway.domain.snapshot.bookings import with_booked_first
from lotwise_gateway.domain.snapshot.leaving_out import held_orders, let_go, without_following
from lotwise_gateway.domain.snapshot.people import with_only_its_people
from lotwise_gateway.domain.snapshot.sameness import changes_only_texts
from lotwise_gateway.domain.snapshot.snapshot import CANCELLED, Snapshot

_FULL_ORDER_BOOK = 50
_COMPARISON_SECONDS = 0.7


@dataclass(frozen=True)
class Solution:
    schedule: Schedule
    dispatch_kpis: Kpis | None = None
    lower_bound_hours: float | None = None
    notes: tuple[str, ...] = ()
    plan: LoadPlan | None = None


@dataclass(frozen=True)
class Draft:
    """A solution to the snapshot's problem that is not stored yet."""

    state: PlantState
    snapshot: Snapshot
    solution: Solution

    @property
    def problem(self) -> Problem:
        """For a plant whose master data has come."""
        assert self.snapshot.problem is not None
        return self.snapshot.problem

    @cached_property
    def content(self) -> Content:
        """As a version would have it, less its differences from the release."""
        snapshot, solution = self.snapshot, self.solution
        unplanned, shortfalls = tuple(snapshot.unplanned), tuple(snapshot.shortfalls)
        decided = snapshot.decisions, snapshot.firm_orders, snapshot.firm_purchases
        return Content(self.problem, solution.schedule, (), unplanned, shortfalls, solution.plan, *decided)


def to_search(problem: Problem, booked: Mapping[str, int]) -> Problem:
    """Less the products that nobody needs, and with promises ahead of all other dates."""
    problem = with_only_needed_products(problem)
    return with_booked_first(problem, booked) if booked else problem


def _slack_share(state: PlantState, problem: Problem) -> float:
    """Slack makes a plan look worse and deliver better. A plant that is only tried out gets the plan that looks best.

    A sender's full order book is for a real floor, whose first hours are fixed before it can report.
    """
    is_running = bool(problem.baseline) and any(map(has_begun, problem.orders))
    stated = state.facts.newest(Kind.ORDER) + state.facts.newest(Kind.DEMAND)
    sent = sum(not fact.edit for fact in stated if fact.subject in problem.line_by_id)
    return state.policy.slack_share if is_running or sent >= _FULL_ORDER_BOOK else 0.0


def without_stopped_orders(draft: Draft, book: OrderBook | None) -> Draft | None:
    """The draft less the orders and lines that are now closed or held. None if the rest must be timed again."""
    snapshot, whole, was = draft.snapshot, draft.solution.schedule, draft.snapshot.problem
    if not (book and was):
        return draft
    starts = [(op.order, op.start) for op in whole.operations if not was.order_by_id[op.order].proposed]
    starts += [(each.demand, each.at) for each in whole.deliveries]
    if not (stopped := {name for name, start in starts if book.is_stopped(name, start)}):
        return draft
    closed = book.cancelled | book.facts.closed_lines()
    reasons: dict[str, str] = {n: CANCELLED if n in closed else Message("snapshot.held") for n in sorted(stopped)}
    problem, reasons = without_following(snapshot, was, reasons)
    kept = tuple(op for op in whole.operations if op.order in problem.order_by_id)
    schedule = with_same_times(problem, replace(whole, operations=kept))
    # What a cancelled order was to make for a line must be proposed anew.
    if (was.demand_by_id.keys() & reasons.keys()) - stopped or find_faults(problem, schedule):
        return None
    unplanned = [
        Unplanned(name, was.line_by_id[name].product, "held" if name in stopped else "unplannable", why)
        for name, why in reasons.items()
        if name not in closed
    ]
    snapshot = replace(
        snapshot, problem=problem, unplanned=snapshot.unplanned + unplanned, reasons=snapshot.reasons | reasons
    )
    return Draft(draft.state, snapshot, Solution(schedule, notes=draft.solution.notes))


@dataclass(frozen=True)
class Solver:
    context: Context
    planner: Planner
    simulator: Simulator
    rules: DispatchRules

    def solve(self, state: PlantState, stop: Event) -> Draft:
        def run(problem: Problem, snapshot: Snapshot) -> Solution:
            if (last := state.last) and changes_only_texts(snapshot, last):
                schedule = keep_to(self.simulator, problem, last.content, last.content.schedule)
                require_valid(problem, schedule)
                return Solution(schedule, self.dispatched(problem), plan=last.content.plan)
            settings = self._settings(state, problem, snapshot)
            with metrics.SOLVE_SECONDS.time():
                result = pipeline.run(problem, settings, self.planner, self.simulator, stop=stop)
            metrics.FALLBACKS.labels("no_plan").inc("solving.no_plan" in map(code_of, result.notes))
            metrics.FALLBACKS.labels("no_bound").inc("solving.no_bound" in map(code_of, result.notes))
            # Each version works these out for itself, so that they stay true through a repair.
            told = *overdue_notes(problem), *overlong_notes(problem, result.schedule)
            notes = [note for note in result.notes if note not in told]
            notes += [Message("releasing.unknown_stage", stage=name) for name in unknown_stages(self.rules, problem)]
            bound = floor(result.bound.hours * 1e6) / 1e6 if result.bound else None
            plan = result.plan and replace(result.plan, assignments=())
            schedule = result.schedule
            if problem.due_buffer_seconds is not None and Forecast.of(problem).dispatch <= _COMPARISON_SECONDS:
                schedule = settled(self.simulator, problem, schedule, last.content.schedule if last else None)
            return Solution(schedule, result.compared.get(Method.DISPATCH), bound, tuple(notes), plan)

        return self.draft(state, {}, run)

    def repair(
        self,
        state: PlantState,
        old: Solution,
        seconds: float,
        *,
        approved: bool = False,
        left_out: dict[str, str] | None = None,
    ) -> Draft:
        """Keep the old machines and sequences as far as the state allows, and improve on them for `seconds`."""

        def run(problem: Problem, snapshot: Snapshot) -> Solution:
            # The baseline's price on moves would pull new work's places toward the last release, not the approved one.
            earlier = renamed_schedule(problem, old.schedule)
            searched = with_only_its_people(problem, earlier) if approved else problem
            if seconds:
                options = self._settings(state, searched, snapshot).search_options(seconds)
                *_, best = self.simulator.improve(searched, earlier, options, Event())
                schedule = best.schedule
            else:
                schedule = self.simulator.retime(searched, earlier)
            require_valid(problem, schedule)
            return Solution(schedule, self.dispatched(problem), None, old.notes, old.plan)

        metrics.REPAIRS.inc()
        return self.draft(state, left_out or {}, run)

    def follow(self, state: PlantState, guidance: Guidance) -> Draft:
        def run(problem: Problem, _snapshot: Snapshot) -> Solution:
            assert guidance.basis.last is not None
            release = guidance.basis.last.content
            require_valid(problem, schedule := as_it_stands(self.simulator, problem, release))
            return Solution(schedule, self.dispatched(problem))

        return replace(self.draft(guidance.basis, {}, run), state=state)

    def _settings(self, state: PlantState, problem: Problem, snapshot: Snapshot) -> pipeline.Settings:
        slack, past, book = _slack_share(state, problem), snapshot.past, snapshot.book
        settings = pipeline.Settings(
            time_limit=state.policy.time_limit_seconds,
            seed=state.plant.last_version,  # So that each run tries something new.
            workers=self.context.settings.workers,
            rules=self.rules,
            slack_share=slack,
        )
        if not (slack and past and book):
            return settings
        return replace(
            settings,
            paces=paces(past, book, problem.start),
            back_at=back_at(problem, snapshot.outages),
        )

    def dispatched(self, problem: Problem) -> Kpis | None:
        """It is only for comparison, so a large plant's release does not wait for it."""
        if Forecast.of(problem).dispatch > _COMPARISON_SECONDS:
            return None
        with suppress(UnplannableError):
            return measure(problem, self.simulator.dispatch(problem, Method.DISPATCH, None, self.rules))
        return None

    def draft(
        self,
        state: PlantState,
        left_out: dict[str, str],
        run: Callable[[Problem, Snapshot], Solution],
        now: int | None = None,
    ) -> Draft:
        """Orders for which the solver finds no working time are left out, so that they do not hold up the rest.

        One that is frozen or pinned is first tried free, since a longest wait may be impossible only where it is held.
        """
        freed: dict[str, str] = {}
        while True:
            snapshot = state.snapshot(self.context.clock() if now is None else now, left_out)
            if snapshot.problem and (held := held_orders(snapshot.problem, freed)):
                snapshot.problem = let_go(snapshot, snapshot.problem, held)
            snapshot = with_timed_zone(self.simulator, snapshot, state.policy.frozen_seconds)
            problem = snapshot.problem
            if problem is None or not problem.line_by_id:
                return Draft(state, snapshot, Solution(Schedule()))
            try:
                solution = run(to_search(problem, snapshot.booked), snapshot)
                if snapshot.booked:  # Those figures were by the search's weights.
                    plain = solution.dispatch_kpis and self.dispatched(to_search(problem, {}))
                    solution = replace(solution, dispatch_kpis=plain, lower_bound_hours=None)
            except UnplannableError as error:
                if held := held_orders(problem, error.reasons):
                    freed |= held
                elif (reasons := of_lines(problem, error.reasons)).keys() <= left_out.keys():
                    raise
                else:
                    left_out = left_out | reasons
            else:
                return Draft(state, snapshot, solution)
