"""Random floor state for a problem file: progress, the frozen zone, pins and a baseline."""

from dataclasses import replace
from decimal import Decimal

from hypothesis import strategies as st

from lotwise_core.domain.commitments import broken_commitments, running_conflicts
from lotwise_core.domain.model import Baseline, Placement, StepProgress
from lotwise_core.formats.problem_file import read_problem, write_problem


def add_progress(draw, document):
    """Some lots are part of the way, with scrap, interruptions and steps that overlap. Every order has work left."""
    problem = read_problem(document)
    orders = {order.id: order for order in problem.orders}
    for lot in (lot for lot in problem.lots if draw(st.booleans())):
        finished = draw(st.integers(0, len(lot.tasks) - (lot.number == 1)))
        reports, pieces = [], lot.quantity
        for place, task in enumerate(lot.tasks[: finished + draw(st.integers(0, 2))]):
            scrap = draw(st.sampled_from([0, 1])) if pieces >= 1 else 0
            pieces -= scrap
            report = StepProgress(task.id.step, "finished", lot.number, scrap_quantity=Decimal(scrap))
            if place < finished:
                at = draw(st.sampled_from([None, problem.start, problem.start - 3600]))
                reports.append(replace(report, at=at, done_quantity=draw(st.sampled_from([None, pieces]))))
            else:
                done = draw(st.sampled_from([None, pieces // 2]))
                report = replace(report, state="interrupted", done_quantity=done)
                if draw(st.booleans()):
                    left = draw(st.sampled_from([None, 3600, 0]))
                    machine = draw(st.sampled_from(list(task.seconds)))
                    report = replace(report, state="running", machine=machine, remaining_seconds=left)
                reports.append(report)
        order = orders[lot.order.id]
        changed = orders | {order.id: replace(order, progress=(*order.progress, *reports))}
        if not running_conflicts(replace(problem, orders=tuple(changed.values()))):
            orders = changed
    document["orders"] = write_problem(replace(problem, orders=tuple(orders.values())))["orders"]


def add_commitments(draw, document):
    problem = read_problem(document)
    waiting = [task for task in problem.task_by_id.values() if not task.is_running]

    def placement(task):
        hours = draw(st.none() | st.integers(-1, 12))
        start = None if hours is None else problem.start + hours * 3600
        machine = draw(st.sampled_from(list(task.seconds)))
        return Placement(task.id.order, task.stage, machine, start, task.step.id, task.id.lot)

    for task in waiting:
        if field := draw(st.sampled_from([None, None, "frozen", "pins"])):
            held = replace(placement(task), joins=field == "frozen" and draw(st.booleans()))
            changed = replace(problem, **{field: (*getattr(problem, field), held)})
            problem = problem if any(broken_commitments(changed)) else changed
    if draw(st.booleans()):
        earlier = tuple(placement(task) for task in draw(st.permutations(waiting)) if draw(st.booleans()))
        near_until = draw(st.sampled_from([None, *(each.start for each in earlier)]))
        problem = replace(problem, baseline=Baseline(earlier, draw(st.sampled_from([0, 0.5, 100])), near_until))
    written = write_problem(problem)
    document.update({field: written[field] for field in ("frozen", "pins", "baseline") if field in written})
