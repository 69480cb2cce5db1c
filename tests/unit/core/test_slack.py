from lotwise_core.formats.problem_file import read_problem
from lotwise_core.solving.slack import with_slack
from tests.tiny_shop import order, shop_document


def test_slack_brings_due_times_forward_and_no_start():
    document = shop_document(order("near", 60, "4 18:00"), order("far", 60, "9 08:00"), build_ahead_seconds=86_400)
    problem = read_problem(document)
    searched = with_slack(problem, 0.1)
    assert [old.due - new.due for old, new in zip(problem.orders, searched.orders, strict=True)] == [3600, 9720]
    assert [lot.release for lot in searched.lots] == [lot.release for lot in problem.lots]
