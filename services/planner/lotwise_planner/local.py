"""The planner in this process."""

from threading import Event

from lotwise_core import limits
from lotwise_core.kpis import HOUR
from lotwise_core.load_plan import Assignment, Bound, DayLoad, LoadPlan, PlanOptions
from lotwise_core.model import Problem
from lotwise_core.workload import workload_of
from lotwise_planner.construction import construct
from lotwise_planner.day_model import days_used, loads_of
from lotwise_planner.days import ProductionDays, day_model
from lotwise_planner.earliest import capacity_free_bound, outlooks


class LocalPlanner:
    """A `ports.Planner`."""

    def plan(self, problem: Problem, options: PlanOptions, seconds: float, stop: Event) -> LoadPlan:
        workload = workload_of(problem)
        span = workload.horizon - problem.start
        while True:
            days = ProductionDays.covering(problem, problem.start + span)
            model = day_model(workload, options, days)
            plan, spilled = construct(model)
            if not spilled or span >= limits.HORIZON_SECONDS:
                break
            span = min(8 * span, limits.HORIZON_SECONDS)
        machines, loads = list(problem.machine_by_id), loads_of(plan)
        return LoadPlan(
            first_day=days.first,
            assignments=tuple(
                Assignment(lot.order.id, visit.stage, machines[slot.machine], slot.day)
                for lot, route in zip(workload.lots, plan, strict=True)
                for visit, slot in zip(lot.visits, route, strict=True)
            ),
            loads=tuple(
                DayLoad(machine, day, loads[number, day] / HOUR, model.capacity[number][day] / HOUR)
                for number, machine in enumerate(machines)
                for day in range(days_used(plan))
            ),
            tardiness_days=model.tardiness(plan),
            start_tardiness_days=model.tardiness(plan),
        )

    def bound(self, problem: Problem, seconds: float, stop: Event) -> Bound:
        return capacity_free_bound(outlooks(workload_of(problem)))
