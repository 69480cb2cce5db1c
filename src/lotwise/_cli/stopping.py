"""What Ctrl-C does to a command."""

import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from math import inf
from threading import Event, Thread
from typing import NoReturn, TypeVar

INTERRUPTED = 130
_T = TypeVar("_T")
_POLL_SECONDS = 0.05


@contextmanager
def stop_on_interrupt() -> Iterator[Event]:
    """An event that the first Ctrl-C or SIGTERM sets. A second one ends the command at once."""
    stop = Event()

    def interrupted(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        # Not here: the handler may have interrupted a wait for this event, which holds the lock that setting takes.
        Thread(target=stop.set).start()

    before = {number: signal.signal(number, interrupted) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def unless_too_slow(work: Callable[[], _T], stop: Event, patience: float) -> _T | None:
    """What `work` gives, or None if it is still at it `patience` seconds after `stop` was set. Then call `end_now`.

    It runs in a thread, since Python handles no signal while the main thread is inside a kernel.
    """
    outcome: Future[_T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    Thread(target=run, name="solve", daemon=True).start()
    deadline = inf
    try:
        while not wait([outcome], _POLL_SECONDS).done:
            if stop.is_set() and (deadline := min(deadline, time.monotonic() + patience)) <= time.monotonic():
                return None
    except KeyboardInterrupt:
        end_now(INTERRUPTED)
    return outcome.result()


def end_now(status: int) -> NoReturn:
    """End the process without waiting for its threads. The planner's child processes end with it."""
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
