"""The benchmark suites: the synthetic spark-plug weeks and make-to-order shops, and readers for the public sets.

The public sets are not in this repository. Each is a folder of instances, most with a `best_known.csv`;
docs/benchmarks.md credits their authors. One time unit of an instance becomes one second.
"""

import csv
import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from math import ceil
from pathlib import Path
from typing import Any

from benchmarks.outside import script
from lotwise_core.domain.kpis import HOUR, Kpis
from lotwise_core.domain.model import Problem
from lotwise_core.formats.problem_file import read_problem

Document = dict[str, Any]

WEEKS = Path(__file__).parent.parent / "examples" / "weeks"
SHOPS = WEEKS.with_name("shops")
_START = datetime(2027, 1, 4, tzinfo=UTC)


@dataclass(frozen=True)
class Instance:
    """`goal` is "tardiness" or "makespan". `reference` is in units of `unit` seconds, and is proven if `is_optimal`.

    With a `makespan_bound`, in seconds, the makespan is reported too. `others` are further values to compare with.
    """

    name: str
    document: Callable[[], Document]
    goal: str
    reference: float
    is_optimal: bool = False
    unit: int = 1
    makespan_bound: int | None = None
    reference_name: str = "Reference"
    others: tuple[tuple[str, float], ...] = ()

    def problem(self) -> Problem:
        return read_problem(self.document())

    def value(self, kpis: Kpis) -> float:
        hours = kpis.makespan_hours if self.goal == "makespan" else kpis.weighted_tardiness_hours
        return round(hours * HOUR / self.unit, 3)


def week(name: str, reference: float = 0.0) -> Instance:
    return Instance(name, lambda: json.loads((WEEKS / f"{name}.json").read_text()), "tardiness", reference, unit=HOUR)


def shop(path: Path) -> Instance:
    return Instance(path.stem, lambda: json.loads(path.read_text()), "tardiness", 0.0, unit=HOUR)


def weeks(prefix: str, column: str) -> list[Instance]:
    """The example weeks whose names begin so, against a column of their reference.csv."""
    return [
        week(row["instance"], float(row[column]))
        for row in _rows(WEEKS / "reference.csv")
        if row["instance"].startswith(prefix)
    ]


def public_set(folder: Path) -> list[Instance]:
    """The instances of one of `PUBLIC_SETS`, which the folder is named after."""
    read, goal = PUBLIC_SETS[folder.name]

    def reader(name: str) -> Callable[[], Document]:
        if read is None:
            return lambda: script(folder.resolve().parents[1] / "public_problems.py").problem_of(folder / name)
        return lambda: read((folder / name).read_text())

    if folder.name == "real_pcb_hfs":  # No values are published for it.
        names = sorted(path.name for path in folder.glob("dataset-*.csv"))
        return [Instance(name, reader(name), goal, 0, makespan_bound=_load_bound(reader(name)())) for name in names]
    return [
        Instance(
            row["instance"], reader(row["instance"]), goal, float(row["value"]), _is_optimal(row), others=_others(row)
        )
        for row in _rows(folder / "best_known.csv")
    ]


def _others(row: dict[str, str]) -> tuple[tuple[str, float], ...]:
    return (("OptalCP, 600 s, as published", float(row["optalcp_600s"])),) if "optalcp_600s" in row else ()


def _is_optimal(row: dict[str, str]) -> bool:
    return row.get("is_optimal") == "1" or row.get("kind") == "optimal"


def _load_bound(document: Document) -> int:
    """For two stages of like machines, with tools at the first: the load at one, and the least time at the other."""
    problem = read_problem(document)
    first, second = ([min(lot.tasks[place].seconds.values()) for lot in problem.lots] for place in (0, 1))
    mounts = [tool.mount_seconds for tool in problem.tools]
    return max(
        ceil((sum(first) + sum(mounts)) / len(problem.stages[0].machines)) + min(second),
        ceil(sum(second) / len(problem.stages[1].machines)) + min(mounts) + min(first),
    )


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def _numbers(text: str) -> Iterator[int]:
    return map(int, text.split())


def _table(numbers: Iterator[int], rows: int, columns: int) -> list[list[int]]:
    return [[next(numbers) for _ in range(columns)] for _ in range(rows)]


