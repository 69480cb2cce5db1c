"""The whole `lotwise solve` process as the problem grows: wall time, memory, time per move and quality.

    python -m benchmarks.scale [LOTS:SECONDS | WEEK:SECONDS ...] [--referee FILE]

88 lots is week-01 and 880 is large-09. Multiples of 880 repeat its orders, each copy released and due five weeks later.
WEEK is the name of an example week, such as everything-ten-weeks.
Memory is the peak of the resident sets of the process and its children, summed. Linux only.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks.suites import Document, week
from lotwise_simulator.compilation import ensure_compiled

RUNS = ["88:5", "880:30", "8800:120", "everything-01:10", "everything-ten-weeks:60"]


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("runs", nargs="*", default=RUNS)
    parser.add_argument("--referee", type=Path, help="A script that judges each schedule too.")
    options = parser.parse_args()
    ensure_compiled()
    print("| Problem | Orders | Limit | Wall | Memory | Moves a second | Tardiness (h) | Against the rules |")
    print("|---|---|---|---|---|---|---|---|")
    for run in options.runs:
        name, seconds = run.split(":")
        document = problem_of(int(name)) if name.isdigit() else week(name).document()
        with tempfile.TemporaryDirectory() as folder:
            problem, schedule = Path(folder, "problem.json"), Path(folder, "schedule.json")
            problem.write_text(json.dumps(document))
            command = [sys.executable, "-m", "lotwise", "solve", problem, "--time-limit", seconds, "-o", schedule]
            began, peak = time.monotonic(), 0.0
            with Path(folder, "summary").open("w+") as summary, subprocess.Popen(command, stdout=summary) as process:
                while process.poll() is None:
                    peak = max(peak, resident_megabytes(process.pid))
                    time.sleep(0.05)
                wall = time.monotonic() - began
                summary.seek(0)
                [moves] = re.findall(r"([\d,]+) moves", summary.read()) or ["0"]
            if process.returncode:
                raise SystemExit(f"{name}: lotwise solve ended with status {process.returncode}")
            subprocess.run([*command[:3], "check", problem, schedule], check=True, stdout=subprocess.DEVNULL)
            if options.referee:
                subprocess.run([sys.executable, options.referee, problem, schedule], check=True, stdout=sys.stderr)
            compared = json.loads(schedule.read_text())["compared"]
        best, rules = (compared[method]["weighted_tardiness_hours"] for method in ("best", "dispatch"))
        rate = int(moves.replace(",", "")) / float(seconds)
        print(
            f"| {name} | {len(document['orders']):,} | {seconds} s | {wall:.1f} s | {peak:.0f} MB "
            f"| {rate:,.0f} | {best:,.1f} | {best / rules:.3f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
