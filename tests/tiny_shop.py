"""A shop small enough to work out on paper, for the tests of the workbench.

Lots are cut on SAW1 or SAW2, then packed on PACK. All work from 08:00 to 16:00, and a unit takes a minute.
"""

from typing import Any

from lotwise_core.domain.checker import find_faults
from lotwise_core.domain.instants import parse_instant
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Operation, Schedule
from lotwise_core.formats.problem_file import read_problem

EVERY_DAY = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def time(text: str) -> str:
    """ "4 09:30" is half past nine on Monday 4 January 2027."""
    day, clock = text.split()
    return f"2027-01-{int(day):02}T{clock}"


def instant(problem: Problem, text: str) -> int:
    return parse_instant(time(text), problem.zone)


def order(name: str, minutes: int, due: str | None = None, product: str = "A", **more: Any) -> dict[str, Any]:
    return {"id": name, "product": product, "quantity": minutes, "weight": 1, **more} | (
        {"due": time(due)} if due else {}
    )


def shop_document(*orders: dict[str, Any], **more: Any) -> dict[str, Any]:
    """Products A and B are only cut, on SAW1, with half an hour's setup between them. Product P is also packed."""

    def step(stage: str, machine: str) -> dict[str, Any]:
        return {"stage": stage, "options": [{"machine": machine, "seconds_per_unit": 60}]}

    def machines(*names: str) -> list[dict[str, Any]]:
        return [{"id": name, "calendar": "days"} for name in names]

    return {
        "name": "tiny",
        "time_zone": "Asia/Seoul",
        "start": time("4 08:00"),
        "calendars": [{"id": "days", "shifts": [{"name": "day", "days": EVERY_DAY, "start": "08:00", "end": "16:00"}]}],
        "stages": [
            {"id": "cut", "default_setup_seconds": 1800, "machines": machines("SAW1", "SAW2")},
            {"id": "pack", "machines": machines("PACK")},
        ],
        "products": [
            {"id": "A", "route": [step("cut", "SAW1")]},
            {"id": "B", "route": [step("cut", "SAW1")]},
            {"id": "P", "family": "A", "route": [step("cut", "SAW1"), step("pack", "PACK")]},
        ],
        "orders": list(orders),
        **more,
    }


def shop(*orders: dict[str, Any], **more: Any) -> Problem:
    return read_problem(shop_document(*orders, **more))


def schedule_of(problem: Problem, *rows: tuple[str, str, str, str, str]) -> Schedule:
    """Each row is an order, a machine, and the setup's start, the start and the end."""
    schedule = Schedule(
        tuple(
            Operation(name, problem.stage_of_machine[machine].id, machine, *(instant(problem, at) for at in times))
            for name, machine, *times in rows
        )
    )
    assert find_faults(problem, schedule) == []
    return schedule
