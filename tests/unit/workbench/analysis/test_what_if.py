from collections import Counter
from dataclasses import replace
from threading import Event

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.schedule import Schedule
from lotwise_core.formats.problem_file import read_problem
from lotwise_simulator.local import LocalSimulator
from lotwise_workbench.analysis.changes import Changes, MachineSpan, OrderChange, Qualification
from lotwise_workbench.analysis.search import Searcher, StoppedError
from lotwise_workbench.analysis.what_if import variant_problem, what_if
from tests.effort import examples
from tests.tiny_shop import instant, order, schedule_of, shop, shop_document
from tests.unit.workbench.analysis.planned import planned_problems

SEARCHER = Searcher(LocalSimulator(), 2_000)
# Nine hours of work, due at the end of an eight-hour day.
OVERFULL = shop(order("x", 300, "4 16:00"), order("y", 240, "4 16:00"))
AS_PLANNED = schedule_of(
    OVERFULL, ("x", "SAW1", "4 08:00", "4 08:00", "4 13:00"), ("y", "SAW1", "4 13:00", "4 13:00", "5 09:00")
)


def span(machine, start, end):
    return (MachineSpan(machine, instant(OVERFULL, start), instant(OVERFULL, end)),)


@pytest.mark.parametrize(
    ("changes", "verdict", "saved"),
    [
        (Changes(overtime=span("SAW1", "4 16:00", "4 17:00")), "gain", 16),
        (Changes(overtime=span("SAW2", "4 16:00", "4 17:00")), "none", 0),
        (Changes(downtime=span("SAW1", "4 08:00", "4 10:00")), "loss", -2),
        (Changes(qualifications=(Qualification("A", "SAW2"),)), "gain", 17),
        (Changes(orders=(OrderChange("x", cancel=True),)), "gain", 17),
    ],
)
def test_the_effect_of_a_change_is_measured(changes, verdict, saved):
    comparison = what_if(OVERFULL, AS_PLANNED, changes, SEARCHER)
    assert (comparison.verdict, comparison.saved_hours) == (verdict, saved)
    assert comparison.base.weighted_tardiness_hours == 17
    assert find_faults(variant_problem(OVERFULL, AS_PLANNED, changes), Schedule(comparison.operations)) == []


def test_the_orders_whose_lateness_changes_are_listed():
    (effect,) = what_if(OVERFULL, AS_PLANNED, Changes(overtime=span("SAW1", "4 16:00", "4 17:00")), SEARCHER).orders
    assert (effect.order, effect.base_late_seconds, effect.variant_late_seconds) == ("y", 17 * 3600, 3600)


def test_a_change_that_cannot_matter_shows_no_gain_though_the_search_gains_much(week):
    problem, schedule = week
    lot = problem.orders[0]
    able = {option.machine for option in problem.open_steps(lot)[0].options}
    other = next(machine.id for machine in problem.stages[0].machines if machine.id not in able)
    for changes in (
        # No lot can reach the last stage in the first minute.
        Changes(downtime=(MachineSpan("VLT1", problem.start, problem.start + 60),)),
        # A year for one lot. The search has another choice to draw from, so the two sides part ways.
        Changes(qualifications=(Qualification(lot.product, other, seconds_per_unit=lot.quantity),)),
    ):
        comparison = what_if(problem, schedule, changes, replace(SEARCHER, iterations=5_000))
        assert comparison.base.weighted_tardiness_hours < comparison.current.weighted_tardiness_hours - 1
        assert (comparison.verdict, comparison.saved_hours, comparison.runs_saved_hours) == ("none", 0, (0, 0, 0))


def test_both_sides_get_the_same_start_seeds_and_moves_and_the_answer_repeats(week):
    problem, schedule = week
    searches = {True: [], False: []}

    class Recording(LocalSimulator):
        def improve(self, asked, start, options, stop):
            searches[asked.stages == problem.stages].append((options, start))
            return super().improve(asked, start, options, stop)

    changes = Changes(overtime=(MachineSpan("ASM2", problem.start, problem.start + 86_400),))
    comparison = what_if(problem, schedule, changes, replace(SEARCHER, simulator=Recording()))
    # The first two searches only make the start that both sides share.
    base, variant = searches[True][2:], searches[False]
    assert Counter(options for options, _ in base) == Counter(options for options, _ in variant)
    assert all(search in variant for search in base[:6])
    assert comparison == what_if(problem, schedule, changes, SEARCHER)


def test_a_breakdown_frees_the_frozen_operations_that_it_would_hold_up():
    document = shop_document(order("x", 60, "4 09:00"), frozen=[{"order": "x", "stage": "cut", "machine": "SAW1"}])
    document["products"][0]["route"][0]["options"].append({"machine": "SAW2", "seconds_per_unit": 120})
    problem = read_problem(document)
    schedule = schedule_of(problem, ("x", "SAW1", "4 08:00", "4 08:00", "4 09:00"))
    comparison = what_if(problem, schedule, Changes(downtime=span("SAW1", "4 08:00", "6 08:00")), SEARCHER)
    assert (comparison.saved_hours, comparison.operations[0].machine) == (-1, "SAW2")


def test_a_stopped_comparison_gives_no_answer():
    (stop := Event()).set()
    with pytest.raises(StoppedError):
        what_if(OVERFULL, AS_PLANNED, Changes(orders=(OrderChange("x", cancel=True),)), replace(SEARCHER, stop=stop))


@examples(30)
@given(planned_problems(3, 2), st.data())
def test_overtime_is_never_a_loss_in_any_plant(planned, data):
    problem, schedule = planned
    machine = data.draw(st.sampled_from(sorted(problem.machine_by_id)))
    start = problem.start + data.draw(st.integers(0, 100_000))
    changes = Changes(overtime=(MachineSpan(machine, start, start + 7200),))
    comparison = what_if(problem, schedule, changes, replace(SEARCHER, iterations=200))
    assert comparison.saved_hours >= 0 or problem.pins
    assert find_faults(variant_problem(problem, schedule, changes), Schedule(comparison.operations)) == []