def _shop(times: Sequence[Sequence[Sequence[int]]], dues: Sequence[int] = (), weights: Sequence[int] = ()) -> Document:
    """A problem from processing times by job, stage and machine."""
    stages = [
        {"id": f"S{stage}", "machines": [{"id": f"S{stage}M{machine}"} for machine in range(len(row))]}
        for stage, row in enumerate(times[0])
    ]
    products, orders = [], []
    for job, rows in enumerate(times):
        route = [
            {
                "stage": f"S{stage}",
                "options": [{"machine": f"S{stage}M{k}", "seconds_per_lot": seconds} for k, seconds in enumerate(row)],
            }
            for stage, row in enumerate(rows)
        ]
        products.append({"id": f"J{job}", "route": route})
        order = {"id": f"J{job}", "product": f"J{job}", "quantity": 1, "weight": weights[job] if weights else 1}
        orders.append(order | {"due": (_START + timedelta(seconds=dues[job])).isoformat()} if dues else order)
    return {"start": _START.isoformat(), "stages": stages, "products": products, "orders": orders}


def _identical(rows: Sequence[Sequence[int]], machines: Sequence[int]) -> list[list[list[int]]]:
    return [[[seconds] * count for seconds, count in zip(row, machines, strict=True)] for row in rows]


def _read_mainieri(text: str) -> Document:
    numbers = _numbers(text)
    _, jobs, stages = _table(numbers, 1, 3)[0]
    machines = _table(numbers, 1, stages)[0]
    return _shop(_identical(_table(numbers, jobs, stages), machines), dues=list(numbers))


def _read_ff2020(text: str) -> Document:
    numbers = _numbers(text)
    jobs, stages = next(numbers), next(numbers)
    machines = _table(numbers, 1, stages)[0]
    return _shop(_identical(list(zip(*_table(numbers, stages, jobs), strict=True)), machines))


def _read_nrr2023(text: str) -> Document:
    numbers = _numbers(text)
    jobs, stages = next(numbers), next(numbers)
    machines = _table(numbers, 1, stages)[0]
    return _shop(_identical(_table(numbers, jobs, stages), machines))


def _read_orlib(text: str) -> Document:
    numbers = _numbers(text)
    times, weights, dues = _table(numbers, 3, next(numbers))
    return _shop([[[seconds]] for seconds in times], dues, weights)


def _read_cicirello(text: str) -> Document:
    sections = re.split(r"Process Times:|Weights:|Duedates:|Setup Times:|End Problem Specification", text)
    times, weights, dues, setups = (list(_numbers(section)) for section in sections[1:5])
    document = _shop([[[seconds]] for seconds in times], dues, weights)
    document["stages"][0]["setups"] = [
        {"from": f"J{before}" if before >= 0 else "", "to": f"J{after}", "seconds": seconds}
        for before, after, seconds in _table(iter(setups), len(setups) // 3, 3)
    ]
    return document


def _read_vallada(text: str) -> Document:
    head, *matrices = re.split(r"M\d+", text.replace("SSD", ""))
    numbers = _numbers(head)
    jobs, machines, _, _ = _table(numbers, 1, 4)[0]
    document = _shop([[row[1::2]] for row in _table(numbers, jobs, 2 * machines)])
    for machine, matrix in zip(document["stages"][0]["machines"], matrices, strict=True):
        machine["setups"] = [
            {"from": f"J{before}", "to": f"J{after}", "seconds": seconds}
            for before, row in enumerate(_table(_numbers(matrix), jobs, jobs))
            for after, seconds in enumerate(row)
            if before != after
        ]
    return document


# A set with no reader here is read by public_problems.py.
PUBLIC_SETS: dict[str, tuple[Callable[[str], Document] | None, str]] = {
    "hfs_tt_mainieri": (_read_mainieri, "tardiness"),
    "single_wt_sds_cicirello": (_read_cicirello, "tardiness"),
    "single_wt_orlib": (_read_orlib, "tardiness"),
    "hfs_cmax_ff2020": (_read_ff2020, "makespan"),
    "hfs_cmax_nrr2023": (_read_nrr2023, "makespan"),
    "upm_sdst_vallada": (_read_vallada, "makespan"),
    "real_pcb_hfs": (None, "tardiness"),
    "real_wafer_cjs": (None, "tardiness"),
    "fjsp": (None, "makespan"),
    "jsp_twt": (None, "tardiness"),
    "jsp_twt_large": (None, "tardiness"),
    "jsp_operators": (None, "makespan"),
}
