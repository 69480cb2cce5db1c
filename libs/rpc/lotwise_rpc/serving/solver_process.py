"""The life of a planner or simulator process: listen, warm up, serve, drain."""

import sys
from collections.abc import Callable
from threading import Event, Thread

import structlog

from lotwise_core.errors import InputError
from lotwise_rpc.serving.grpc_server import GrpcServer
from lotwise_rpc.serving.logs import configure_logging
from lotwise_rpc.serving.monitor import Monitor
from lotwise_rpc.serving.process import READY, announce_ports, settle_memory, stop_requests
from lotwise_rpc.serving.settings import ServerSettings
from lotwise_rpc.serving.solves import Solves

# After the drain, solves get this long to send their best so far.
_LAST_ANSWER_SECONDS = 5.0
_SPARE_THREADS = 32
_log = structlog.get_logger()


def serve_solver(
    service: str,
    settings: ServerSettings,
    add_service: Callable[[GrpcServer, Solves], None],
    warm_up: Callable[[], object],
) -> None:
    """Serve until told to stop. The ports open before `warm_up`, so that probes can tell starting from dead."""
    configure_logging(service, settings.log_level, settings)
    stopping = stop_requests(settings)
    solves = Solves(settings.max_solves)
    server = GrpcServer(settings, threads=settings.max_solves + _SPARE_THREADS)
    add_service(server, solves)
    try:
        http_port = Monitor(settings, solves.ready.is_set).start()
        announce_ports(settings, grpc=server.start(), http=http_port)
    except InputError as error:
        _log.error("cannot start", cause=str(error))
        sys.exit(2)
    READY.set_function(solves.ready.is_set)
    failed = Event()

    def get_ready() -> None:
        try:
            warm_up()
        except Exception:
            _log.exception("cannot start")
            failed.set()
            stopping.set()
        if not stopping.is_set():
            settle_memory()
            solves.ready.set()
            server.set_ready(True)
            _log.info("ready")

    Thread(target=get_ready, name="warm-up", daemon=True).start()
    stopping.wait()
    _drain(server, solves, settings.drain_seconds)
    if failed.is_set():
        sys.exit(1)


def _drain(server: GrpcServer, solves: Solves, seconds: float) -> None:
    solves.ready.clear()
    stopped = server.stop(seconds + _LAST_ANSWER_SECONDS)
    _log.info("draining", seconds=seconds)
    if not stopped.wait(seconds):
        solves.hurry()
        stopped.wait()
    _log.info("stopped")
