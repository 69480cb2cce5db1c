"""The whole `lotwise solve` process as the problem grows: wall time, memory, moves a second and quality.

    python -m benchmarks.scale [PROBLEM:SECONDS ...] [--shared FOLDER] [--interrupt SECONDS]

PROBLEM is one of these:

    LOTS              88 is week-01 and 880 is large-09. Multiples of 880 repeat its orders, each copy five weeks later
    WEEK              an example week, such as everything-ten-weeks
    SHOP              a file in FOLDER/shops, such as large-as-orders
    ORDERSxMACHINES   a job shop from FOLDER/job_shops.py, such as 5000x150

Every schedule is checked, and with --shared also judged by the referee.py in that folder.
Memory is the peak of the resident sets of the process and its children, summed. Linux only.
Moves are counted over the whole time limit. The search's start is what a second run gives with `--iterations 0`.
"""

import argparse
import json
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from math import inf
from pathlib import Path

from benchmarks.suites import WEEKS, Document, week
from lotwise import load
from lotwise_core.domain.lots import count_operations
from lotwise_simulator.compilation import ensure_compiled

RUNS = ["88:5", "880:30", "8800:120", "everything-01:10", "everything-ten-weeks:60"]
SHARED_RUNS = ["large-as-orders:10", "large-as-orders:30", "500x60:30", "5000x150:30", "20000x300:60"]
LOTWISE = (sys.executable, "-m", "lotwise")


@dataclass(frozen=True)
class Solved:
    """`hours` are None if an interrupted run wrote nothing."""

    wall: float
    megabytes: float
    moves: int
    hours: float | None


def problem_of(lots: int) -> Document:
    document = week("week-01" if lots < 880 else "large-09").document()
    document["orders"] = [
        order
        | {
            "id": f"{order['id']}-{copy}",
            "release": _later(document["start"], 5 * copy),
            "due": _later(order["due"], 5 * copy),
        }
        for copy in range(max(1, lots // 880))
        for order in document["orders"]
    ]
    return document


def _later(instant: str, weeks: int) -> str:
    return (datetime.fromisoformat(instant) + timedelta(weeks=weeks)).isoformat()


def resident_megabytes(pid: int) -> float:
    with suppress(OSError, TypeError):
        children = [
            int(n) for task in Path(f"/proc/{pid}/task").iterdir() for n in (task / "children").read_text().split()
        ]
        # Until it starts its own program, a child is the same memory under a second name.
        children = [child for child in children if _command(child) != _command(pid)]
        own = re.findall(r"VmRSS:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
        return sum(map(int, own)) / 1024 + sum(map(resident_megabytes, children))
    return 0.0


def _command(pid: int) -> bytes:
    with suppress(OSError):
        return Path(f"/proc/{pid}/cmdline").read_bytes()
    return b""


def write_problem(name: str, path: Path, shared: Path | None) -> None:
    if name.isdigit():
        path.write_text(json.dumps(problem_of(int(name))))
    elif (WEEKS / f"{name}.json").exists():
        path.write_text(json.dumps(week(name).document()))
    elif shared is None:
        raise SystemExit(f"{name} needs --shared")
    elif size := re.fullmatch(r"(\d+)x(\d+)", name):
        words = ["-o", str(path), "--orders", size[1], "--machines", size[2]]
        subprocess.run([sys.executable, shared / "job_shops.py", *words], check=True)
    else:
        path.write_bytes((shared / "shops" / f"{name}.json").read_bytes())


def solve(problem: Path, words: list[str], shared: Path | None, interrupt: float = inf) -> Solved:
    """Run the command, with Ctrl-C after `interrupt` seconds, and have its schedule judged."""
    schedule, summary = problem.with_name("schedule.json"), problem.with_name("summary")
    schedule.unlink(missing_ok=True)
    began, peak, is_interrupted = time.monotonic(), 0.0, False
    command = [*LOTWISE, "solve", str(problem), *words, "-o", str(schedule)]
    with summary.open("w") as out, subprocess.Popen(command, stdout=out) as process:
        while process.poll() is None:
            if not is_interrupted and (is_interrupted := time.monotonic() - began >= interrupt):
                process.send_signal(signal.SIGINT)
            peak = max(peak, resident_megabytes(process.pid))
            time.sleep(0.05)
    wall = time.monotonic() - began
    if is_interrupted and process.returncode == 130:
        return Solved(wall, peak, 0, None)
    if process.returncode:
        raise SystemExit(f"lotwise solve ended with status {process.returncode}")
    subprocess.run([*LOTWISE, "check", problem, schedule], check=True, stdout=subprocess.DEVNULL)
    if shared:
        subprocess.run([sys.executable, shared / "referee.py", problem, schedule], check=True, stdout=sys.stderr)
    [moves] = re.findall(r"([\d,]+) moves?\.", summary.read_text()) or ["0"]
    hours = json.loads(schedule.read_text())["kpis"]["weighted_tardiness_hours"]
    return Solved(wall, peak, int(moves.replace(",", "")), hours)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("runs", nargs="*")
    parser.add_argument("--shared", type=Path, help="The folder with referee.py, job_shops.py and shops/.")
    parser.add_argument(
        "--interrupt", type=float, nargs="+", help="Only time how soon Ctrl-C ends it, at these seconds."
    )
    options = parser.parse_args()
    ensure_compiled()
    heads = ["Ctrl-C at", "Ended after", "Tardiness (h)"]
    if not options.interrupt:
        heads = ["Wall", "Memory", "Moves a second", "Tardiness (h)", "At the search's start", "Ratio"]
    print(_row("Problem", "Operations", "Limit", *heads) + "\n" + "|---" * (3 + len(heads)) + "|")
    for run in options.runs or RUNS + (SHARED_RUNS if options.shared else []):
        name, seconds = run.split(":")
        with tempfile.TemporaryDirectory() as folder:
            write_problem(name, problem := Path(folder, "problem.json"), options.shared)
            known, limit = (name, f"{count_operations(load(problem)):,}", f"{seconds} s"), ["--time-limit", seconds]
            for at in options.interrupt or ():
                cut = solve(problem, limit, options.shared, at)
                print(_row(*known, f"{at:g} s", f"{cut.wall - at:.1f} s", _hours(cut)), flush=True)
            if not options.interrupt:
                best, start = solve(problem, limit, options.shared), solve(problem, [*limit, "--iterations", "0"], None)
                ratio = f"{best.hours / start.hours:.3f}" if best.hours is not None and start.hours else ""
                rate = f"{best.moves / float(seconds):,.0f}" if best.moves else "0"
                costs = f"{best.wall:.1f} s", f"{best.megabytes:.0f} MB", rate
                print(_row(*known, *costs, _hours(best), _hours(start), ratio), flush=True)


def _hours(solved: Solved) -> str:
    return "nothing written" if solved.hours is None else f"{solved.hours:,.1f}"


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    main()
