"""A release, with all that the floor has reported since it was planned."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from lotwise_core.domain.changeovers import Changeover
from lotwise_core.domain.dispatch_list import Job, MachineList
from lotwise_core.domain.lots import OperationId, lot_quantities
from lotwise_core.domain.schedule import Operation
from lotwise_core.domain.texts import merged_texts
from lotwise_gateway.domain.floor.jobs import JobState, lot_jobs
from lotwise_gateway.domain.floor.order_states import OrderState
from lotwise_gateway.domain.floor.present import Present
from lotwise_gateway.domain.releases.versions import Version


@dataclass(frozen=True)
class Live:
    version: Version
    present: Present
    _lists: dict[object, MachineList] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def planned(self) -> dict[OperationId, Operation]:
        """What is still to be done as it was planned, by start."""
        operations = sorted(self.version.content.schedule.operations, key=lambda op: (op.setup_start, op.start, op.end))
        return {op.id: op for op in operations if op.id not in self.withdrawn}

    @cached_property
    def withdrawn(self) -> frozenset[OperationId]:
        """The operations that have been finished, cancelled or held."""
        book, operations = self.present.book, self.version.content.schedule.operations
        # The book knows a proposal only once it has been released.
        known = (op for op in operations if op.order in book.released or not self.is_proposed(op.order))
        return frozenset(op.id for op in known if book.is_withdrawn(op))

    @cached_property
    def under_way(self) -> dict[OperationId, JobState]:
        return {job.id: job for job in self.present.under_way}

    def real(self, name: OperationId) -> OperationId:
        """Under the id of the ERP's order, if that has taken the place of a proposal."""
        return name._replace(order=self.present.book.replacements.orders.get(name.order, name.order))

    def is_proposed(self, order: str) -> bool:
        planned = self.version.content.problem.order_by_id.get(order)
        return planned is not None and planned.proposed and self.present.book.is_only_proposed(order)

    def order(self, name: str) -> OrderState | None:
        """None if it is cancelled, was closed long ago, or has never come."""
        if not self.is_proposed(name):
            book = self.present.book
            if (state := book.orders.get(book.replacements.orders.get(name, name))) is None or state.is_cancelled:
                return None
            # Until the next release, the floor knows the ERP's order by the id of its proposal.
            return state if state.order.id == name else replace(state, order=replace(state.order, id=name))
        problem = self.version.content.problem
        order = problem.order_by_id[name]
        # A proposal is cancelled and held with its line.
        if (line := self.present.book.made_for(order)) is None:
            return None
        product, legs, lots = problem.product_of(order), problem.legs(order), lot_quantities(problem, order)
        state = OrderState(order, False, product=product, legs=legs, lot_count=len(lots), lot_quantities=lots)
        return replace(state, hold=line.hold, held_until=line.held_until)

    def job(self, name: OperationId) -> JobState | None:
        order = self.order(name.order)
        return next((job for job in lot_jobs(order, name.lot) if job.id == name), None) if order else None

    def is_still_to_set_up(self, changeover: Changeover) -> bool:
        name = changeover.job.operation.id
        begun = self.under_way.get(self.real(name))
        return name not in self.withdrawn and (begun is None or begun.state != "running")

    def as_reported(self, listed: MachineList) -> MachineList:
        """One of the version's lists. Each is worked out once, since the floor asks for the same ones all day."""
        if (key := (listed.machine, listed.day, listed.shift, listed.start, listed.end)) not in self._lists:
            jobs = (self._with_progress(job) for job in listed.jobs if job.operation.id not in self.withdrawn)
            self._lists[key] = replace(listed, jobs=tuple(replace(job, sequence=n) for n, job in enumerate(jobs, 1)))
        return self._lists[key]

    def _with_progress(self, listed: Job) -> Job:
        if (job := self.job(listed.operation.id)) is None:
            return listed
        status = "running" if job.state == "running" else "planned" if listed.status == "running" else listed.status
        return replace(listed, status=status, tally=job.tally, started=job.started)


def order_texts(state: OrderState) -> dict[str, str]:
    """With those of its product."""
    return merged_texts(state.order.texts, getattr(state.product, "texts", {}))
