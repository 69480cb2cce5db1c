"""Replans of a plant with a due buffer: the plan stays just in time, and a small change gives a small change."""

import json
from pathlib import Path
from statistics import fmean

import pytest

from lotwise._up.example_week import erp_events
from lotwise_core.domain.instants import format_instant
from tests import erp
from tests.erp import PLANT
from tests.integration.gateway.carts import line, loading

BUSY = Path(__file__).parents[2] / "cases" / "shops" / "busy.json"


def starts(release):
    return {op.id: op.start for op in release.content.schedule.operations}


def deliveries(release):
    return {each.demand: (each.at - erp.START) / erp.HOUR for each in release.content.schedule.deliveries}


def shop(rig, every):
    """The first release of the busy shop, with one sales line in `every`."""
    busy = json.loads(BUSY.read_text())
    busy |= {"demands": busy["demands"][::every], "due_buffer_seconds": 24 * erp.HOUR}
    rig.now, rig.simulator.moves = erp.START + 4 * erp.HOUR, 200
    return rig.replan(*(event for _, event in erp_events(busy, PLANT)))


def is_steady(rig, release):
    rig.controls.replan(PLANT)
    return rig.replan().content.schedule.operations == release.content.schedule.operations


def test_a_just_in_time_plan_stands_while_time_passes_and_the_floor_keeps_to_it(rig):
    lines = [line(f"S{n}", 10 + n, due=10 + n // 2) for n in range(6)]
    first = rig.replan(*loading(due_buffer_seconds=erp.HOUR), *lines)
    times = {op.id: (op.machine, op.start) for op in first.content.schedule.operations}
    assert min(start for _, start in times.values()) > erp.START + 4 * erp.HOUR
    assert rig.replan(hours=2).summary.number == 1
    reports = [(op.start, "started", 1, op) for op in first.content.schedule.operations]
    reports += [(op.end, "finished", 2, op) for op in first.content.schedule.operations]
    for moment in sorted({each[0] for each in reports})[:-1]:
        hours = (moment - erp.START) / erp.HOUR
        now = (erp.report(w, op.order, op.stage, op.machine, hours, v) for at, w, v, op in reports if at == moment)
        release = rig.replan(*now, hours=hours)
        waiting = (op for op in release.content.schedule.operations if times[op.id][1] > moment)
        assert [op for op in waiting if (op.machine, op.start) != times[op.id]] == []
        assert release.summary.moved == 0


def test_a_postponed_line_passes_the_others_which_keep_their_times(rig):
    """The soonest line's work is the near future, in which nothing changes its turn."""
    lines = [line("soonest", due=10), *(line(f"S{n}", due=60 + n) for n in range(4))]
    first = rig.replan(*loading(due_buffer_seconds=erp.HOUR), *lines)
    second = rig.replan(line("S0", version=2, due=200))
    assert deliveries(second) == deliveries(first) | {"S0": 199}
    changed = {name.order for name, start in starts(second).items() if start != starts(first)[name]}
    assert changed == {"S0/cart", "S0/frame"}
    assert is_steady(rig, second)


def test_a_few_hours_more_are_no_reason_to_retime_released_work(rig):
    first = rig.replan(*loading(due_buffer_seconds=erp.HOUR), line("S1", due=20))
    assert starts(rig.replan(line("S1", version=2, due=25))) == starts(first)


def test_a_longer_buffer_brings_released_work_forward(rig):
    assert deliveries(rig.replan(*loading(due_buffer_seconds=erp.HOUR), line("S1", due=50))) == {"S1": 49}
    longer = erp.event("plant.upserted", 2, stages=erp.stages(), due_buffer_seconds=10 * erp.HOUR)
    assert deliveries(rig.replan(longer)) == {"S1": 40}


def test_a_line_that_is_wanted_sooner_leaves_the_others_their_times(rig):
    first = rig.replan(*loading(due_buffer_seconds=erp.HOUR), *(line(f"S{n}", due=30 + 10 * n) for n in range(4)))
    assert deliveries(rig.replan(line("S0", version=2, due=20))) == deliveries(first) | {"S0": 19}


@pytest.mark.slow
def test_a_shops_first_just_in_time_plan_is_not_put_off_further_by_the_next(rig):
    assert is_steady(rig, shop(rig, 3))


@pytest.mark.slow
@pytest.mark.parametrize("every", [1, 3], ids=["mended", "searched"])
def test_one_scrapped_piece_leaves_most_of_a_shops_plan_as_it_was(rig, every):
    first = shop(rig, every)
    problem, operations = first.content.problem, sorted(first.content.schedule.operations, key=lambda op: op.end)
    rig.now, reports = operations[4].end, []
    for op in operations:
        where = {"order_id": op.order, "stage": op.stage, "step": op.step, "lot": op.lot, "machine": op.machine}
        scrap = {"done_quantity": int(problem.task_by_id[op.id].quantity) - 1, "scrap_quantity": 1}
        for what, at, more in (("started", op.start, {}), ("finished", op.end, scrap if op is operations[4] else {})):
            when = format_instant(at, problem.zone)
            reports += [erp.event(f"operation.{what}", at, at=when, **where, **more)] if at <= rig.now else []
    was, second = starts(first), rig.replan(*reports)
    shifts = [(start - was[name]) / erp.HOUR for name, start in starts(second).items() if name in was]
    assert len(shifts) < len(starts(second)), "the piece is made again"
    assert sum(abs(shift) > 1 for shift in shifts) < len(shifts) / 3
    assert abs(fmean(shifts)) < 24
    if not is_steady(rig, second):
        before, after = (each.content.kpis.weighted_tardiness_hours for each in (second, rig.queries.version(PLANT)))
        assert after < before
