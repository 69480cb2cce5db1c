"""What the floor has probably done, or will do, but has not reported. It guides the search. No release states it."""

from lotwise_core.domain.commitments import next_frozen
from lotwise_core.domain.model import Problem
from lotwise_gateway.domain.order_book import OrderBook
from lotwise_gateway.domain.outages import Outages
from lotwise_gateway.domain.running import WorkClock

# A repair that overruns its estimate is mostly close to its end.
_OVERRUN_SHARE = 1 / 3


def setups_done(problem: Problem, past: Problem, book: OrderBook, last: Problem) -> dict[str, int]:
    """By free machine: the working seconds that it has had to set up for its first frozen operation.

    They count from when the machine was free, the lot was there, and the release for `last` had it next.
    """
    firsts = next_frozen(problem)
    waiting = {lot.tasks[0].id: lot for lot in problem.lots if lot.tasks and not lot.after}
    known, since = {each.id for each in last.frozen}, dict[str, int]()
    for machine, first in firsts.items():
        lot = waiting.get(first)
        if lot is None or lot.release > problem.start or machine not in book.last_seen:
            continue
        begun = book.orders[first.order].lots.get(first.lot)
        ended = begun.finished_at if begun else None
        arrival = ended + begun.steps[-1].step.wait_seconds if begun and ended else None
        listed = None if first in known else last.start
        since[machine] = max([book.last_seen[machine].at, *filter(None, (arrival, lot.order.release, listed))])
    clock = WorkClock(past, min([problem.start, *since.values()]), problem.start)
    worked = {
        machine: clock.worked(problem.task_by_id[firsts[machine]].step, machine, at, problem.start)
        for machine, at in since.items()
    }
    return {machine: seconds for machine, seconds in worked.items() if seconds}


def back_at(problem: Problem, outages: Outages) -> dict[str, int]:
    """By machine whose repair is overdue: when it is likely to be up, if that is sooner than planned."""
    now, found = problem.start, {}
    for name, machine in problem.machine_by_id.items():
        for outage in (each for each in outages.get(name, ()) if each.is_overdue):
            others = (span.end for span in machine.downtime if span.start <= now and span != outage.span)
            likely = max([now + round(_OVERRUN_SHARE * (now - outage.span.start)), *others])
            if now < likely < outage.span.end:
                found[name] = likely
    return found
