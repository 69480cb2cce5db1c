import gc

from lotwise_rpc.remote.latest_problem import _latest, problem_message
from lotwise_rpc.wire.problems import decode_problem
from tests.tiny_shop import order, shop


def test_a_problem_is_written_once():
    problem = shop(order("A1", 30))
    assert problem_message(problem) is problem_message(problem)


def test_problems_that_take_turns_get_their_own_messages():
    problems = [shop(order("A1", 30)), shop(order("A2", 40))] * 2
    assert [decode_problem(problem_message(problem)) for problem in problems] == problems
    assert len(_latest) == 1


def test_a_message_does_not_outlive_its_problem():
    problem_message(shop(order("A1", 30)))
    gc.collect()
    assert not _latest
