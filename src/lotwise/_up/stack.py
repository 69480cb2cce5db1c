"""The services as separate processes on loopback."""

import json
import os
import sys
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from threading import Event

from lotwise._up.processes import LOOPBACK, Child, embedded_broker, free_port, is_listening, reserved
from lotwise_core.errors import InputError

_STOP_SECONDS = 8
_SLOW_START_SECONDS = 8
_FOR_EVERY_SERVICE = ("LOTWISE_CACHE_DIR", "LOTWISE_LOG_LEVEL")


class StoppedError(Exception):
    """The user stopped the command while it waited."""


@dataclass
class Stack:
    """`gateway_settings` reach the gateway as variables, so that a database's password is on no command line."""

    data_dir: Path
    scratch: Path
    stop: Event
    tell: Callable[[str], None]
    ports: dict[str, dict[str, int]] = field(default_factory=dict)
    kafka: str = ""
    _children: list[Child] = field(default_factory=list)

    @property
    def logs(self) -> Path:
        return self.data_dir / "logs"

    def start(self, http_port: int, kafka: str, gateway_settings: dict[str, str]) -> None:
        """The gateway starts last, so that all is ready when it is."""
        try:
            self.logs.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"--data-dir: cannot use {self.data_dir} ({error.strerror})") from None
        # The others take any free port, which could be one that the gateway is to have.
        grpc_port = os.environ.get("LOTWISE_GRPC_PORT", "")
        with (
            reserved(http_port, "--http-port"),
            reserved(int(grpc_port) if grpc_port.isdecimal() else 0, "LOTWISE_GRPC_PORT"),
        ):
            self.kafka = kafka or self._start_broker()
            plain = {k: v for k, v in os.environ.items() if not k.startswith("LOTWISE_") or k in _FOR_EVERY_SERVICE}
            solvers = [self._start_service(name, plain) for name in ("planner", "simulator")]
            for solver in solvers:
                self._await_ports(solver)
            for solver in solvers:
                self._await_ready(solver)
        targets = {f"{child.name}s": f"{LOOPBACK}:{self.ports[child.name]['grpc']}" for child in solvers}
        settings = {**gateway_settings, **targets, "kafka": self.kafka, "data_dir": str(self.data_dir)}
        variables = {f"LOTWISE_{name.upper()}": value for name, value in settings.items()}
        self._await_ports(self._start_service("gateway", {**os.environ, **variables}, http_port))

    def supervise(self) -> None:
        """Until told to stop, start again whatever dies."""
        while not self.stop.wait(1):
            for child in self._children:
                child.limit_log()
                if child.has_ended and not self.stop.is_set():
                    self.tell(f"The {child.name} ended with status {child.process.returncode}; starting it again.")
                    child.start()

    def close(self) -> None:
        for child in reversed(self._children):
            child.stop(_STOP_SECONDS)

    def wait_until(self, is_done: Callable[[], object], slow_note: str = "") -> None:
        began = time.monotonic()
        while not is_done():
            if self.stop.wait(0.05):
                raise StoppedError
            if ended := next((child for child in self._children if child.has_ended), None):
                raise InputError(f"the {ended.name} ended: {ended.last_words()}")
            if slow_note and time.monotonic() - began > _SLOW_START_SECONDS:
                self.tell(slow_note)
                slow_note = ""

    def request(self, service: str, path: str, body: bytes | None = None) -> tuple[int, bytes]:
        """The status is 0 if there was no answer."""
        with closing(HTTPConnection(LOOPBACK, self.ports[service]["http"], timeout=60)) as connection:
            try:
                connection.request("POST" if body else "GET", path, body, {"Content-Type": "application/json"})
                response = connection.getresponse()
                return response.status, response.read()
            except (OSError, HTTPException) as error:
                return 0, str(error).encode()

    def _start_broker(self) -> str:
        port = free_port()
        if (broker := embedded_broker(port, self.logs / "broker.log")) is None:
            self.tell("No broker, so events come only over HTTP and gRPC. Give --kafka to use one.")
            return ""
        self._children.append(broker)
        self.wait_until(lambda: is_listening(port))
        return f"{LOOPBACK}:{port}"

    def _start_service(self, name: str, environment: dict[str, str], http_port: int = 0) -> Child:
        # -P keeps the working directory off the import path.
        command = [sys.executable, "-P", "-m", f"lotwise_{name}", "--host", LOOPBACK, "--exit-with-parent"]
        grpc_port = environment.get("LOTWISE_GRPC_PORT", 0)
        flags = ["--port-file", self.scratch / name, "--grpc-port", grpc_port, "--http-port", http_port]
        child = Child(name, [*command, *flags, "--drain-seconds", 3], environment, self.logs / f"{name}.log")
        self._children.append(child)
        return child

    def _await_ports(self, child: Child) -> None:
        note = f"Waiting for the {child.name}; see {child.log}."
        self.wait_until((self.scratch / child.name).exists, note)
        ports = self.ports[child.name] = json.loads((self.scratch / child.name).read_text())
        child.command += ["--grpc-port", str(ports["grpc"]), "--http-port", str(ports["http"])]

    def _await_ready(self, child: Child) -> None:
        note = f"The {child.name} is compiling its kernels. This happens once, and takes a minute or two."
        self.wait_until(lambda: self.request(child.name, "/readyz")[0] == 200, note)
