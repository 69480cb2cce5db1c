"""From a workload to a load plan: construct one, let CBC improve it while there is time, and report it."""

import time
from threading import Event

from lotwise_core import limits
from lotwise_core.domain.kpis import HOUR
from lotwise_core.domain.workload import Workload
from lotwise_core.solving.load_plan import Assignment, DayLoad, LoadPlan, PlanOptions
from lotwise_planner.child import ChildError, results_of
from lotwise_planner.plan.construction import Construction, construct, tardiness_alone
from lotwise_planner.plan.day_model import DayModel, Plan, PlanTask, Step, days_used, loads_of
from lotwise_planner.plan.days import ProductionDays, day_model

# With less time than this, CBC's process would hardly have started.
_LEAST_CBC_SECONDS = 0.9
# Past this many rows, the table of loads leaves out the days on which a machine has none.
_MOST_LOAD_ROWS = 20_000


def load_plan(workload: Workload, options: PlanOptions, deadline: float, stop: Event) -> LoadPlan:
    days, model, start = constructed(workload, options)
    latest, notes = Step(start.plan, tardiness_alone(model, start)), []
    if start.spilled:
        orders = ", ".join(workload.lots[number].order.id for number in sorted(start.spilled)[:5])
        notes.append(
            f"The load plan overloads machines: at rho {options.rho:g} it has no room for "
            f"{len(start.spilled)} of the orders, such as {orders}."
        )
    choice = options.level_load and any(len(visit.seconds) > 1 for lot in model.lots for visit in lot.visits)
    worthwhile = choice or model.tardiness(start.plan) > latest.bound
    if worthwhile and deadline - time.monotonic() >= _LEAST_CBC_SECONDS and not stop.is_set():
        task = PlanTask(model, start.plan, start.spilled, latest.bound, choice)
        try:
            for step in results_of("lotwise_planner.plan.improvement", task, deadline, stop):
                latest = step
        except ChildError as error:
            notes.append(f"CBC failed ({error}), so the load plan is the best found until then.")
    machines = list(workload.problem.machine_by_id)
    return LoadPlan(
        first_day=days.first,
        assignments=tuple(
            Assignment(lot.order.id, visit.stage, machines[slot.machine], slot.day)
            for lot, route in zip(workload.lots, latest.plan, strict=True)
            for visit, slot in zip(lot.tasks, route, strict=True)
        ),
        loads=_loads(model, latest.plan, machines),
        tardiness_days=model.tardiness(latest.plan),
        start_tardiness_days=model.tardiness(start.plan),
        notes=tuple(notes),
        bound_days=min(latest.bound, model.tardiness(latest.plan)),
    )


def constructed(workload: Workload, options: PlanOptions) -> tuple[ProductionDays, DayModel, Construction]:
    """A start, over as many days as it takes to fit the work. The model's horizon is one day more than it uses."""
    problem = workload.problem
    span = workload.horizon - problem.start
    while True:
        days = ProductionDays.covering(problem, problem.start + span)
        model = day_model(workload, options, days)
        start = construct(model)
        if not start.spilled or span >= limits.HORIZON_SECONDS:
            return days, model.shortened(days_used(start.plan) + 1), start
        span = min(8 * span, limits.HORIZON_SECONDS)


def _loads(model: DayModel, plan: Plan, machines: list[str]) -> tuple[DayLoad, ...]:
    loads, days = loads_of(plan), days_used(plan)
    few = len(machines) * days <= _MOST_LOAD_ROWS
    rows = [(machine, day) for machine in range(len(machines)) for day in range(days)] if few else sorted(loads)
    return tuple(
        DayLoad(machines[machine], day, loads[machine, day] / HOUR, model.capacity[machine][day] / HOUR)
        for machine, day in rows
    )
