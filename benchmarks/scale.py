"""The whole `lotwise solve` process as the problem grows: wall time, memory, time per move and quality.

    python -m benchmarks.scale [LOTS:SECONDS ...]

88 lots is week-01 and 880 is large-09. Multiples of 880 repeat its orders, each copy released and due five weeks later.
Memory is the peak of the resident sets of the process and its children, summed. Linux only.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks.suites import WEEKS, Document
from lotwise_simulator.compilation import ensure_compiled


def problem_of(lots: int) -> Document:
    document: Document = json.loads((WEEKS / ("week-01.json" if lots < 880 else "large-09.json")).read_text())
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
        own = re.findall(r"VmRSS:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
        return sum(map(int, own)) / 1024 + sum(map(resident_megabytes, children))
    return 0.0


def main() -> None:
    ensure_compiled()
    print("| Lots | Limit | Wall | Memory | Memory / first row | Moves a second | Tardiness (h) | Against the rules |")
    print("|---|---|---|---|---|---|---|---|")
    first = None
    for size in sys.argv[1:] or ["88:5", "880:30", "8800:120"]:
        lots, seconds = size.split(":")
        with tempfile.TemporaryDirectory() as folder:
            problem, schedule = Path(folder, "problem.json"), Path(folder, "schedule.json")
            problem.write_text(json.dumps(document := problem_of(int(lots))))
            command = [sys.executable, "-m", "lotwise", "solve", problem, "--time-limit", seconds, "-o", schedule]
            began, peak = time.monotonic(), 0.0
            with Path(folder, "summary").open("w+") as summary, subprocess.Popen(command, stdout=summary) as process:
                while process.poll() is None:
                    peak = max(peak, resident_megabytes(process.pid))
                    time.sleep(0.05)
                wall = time.monotonic() - began
                summary.seek(0)
                [moves] = re.findall(r"([\d,]+) moves", summary.read())
            subprocess.run([*command[:3], "check", problem, schedule], check=True, stdout=subprocess.DEVNULL)
            compared = json.loads(schedule.read_text())["compared"]
        best, rules = (compared[method]["weighted_tardiness_hours"] for method in ("best", "dispatch"))
        first = first or peak
        rate = int(moves.replace(",", "")) / float(seconds)
        print(
            f"| {len(document['orders']):,} | {seconds} s | {wall:.1f} s | {peak:.0f} MB | {peak / first:.2f} "
            f"| {rate:,.0f} | {best:,.1f} | {best / rules:.3f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
