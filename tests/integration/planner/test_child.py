"""A solver's process ends when it should, whatever the solver does."""

import os
import subprocess
import sys
import time
from threading import Event

import pytest

from lotwise_planner.child import ChildError, results_of
from tests.servers import living_processes, wait_for

SOLVER = """
import os, time
from lotwise_planner.child import serve

def solve(task, deadline):
    os.write(1, b"chatter of a library")
    yield os.getpid()
    if task == "raise":
        raise ValueError("no such lot")
    while task == "hang":
        time.sleep(1)

serve(solve)
"""


@pytest.fixture(autouse=True)
def _solver(tmp_path, monkeypatch):
    (tmp_path / "solver.py").write_text(SOLVER)
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path)])


def is_running(pid):
    return pid in living_processes()


def test_what_a_solver_prints_goes_nowhere(capfd):
    (pid,) = results_of("solver", "finish", time.monotonic() + 120, Event())
    assert not is_running(pid)
    assert capfd.readouterr() == ("", "")


def test_a_solver_that_overruns_is_killed_at_the_deadline(monkeypatch):
    deadline = time.monotonic() + 120
    results = results_of("solver", "hang", deadline, Event())
    pid = next(results)
    monkeypatch.setattr("lotwise_planner.child.time.monotonic", lambda: deadline)
    assert list(results) == []
    assert not is_running(pid)


def test_stop_kills_a_solver_that_ctrl_c_does_not_reach():
    stop = Event()
    results = results_of("solver", "hang", time.monotonic() + 1000, stop)
    pid = next(results)
    assert os.getsid(pid) != os.getsid(0)
    stop.set()
    assert list(results) == []
    assert not is_running(pid)


def test_an_error_comes_after_the_results_before_it():
    results = results_of("solver", "raise", time.monotonic() + 120, Event())
    assert next(results) > 0
    with pytest.raises(ChildError, match="ValueError: no such lot"):
        next(results)


def test_a_solver_does_not_outlive_a_killed_parent(tmp_path):
    script = (
        f"import sys, time, threading; sys.path.append({str(tmp_path)!r})\n"
        "from lotwise_planner.child import results_of\n"
        "for pid in results_of('solver', 'hang', time.monotonic() + 200, threading.Event()): print(pid, flush=True)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        pid = int(parent.stdout.readline())
        assert is_running(pid)
        parent.kill()
    wait_for(lambda: not is_running(pid), "the solver to end")
