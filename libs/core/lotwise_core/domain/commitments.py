"""Check that what a problem holds fixed (progress, the frozen zone, pins) can all be true at once."""

from collections.abc import Iterator

from lotwise_core.domain.model import Order, Placement, Problem


def broken_commitments(problem: Problem) -> Iterator[str]:
    running_on: dict[str, str] = {}
    for order in problem.orders:
        if order.finished_stages or order.running:
            yield from (f"order {order.id}: {fault}" for fault in _broken_progress(problem, order))
        if order.running and (other := running_on.setdefault(order.running.machine, order.id)) != order.id:
            yield f"order {order.id}: is running on {order.running.machine}, and so is order {other}"

    fixed = {(order.id, order.running.stage) for order in problem.orders if order.running}
    head = fixed | {(placement.order, placement.stage) for placement in problem.frozen}
    for noun, placements in (("frozen", problem.frozen), ("pin", problem.pins)):
        for placement in placements:
            fault = misplacement(problem, placement)
            if not fault and (placement.order, placement.stage) in fixed:
                fault = "is already running, frozen or pinned"
            if not fault and noun == "frozen":
                stages = [step.stage for step in problem.open_steps(problem.order_by_id[placement.order])]
                loose = [s for s in stages[: stages.index(placement.stage)] if (placement.order, s) not in head]
                fault = f"comes after stage {loose[0]}, which is not finished, running or frozen" if loose else None
            if fault:
                yield f"{noun} {placement.order} at {placement.stage}: {fault}"
            fixed.add((placement.order, placement.stage))


def misplacement(problem: Problem, placement: Placement) -> str | None:
    """Why this operation cannot run on this machine, if it cannot."""
    order = problem.order_by_id.get(placement.order)
    if order is None:
        return "the order is not in orders"
    step = next((step for step in problem.open_steps(order) if step.stage == placement.stage), None)
    if step is None:
        return "the order has nothing left to do at that stage"
    if all(option.machine != placement.machine for option in step.options):
        return f"machine {placement.machine} cannot run product {order.product} there"
    return None


def _broken_progress(problem: Problem, order: Order) -> Iterator[str]:
    route = {step.stage for step in problem.product_by_id[order.product].route}
    steps = problem.open_steps(order)
    if not steps:
        yield "has finished every stage; leave it out"
        return
    for stage in order.finished_stages:
        if stage not in route:
            yield f"finished stage {stage} is not on the route of {order.product}"
        elif problem.stage_position[stage] > problem.stage_position[steps[0].stage]:
            yield f"has finished {stage}, but not {steps[0].stage}, which comes first"
    if order.running:
        home = problem.stage_of_machine.get(order.running.machine)
        if order.running.stage != steps[0].stage:
            yield f"is running at {order.running.stage}, but its next stage is {steps[0].stage}"
        elif home is None or home.id != order.running.stage:
            yield f"is running on {order.running.machine}, which is not a machine of {order.running.stage}"
