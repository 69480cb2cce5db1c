"""Two gateways for a benchmark to drive alike: a real `lotwise up`, and one in this process that counts moves."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, dataclass
from http.client import HTTPConnection
from pathlib import Path
from threading import Event
from typing import Any, Protocol

from benchmarks.suites import Document
from lotwise._up.processes import LOOPBACK, free_port
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Schedule
from lotwise_core.formats.problem_file import read_problem, write_problem
from lotwise_core.formats.schedule_file import read_schedule, write_operations
from lotwise_core.solving.ports import SearchOptions
from lotwise_gateway.formats.cloud_events import BATCH, json_bytes
from lotwise_rpc.serving.logs import configure_logging
from tests.integration.gateway.rig import Rig

_POLL_SECONDS = 0.05
_LONGEST_WAIT_SECONDS = 1800


@dataclass(frozen=True)
class Release:
    number: int
    problem: Problem
    schedule: Schedule
    moved: int


class Gateway(Protocol):
    def plan(self, plant: str, now: int, events: list[Document]) -> None:
        """Set the clock, send the events, and wait until they are planned. With no events, ask for a replan."""

    def release(self, plant: str) -> Release:
        """The latest."""


@dataclass
class _Up:
    port: int

    def call(self, method: str, path: str, body: object = None, content_type: str = "application/json") -> Any:
        with closing(HTTPConnection(LOOPBACK, self.port, timeout=_LONGEST_WAIT_SECONDS)) as connection:
            connection.request(method, path, None if body is None else json_bytes(body), {"Content-Type": content_type})
            with connection.getresponse() as answer:
                data = answer.read()
        if answer.status >= 300:
            raise ConnectionError(f"{method} {path}: {answer.status} {data[:500]!r}")
        return json.loads(data) if data.startswith(b"{") else None

    def plan(self, plant: str, now: int, events: list[Document]) -> None:
        self.call("PUT", "/v1/clock", {"now": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(now))})
        if events:
            receipts = self.call("POST", "/v1/events", events, BATCH)["receipts"]
            assert {each["outcome"] for each in receipts} == {"applied"}, receipts[:3]
        else:
            self.call("POST", f"/v1/plants/{plant}/replan")
        deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
        while (status := self.call("GET", f"/v1/plants/{plant}"))["pending_changes"]:
            assert not status["trouble"], status["trouble"]
            assert time.monotonic() < deadline
            time.sleep(_POLL_SECONDS)

    def release(self, plant: str) -> Release:
        document = self.call("GET", f"/v1/plants/{plant}/schedule")
        problem = read_problem(self.call("GET", f"/v1/plants/{plant}/problem?version={document['version']}"))
        return Release(document["version"], problem, read_schedule(document, problem), document["moved_count"])


@contextmanager
def lotwise_up() -> Iterator[Gateway]:
    """With the default settings and policy, but for a clock that is set, and no token."""
    gateway, variables = _Up(free_port()), os.environ | {"LOTWISE_ALLOW_UNAUTHENTICATED": "true"}
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--rehearsal", "--data-dir", folder, "--http-port", str(gateway.port)]
        command = [sys.executable, "-m", "lotwise", "up", *flags]
        with subprocess.Popen(command, env=variables, stdout=subprocess.DEVNULL) as process:
            try:
                while process.poll() is None:
                    with suppress(OSError):
                        gateway.call("GET", "/readyz")
                        break
                    time.sleep(_POLL_SECONDS)
                yield gateway
            finally:
                process.terminate()


class _InProcess:
    def __init__(self, rig: Rig, dumps: Path | None) -> None:
        self._rig, self._dumps, self._runs = rig, dumps, Counter[str]()
        self._searches: list[tuple[Problem, Schedule | None, SearchOptions]] = []
        improve = rig.simulator.improve

        def recorded(problem: Problem, start: Schedule | None, options: SearchOptions, stop: Event) -> Any:
            self._searches.append((problem, start, options))
            return improve(problem, start, options, stop)

        rig.simulator.improve = recorded  # type: ignore[method-assign]

    def plan(self, plant: str, now: int, events: list[Document]) -> None:
        self._rig.now, self._searches = now, []
        if events:
            assert set(self._rig.send(*events)) == {"applied"}
        else:
            self._rig.controls.replan(plant)
        self._rig.run(plant)
        if self._dumps:
            self._dump(self._dumps, plant)

    def release(self, plant: str) -> Release:
        version = self._rig.queries.version(plant)
        return Release(version.summary.number, version.content.problem, version.content.schedule, version.summary.moved)

    def _dump(self, folder: Path, plant: str) -> None:
        (problem, _, options), release = self._searches[0], self.release(plant)
        documents = {
            "problem": write_problem(problem),
            "options": asdict(options),
            "released": {"operations": write_operations(release.problem, release.schedule)},
        }
        folder.mkdir(parents=True, exist_ok=True)
        self._runs[plant] += 1
        run = {1: "first", 2: "replan"}.get(self._runs[plant], f"replan-{self._runs[plant] - 1}")
        for name, document in documents.items():
            (folder / f"{plant}.{run}.{name}.json").write_bytes(json_bytes(document))


@contextmanager
def in_process(moves: int, dumps: Path | None = None) -> Iterator[Gateway]:
    """`dumps` gets what each search was given, and what was released."""
    configure_logging("benchmark", "warning")
    settings = {"workers": 2, "kafka": "", "time_limit": 5}
    with tempfile.TemporaryDirectory() as folder, closing(Rig(f"sqlite:///{folder}/gateway.db", **settings)) as rig:
        rig.simulator.moves = moves
        yield _InProcess(rig, dumps)
