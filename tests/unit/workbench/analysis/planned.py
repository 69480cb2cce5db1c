"""Random plants, each with a schedule."""

from threading import Event

from hypothesis import reject
from hypothesis import strategies as st

from lotwise_core.errors import UnplannableError
from lotwise_core.solving.ports import SearchOptions
from lotwise_simulator.local import LocalSimulator
from tests.plants import problems


@st.composite
def planned_problems(draw):
    problem = draw(problems())
    options = SearchOptions(600, workers=1, iterations=draw(st.sampled_from([0, 300])))
    try:
        *_, best = LocalSimulator().improve(problem, None, options, Event())
    except UnplannableError:
        reject()
    return problem, best.schedule
