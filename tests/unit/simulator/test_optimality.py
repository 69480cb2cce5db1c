from threading import Event

from hypothesis import given, settings

from lotwise_core.checker import find_faults
from lotwise_core.kpis import objective
from lotwise_core.ports import SearchOptions
from lotwise_simulator.local import LocalSimulator
from tests.plants import exhaustive_optimum, tiny_problems


@settings(max_examples=150)
@given(tiny_problems())
def test_the_search_equals_brute_force_on_tiny_problems(problem):
    *_, best = LocalSimulator().improve(problem, None, SearchOptions(60, workers=1, iterations=1000), Event())
    assert find_faults(problem, best.schedule) == []
    assert objective(problem, best.schedule) == exhaustive_optimum(problem)
    assert best.optimal
