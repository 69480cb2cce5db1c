"""A version as an Excel workbook or a CSV file, and how two schedules differ."""

from typing_extensions import TypedDict

from lotwise_core.domain.dispatch_list import stated_downtime
from lotwise_core.domain.fields import Context
from lotwise_core.domain.kpis import Kpis
from lotwise_core.domain.model import Problem
from lotwise_core.domain.schedule import Schedule
from lotwise_core.formats.records import Written, write_record
from lotwise_core.formats.schedule_file import write_kpis
from lotwise_core.solving.ports import Method
from lotwise_core.solving.result import Result
from lotwise_gateway.domain.releases.differences import OrderShift, differences, order_shifts
from lotwise_gateway.domain.releases.live import Live
from lotwise_gateway.domain.releases.versions import Content, Version
from lotwise_gateway.formats.documents import OperationDifference, difference_documents
from lotwise_gateway.formats.list_files import edition
from lotwise_tables.results.floor_lists import FloorSheets
from lotwise_tables.results.spreadsheets import result_csv, result_workbook


class Counts(TypedDict):
    before: int
    after: int


class ScheduleComparison(TypedDict):
    """Two schedules' KPIs, the orders that end at another time, and the operations that differ."""

    before: Written[Kpis]
    after: Written[Kpis]
    orders: list[Written[OrderShift]]
    differences: list[OperationDifference]


def version_workbook(version: Version, live: Live | None = None) -> bytes:
    """With `live`, the floor's lists in it are those of the screen."""
    summary, content = version.summary, version.content
    lists, setups, downtime = content.lists, content.changeovers, stated_downtime(content.problem)
    if live:
        lists = [each for each in map(live.as_reported, lists) if each.jobs]
        setups, downtime = [each for each in setups if live.is_still_to_set_up(each)], live.present.downtime
    paper = FloorSheets(content.problem, [edition(version)])
    floor = [paper.changeovers(setups), *paper.machines(lists, downtime)]
    remarks = [f"Plant {summary.plant}, version {summary.number}.", *summary.notes]
    # The lists for sales and purchasing need what is held and firm too, and have routes of their own.
    return result_workbook(_result(version), remarks, floor, has_office_lists=False)


def version_csv(version: Version) -> bytes:
    return result_csv(_result(version))


def comparison_document(old_problem: Problem, old: Schedule, problem: Problem, new: Schedule) -> ScheduleComparison:
    return comparison_of(Content(old_problem, old, (), ()), Content(problem, new, (), ()))


def comparison_of(old: Content, new: Content, *, lists_differences: bool = True) -> ScheduleComparison:
    changes = differences(old, new.problem, new.schedule) if lists_differences else ()
    return {
        "before": write_kpis(old.kpis),
        "after": write_kpis(new.kpis),
        "orders": [write_record(shift, Context(new.problem.zone)) for shift in order_shifts(old, new)],
        "differences": difference_documents(Content(new.problem, new.schedule, changes, ())),
    }


def _result(version: Version) -> Result:
    summary, content = version.summary, version.content
    compared = {Method.BEST: summary.kpis} | ({Method.DISPATCH: summary.dispatch_kpis} if summary.dispatch_kpis else {})
    unplanned = {each.order: each.reason for each in content.unplanned}
    return Result(
        content.problem, content.schedule, summary.kpis, Method.BEST, compared, content.plan, unplanned=unplanned
    )
