import pytest

from lotwise_core import limits
from lotwise_core.errors import InputError, LimitError
from lotwise_rpc.wire import parsing
from lotwise_rpc.wire.v1 import planner_pb2

# Two stages, two machines, a weight, an order and its two finished stages: eight items, among values of every kind.
REQUEST = planner_pb2.PlanRequest(
    seconds=1.5,
    problem={
        "name": "x" * 300,
        "priority_weights": {"OEM": 1},
        "stages": [{"default_setup_seconds": -1, "machines": [{}, {"id": "m"}]}, {}],
        "orders": [{"weight": 2, "finished_stages": ["", "s"]}],
    },
)


def test_items_are_counted_at_every_depth(monkeypatch):
    monkeypatch.setattr(limits, "LIST_ITEMS", 8)
    assert parsing.parse(planner_pb2.PlanRequest, REQUEST.SerializeToString()) == REQUEST
    monkeypatch.setattr(limits, "LIST_ITEMS", 7)
    with pytest.raises(LimitError, match="limit of 7 items"):
        parsing.parse(planner_pb2.PlanRequest, REQUEST.SerializeToString())


@pytest.mark.parametrize("data", [REQUEST.SerializeToString()[:-20], b"\xff" * 100])
def test_a_long_message_that_is_malformed_is_called_so(monkeypatch, data):
    monkeypatch.setattr(limits, "LIST_ITEMS", 8)
    with pytest.raises(InputError, match=r"is not a lotwise\.v1\.PlanRequest message"):
        parsing.parse(planner_pb2.PlanRequest, data)
