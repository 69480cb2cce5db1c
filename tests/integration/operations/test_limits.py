"""Input past a limit gets a clear refusal, from a process whose memory and processor time are capped."""

import json
import resource
import subprocess
import sys
import zipfile
from pathlib import Path

import grpc
import pytest
from google.protobuf.wrappers_pb2 import BytesValue

from lotwise_core import limits
from lotwise_gateway.formats.cloud_events import BATCH
from lotwise_rpc.remote.replicas import Credentials
from lotwise_rpc.wire.v1 import planner_pb2, problem_pb2
from tests.servers import Server
from tests.stack import Stack

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="caps are set with prlimit")]

CAPS = {resource.RLIMIT_DATA: 2**30, resource.RLIMIT_CPU: 30}
CASE = json.loads((Path(__file__).parents[2] / "cases/lunch-break.json").read_text())
ORDER = CASE["orders"][0]
# As many as fit within the limit on bytes: each takes three there, and a hundred times that once it is read.
SWARM = (limits.FILE_BYTES - 10_000) // 3


def cap(process: subprocess.Popen) -> None:
    for kind, most in CAPS.items():
        resource.prlimit(process.pid, kind, (most, most))


def changed(**fields):
    return lambda path: path.write_text(json.dumps(CASE | fields))


def huge(path):
    with path.open("wb") as file:
        file.truncate(8 * 2**30)


def unpacks_hugely(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/workbook.xml", "<workbook/>")
        book.writestr("xl/worksheets/sheet1.xml", bytes(129 * 2**20))


def swarm(count):
    return lambda path: path.write_text('{"calendars": [' + "{}," * count + "{}]}")


@pytest.mark.parametrize(
    ("write", "flags", "cause"),
    [
        pytest.param(huge, [], "limit of 64 MB", id="file"),
        pytest.param(unpacks_hugely, [], "unpacks to more than the limit", id="workbook"),
        pytest.param(lambda path: path.write_text("[" * 10**6), [], "limit of 32 levels", id="nesting"),
        pytest.param(changed(orders=[ORDER] * (limits.ORDERS + 1)), [], "the limit is 50,000", id="lots"),
        pytest.param(swarm(SWARM), [], "limit of 5,000,000 values", id="values"),
        pytest.param(swarm(10**6), [], "calendar number 1: id is missing", id="faults"),
        pytest.param(
            changed(orders=[ORDER | {"release": "2040-01-01T00:00"}]), [], "more than 3650 days", id="horizon"
        ),
        pytest.param(changed(), ["--time-limit", "1e9"], "at most 86400", id="time limit"),
    ],
)
def test_the_command_line_refuses(tmp_path, write, flags, cause, simulator_server):
    """The server is not called. It is there because it has compiled the kernels, which the cap has no room for."""
    write(path := tmp_path / "problem")
    command = [sys.executable, "-m", "lotwise", "solve", path, "--workers", "1", *flags]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        cap(process)
        said = process.communicate()[1]
    path.unlink()
    assert process.returncode == 2, said[-2000:]
    assert cause in " ".join(said.split())
    assert len(said) < 100_000


def plan_request(seconds=0.0, **problem):
    return planner_pb2.PlanRequest(problem=problem, seconds=seconds).SerializeToString()


def many_empty(field, count):
    """A request that is built as bytes, since building it as a message would take what the server must not."""
    body = problem_pb2.Problem(**{field: [{}]}).SerializeToString() * count
    # The problem is field 1 of the request, as the bytes are of this wrapper.
    return BytesValue(value=body).SerializeToString()


def test_a_planner_refuses_with_the_right_status_and_serves_on(tmp_path):
    too_large, invalid = grpc.StatusCode.RESOURCE_EXHAUSTED, grpc.StatusCode.INVALID_ARGUMENT
    with Server("planner", tmp_path) as server, Credentials().channel(server.ready().target) as channel:
        cap(server.process)
        for request, code, cause in (
            (bytes(limits.FILE_BYTES + 1), too_large, "larger than max"),
            (plan_request(orders=[{}] * (limits.ORDERS + 1)), too_large, "the limit is 50,000"),
            (many_empty("calendars", 30 * 10**6), too_large, "limit of 1,000,000 items"),
            (many_empty("calendars", 10**6), invalid, "id is missing"),
            (plan_request(seconds=1e9), too_large, "at most 86400"),
            (plan_request(seconds=float("nan")), invalid, "0 or more seconds"),
            (b"\xff\xff\xff", invalid, "is not a lotwise.v1.PlanRequest"),
        ):
            with pytest.raises(grpc.RpcError) as refusal:
                channel.unary_unary("/lotwise.v1.PlannerService/Plan")(request, timeout=60)
            assert (refusal.value.code(), cause in refusal.value.details()) == (code, True), refusal.value.details()
        assert server.request("/readyz")[0] == 200


def test_a_gateway_refuses_with_the_right_status_and_serves_on(tmp_path, planner_server, simulator_server):
    with Stack(tmp_path, planner_server, simulator_server, kafka=False) as stack:
        gateway = stack.gateway()
        cap(gateway.process)
        for body, headers, cause in (
            (b"", {"content_length": str(2**40)}, "limit of 64 MB"),
            (b"[" * 10**6, {}, "limit of 32 levels"),
            (b"[" + b"{}," * SWARM + b"{}]", {}, "limit"),
            (b"[" + b"{}," * 10**6 + b"{}]", {}, "limit"),
        ):
            answer = gateway.call("POST", "/v1/events", body, content_type=BATCH, **headers)
            assert (answer.status, cause in answer.json()["detail"]) == (413, True), answer.body[:500]
        assert gateway.load("plant", CASE)["operations"]
