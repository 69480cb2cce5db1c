"""From a workload to a load plan: construct one, let CBC improve it while there is time, and report it."""

import time
from collections import Counter
from threading import Event

from lotwise_core import limits
from lotwise_core.domain.kpis import HOUR
from lotwise_core.domain.lots import Task
from lotwise_core.domain.workload import Workload
from lotwise_core.solving.load_plan import Assignment, DayLoad, LoadPlan, PlanOptions
from lotwise_planner.child import ChildError, results_of
from lotwise_planner.plan.construction import Construction, construct, tardiness_alone
from lotwise_planner.plan.day_model import DayModel, Plan, PlanTask, Step, days_used, loads_of
from lotwise_planner.plan.days import ProductionDays, day_model
from lotwise_planner.plan.pegging import Links, links_of

# With less time than this, CBC's process would hardly have started.
_LEAST_CBC_SECONDS = 0.9
# Past this many rows, the table of loads leaves out the days on which a machine has none.
_MOST_LOAD_ROWS = 20_000
# A machine on one shift works less than a quarter of the week, and not all of that may be loaded.
_WEEKS_PER_WEEK_OF_WORK = 6
_SPARE_SECONDS = 60 * limits.DAY


def load_plan(workload: Workload, options: PlanOptions, deadline: float, stop: Event) -> LoadPlan:
    days, model, start = constructed(workload, options)
    latest, notes = Step(start.plan, tardiness_alone(model, start)), []
    if start.spilled:
        orders = list(dict.fromkeys(workload.lots[number].order.id for number in sorted(start.spilled)))
        notes.append(
            f"The load plan overloads machines: at rho {options.rho:g} it has no room for "
            f"{len(orders)} of the orders, such as {', '.join(orders[:5])}."
        )
    choice = options.level_load and any(len(visit.seconds) > 1 for lot in model.lots for visit in lot.visits)
    worthwhile = choice or model.tardiness(start.plan) > latest.bound
    if worthwhile and deadline - time.monotonic() >= _LEAST_CBC_SECONDS and not stop.is_set():
        request = PlanTask(model, start.plan, start.spilled, latest.bound, choice)
        try:
            for step in results_of("lotwise_planner.plan.improvement", request, deadline, stop):
                latest = step
        except ChildError as error:
            notes.append(f"CBC failed ({error}), so the load plan is the best found until then.")
    machines = list(workload.problem.machine_by_id)
    return LoadPlan(
        first_day=days.first,
        assignments=tuple(
            _assignment(task, machines[slot.machine], slot.day)
            for lot, route in zip(workload.lots, latest.plan, strict=True)
            for task, slot in zip(lot.tasks, route, strict=True)
        ),
        loads=_loads(model, latest.plan, machines),
        tardiness_days=model.tardiness(latest.plan),
        start_tardiness_days=model.tardiness(start.plan),
        notes=tuple(notes),
        bound_days=min(latest.bound, model.tardiness(latest.plan)),
    )


def constructed(workload: Workload, options: PlanOptions) -> tuple[ProductionDays, DayModel, Construction]:
    """A start, over as many days as it takes to fit the work. The model's horizon is one day more than it uses."""
    problem, links = workload.problem, links_of(workload)
    span = _first_span(workload, links)
    while True:
        days = ProductionDays.covering(problem, problem.start + span)
        model = day_model(workload, links, options, days)
        start = construct(model)
        if not start.spilled or span >= limits.HORIZON_SECONDS:
            return days, model.shortened(days_used(start.plan) + 1), start
        span = min(8 * span, limits.HORIZON_SECONDS)


def _first_span(workload: Workload, links: Links) -> int:
    """Time that usually holds the work, and always its first days. The workload's horizon may be ten years."""
    problem = workload.problem
    latest = max([problem.start, *(lot.release for lot in workload.lots), *links.not_before.values()])
    work: Counter[str] = Counter()
    for task in (task for lot in workload.lots for task in lot.tasks):
        for machine, seconds in task.seconds.items():
            work[machine] += seconds // len(task.seconds)
    likely = latest + _WEEKS_PER_WEEK_OF_WORK * max(work.values(), default=0) + _SPARE_SECONDS
    return min(likely, workload.horizon) - problem.start


def _assignment(task: Task, machine: str, day: int) -> Assignment:
    order, lot, step = task.id
    return Assignment(order, task.stage, machine, day, "" if step == task.stage else step, lot)


def _loads(model: DayModel, plan: Plan, machines: list[str]) -> tuple[DayLoad, ...]:
    loads, days = loads_of(plan), days_used(plan)
    few = len(machines) * days <= _MOST_LOAD_ROWS
    rows = [(machine, day) for machine in range(len(machines)) for day in range(days)] if few else sorted(loads)
    return tuple(
        DayLoad(machines[machine], day, loads[machine, day] / HOUR, model.capacity[machine][day] / HOUR)
        for machine, day in rows
    )
