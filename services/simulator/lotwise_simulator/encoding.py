"""From a problem to the kernels' arrays."""

from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lotwise_core.domain.calendars import WorkingTime
from lotwise_core.domain.kpis import HOUR, pin_weight
from lotwise_core.domain.model import Problem
from lotwise_core.domain.workload import Workload, workload_of
from lotwise_simulator.kernels import shop as layout
from lotwise_simulator.kernels.shop import ALWAYS, NEVER, NONE, Indices, Integers, Records, Sequence, Shop
from lotwise_simulator.kernels.timetable import TIMES, time_sequence

_MOST_MATRIX_CELLS = 2**24
_MOST_SHORTCUTS = 2**22


@dataclass(frozen=True)
class Encoding:
    """A problem's `Shop`, and the ids behind its indices.

    Running and frozen operations are timed here, once. The shop starts where they end, so no solver meets them.
    """

    problem: Problem
    shop: Shop
    index_of: dict[tuple[str, str], int]  # by order and stage
    machine_index: dict[str, int]
    fixed: Sequence
    fixed_times: Records
    open_operations: Indices

    def option_of(self, index: int, machine: str) -> int:
        """The operation's option on a machine, or NONE."""
        operation, wanted = self.shop.operations[index], self.machine_index.get(machine)
        machines = self.shop.options["machine"][operation["first"] : operation["stop"]].tolist()
        return int(operation["first"]) + machines.index(wanted) if wanted in machines else NONE


def encode(problem: Problem) -> Encoding:
    workload = workload_of(problem)
    machine_index = {machine: index for index, machine in enumerate(problem.machine_by_id)}
    keys = [(lot.order.id, visit.stage) for lot in workload.lots for visit in lot.tasks]
    index_of = {key: index for index, key in enumerate(keys)}
    shop = _shop(workload, machine_index)
    _mark_commitments(problem, shop, index_of, machine_index)

    running = [index_of[order.id, order.running.stage] for order in problem.orders if order.running]
    shop.operations["running"][running] = True
    head = running + [index_of[held.order, held.stage] for held in problem.frozen]
    head.sort(key=lambda index: shop.operations["stage"][index])
    fixed = Sequence(np.array(head, np.uint32), np.full(len(keys), NONE, np.int32))
    times = np.zeros(len(keys), TIMES)
    _, makespan = time_sequence(shop, fixed, shop.initial, times)
    for index in head:
        lot = shop.lots[shop.operations[index]["lot"]]
        lot["first"], lot["release"] = index + 1, times[index]["end"]
    open_operations = np.flatnonzero(fixed.options == NONE).astype(np.uint32)
    shop = shop._replace(least_makespan=makespan)
    return Encoding(problem, shop, index_of, machine_index, fixed, times, open_operations)


def stages_of_options(shop: Shop) -> Indices:
    return np.repeat(shop.operations["stage"], shop.operations["stop"] - shop.operations["first"])


def _shop(workload: Workload, machine_index: dict[str, int]) -> Shop:
    problem = workload.problem
    horizon = workload.horizon - problem.start
    machines = np.zeros(len(machine_index), layout.MACHINE)
    initial = np.zeros(len(machine_index), layout.STATE)
    calendars, windows, shortcuts, bits = _calendars(workload, machines)
    families, table_of, setups, setup_keys = _setups(workload, machines)
    initial["family"] = [families.get(machine.initial_family, 0) for machine in problem.machine_by_id.values()]
    initial["furthest"] = initial["instant_lot"] = NONE

    lots: list[tuple[Any, ...]] = []
    operations: list[tuple[Any, ...]] = []
    options: list[tuple[Any, ...]] = []
    calendar_of = dict(zip(machine_index, machines["calendar"].tolist(), strict=True))
    for number, lot in enumerate(workload.lots):
        due = horizon if lot.order.due is None else min(lot.order.due - problem.start, horizon)
        first, family = len(operations), families.get(lot.tasks[0].family, 0)
        tail = sum(min(visit.seconds.values()) for visit in lot.tasks)
        for visit in lot.tasks:
            quickest = min(visit.seconds.values())
            tail -= quickest
            span = (len(options), len(options) + len(visit.seconds))
            stage, ahead = problem.stage_position[visit.stage], problem.stage_by_id[visit.stage].setup_ahead
            one_calendar = len({calendar_of[machine] for machine in visit.seconds}) == 1
            operations.append((number, stage, *span, quickest, tail, 0, 0.0, NONE, 0, False, one_calendar))
            for machine, seconds in visit.seconds.items():
                row = table_of.get(machine, 0) + family * len(families)
                options.append((seconds, row, machine_index[machine], calendar_of[machine], family, ahead))
        lots.append((lot.release - problem.start, due, lot.weight, family, first, len(operations)))

    move_price = problem.baseline.move_penalty_hours * HOUR if problem.baseline else 0.0
    dearest = sum(lot.weight for lot in workload.lots) + len(problem.pins) * pin_weight(problem)
    return Shop(
        lots=np.array(lots, layout.LOT),
        operations=np.array(operations, layout.OPERATION),
        options=np.array(options, layout.OPTION),
        machines=machines,
        initial=initial,
        calendars=calendars,
        windows=windows,
        shortcuts=shortcuts,
        shortcut_bits=bits,
        setups=setups,
        setup_keys=setup_keys,
        horizon=horizon,
        overrun_price=float(dearest * horizon + move_price * len(operations) + horizon),
        move_price=float(move_price),
        least_makespan=0,
    )


