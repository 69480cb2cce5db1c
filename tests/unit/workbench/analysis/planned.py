"""Random plants with any mix of rules, some with work under way, each with a schedule."""

from threading import Event

from hypothesis import reject
from hypothesis import strategies as st

from lotwise_core.errors import UnplannableError
from lotwise_core.solving.ports import SearchOptions
from lotwise_simulator.local import LocalSimulator
from tests.plants import problems
from tests.wide_plants import wide_problems


@st.composite
def planned_problems(draw, *sizes):
    problem = draw(st.one_of(wide_problems(*sizes), wide_problems(*sizes, floor_state=True), problems(*sizes)))
    options = SearchOptions(600, workers=1, iterations=draw(st.sampled_from([0, 0, 300])))
    try:
        *_, best = LocalSimulator().improve(problem, None, options, Event())
    except UnplannableError:
        reject()
    return problem, best.schedule
