"""The schedules that a search can start from."""

from collections.abc import Callable, Iterator

from lotwise_core.solving.ports import Method
from lotwise_core.solving.rules import DispatchRules, Rule, StageRules, Term
from lotwise_simulator.dispatching import dispatch
from lotwise_simulator.encoding import Encoding
from lotwise_simulator.graph import Solution
from lotwise_simulator.lines import lines_of
from lotwise_simulator.loading import first_fit

# The paper's rules do not see an order's weight. These do.
_RULES = tuple(
    DispatchRules(StageRules((Term(Rule.ATCS),), slack_reach=slack, setup_reach=setup))
    for slack, setup in ((4.0, 0.5), (2.0, 0.15), (8.0, 0.15))
)
_DEPTH = 1024
# Up to here all constructions together take a moment, so none is skipped for want of time.
_QUICK_OPERATIONS = 5_000


def constructions(
    encoding: Encoding, has_time: Callable[[], bool], is_stopped: Callable[[], bool]
) -> Iterator[Solution]:
    """ATCS on inherited dates, and a planner's first fit by due date; then, while there is time, other reaches."""
    yield dispatch(encoding, Method.DISPATCH, None, _RULES[0], _DEPTH)
    if loaded := first_fit(encoding.graph, lines_of(encoding.graph), is_stopped):
        yield loaded
    for rules in _RULES[1:]:
        if len(encoding.open_operations) <= _QUICK_OPERATIONS or (has_time() and not is_stopped()):
            yield dispatch(encoding, Method.DISPATCH, None, rules, _DEPTH)