def _mark_commitments(
    problem: Problem, shop: Shop, index_of: dict[tuple[str, str], int], machine_index: dict[str, int]
) -> None:
    for held in (*problem.frozen, *problem.pins):
        if held.start is not None:
            shop.operations["not_before"][index_of[held.order, held.stage]] = max(0, held.start - problem.start)
    pinned = [index_of[pin.order, pin.stage] for pin in problem.pins if pin.start is not None]
    shop.operations["delay_price"][pinned] = pin_weight(problem)
    for rank, was in enumerate(problem.baseline.operations if problem.baseline else ()):
        if (index := index_of.get((was.order, was.stage))) is not None:
            # A machine that is gone matches none, so its operations count as moved wherever they go.
            shop.operations["baseline_machine"][index] = machine_index.get(was.machine, len(machine_index))
            shop.operations["baseline_rank"][index] = rank
    if problem.baseline or problem.frozen or any(order.running for order in problem.orders):
        shop.machines["sequence_matters"] = True


def _calendars(workload: Workload, machines: Records) -> tuple[Records, Records, Indices, int]:
    """Number the distinct working times, and note each machine's in `machines`."""
    start, horizon = workload.problem.start, workload.horizon - workload.problem.start
    numbers: dict[WorkingTime, int] = {}
    machines["calendar"] = [
        ALWAYS if working.total == horizon else numbers.setdefault(working, len(numbers) + 1)
        for working in workload.working.values()
    ]
    bits = max(10, (2 * horizon * len(numbers) // _MOST_SHORTCUTS).bit_length())
    calendars = [(0, 0, horizon)]
    all_windows, shortcuts = [np.zeros(0, layout.WINDOW)], [np.zeros(0, np.int64)]
    window_count = shortcut_count = 0
    for working in numbers:
        spans = [(opens - start, closes - start) for opens, closes in working.windows] + [(horizon + 1, NEVER)]
        clocks = [0, *accumulate(closes - opens for opens, closes in spans)]
        windows = np.array([(*span, *clocks[k : k + 2]) for k, span in enumerate(spans)], layout.WINDOW)
        by_time = np.searchsorted(windows["closes"], np.arange(0, horizon + 1, 2**bits), side="right")
        by_clock = np.searchsorted(windows["clock_closes"], np.arange(0, working.total + 1, 2**bits))
        calendars.append((shortcut_count, shortcut_count + len(by_time), working.total))
        all_windows.append(windows)
        shortcuts += [by_time + window_count, by_clock + window_count]
        window_count += len(windows)
        shortcut_count += len(by_time) + len(by_clock)
    windows = np.concatenate(all_windows, dtype=layout.WINDOW)
    return np.array(calendars, layout.CALENDAR), windows, np.concatenate(shortcuts).astype(np.uint32), bits


def _setups(
    workload: Workload, machines: Records
) -> tuple[dict[str, int], dict[str, int], NDArray[np.int32], Integers]:
    """Number the families in use and lay out a table per stage, and per machine that has rows of its own."""
    problem = workload.problem
    if not any(s.default_setup_seconds or s.setups or any(m.setups for m in s.machines) for s in problem.stages):
        return {}, {}, np.zeros(1, np.int32), np.zeros(0, np.int64)
    names = [
        "",
        *(lot.tasks[0].family for lot in workload.lots),
        *(m.initial_family for m in problem.machine_by_id.values()),
    ]
    families = {name: number for number, name in enumerate(dict.fromkeys(names))}
    count = len(families)
    tables: dict[tuple[str, str], int] = {}
    table_of: dict[str, int] = {}
    defaults: list[int] = []
    cells: dict[int, int] = {}
    for record, machine in zip(machines, problem.machine_by_id.values(), strict=True):
        stage = problem.stage_of_machine[machine.id]
        owner = (stage.id, machine.id if machine.setups else "")
        if owner not in tables:
            base = tables[owner] = len(tables) * count * count
            defaults.append(stage.default_setup_seconds)
            for row in stage.setups + machine.setups:
                if row.before in families and row.after in families:
                    cells[base + families[row.after] * count + families[row.before]] = row.seconds
        table_of[machine.id], record["default_setup"] = tables[owner], stage.default_setup_seconds
        record["sequence_matters"] = bool(stage.default_setup_seconds or stage.setups or machine.setups)
    if len(tables) * count * count > _MOST_MATRIX_CELLS:
        keys = [*sorted(cells), NEVER]
        return families, table_of, np.array([cells.get(key, 0) for key in keys], np.int32), np.array(keys, np.int64)
    matrices = np.repeat(np.array(defaults, np.int32), count * count).reshape(len(tables), count, count)
    matrices[:, :, 0] = matrices[:, range(count), range(count)] = 0
    setups = matrices.reshape(-1)
    setups[list(cells)] = list(cells.values())
    return families, table_of, setups, np.zeros(0, np.int64)
