"""The tables that hold a problem: their columns, the names that people give them, and what they mean."""

from dataclasses import dataclass
from enum import Enum, auto

FORMAT_VERSION = 1
GUIDE = "guide"


class Kind(Enum):
    TEXT = auto()
    NAMES = auto()
    COUNT = auto()  # Usually whole and large, so 5.520 may well be 5520.
    SECONDS = auto()
    RATE = auto()
    FLAG = auto()
    WEEKDAYS = auto()
    CLOCK = auto()
    DAY = auto()
    BEGINS = auto()  # An instant; a date alone is the start of that day.
    ENDS = auto()  # An instant; a date alone is the end of that day.
    DUE = auto()


@dataclass(frozen=True, slots=True)
class Column:
    """`names` are other headers for it. `vague` ones count only when no column has a better header.

    A column that is `read_only` is taken from other people's files, and never written.
    """

    field: str
    kind: Kind
    about: str
    names: str = ""
    vague: str = ""
    required: bool = False
    read_only: bool = False


@dataclass(frozen=True, slots=True)
class Layout:
    name: str
    about: str
    columns: tuple[Column, ...]
    names: str = ""
    required: bool = False


_PRODUCT_NAMES = (
    "product id, product no, product number, product code, item no, item number, item code, item id, part, part no, "
    "part number, p/n, material, material no, material number, sku, article, "
    "품번, 품목코드, 품목번호, 제품코드, 제품번호, 자재코드, 자재번호"
)
_STAGE_NAMES = "stage id, process, operation, 공정, 공정코드, 공정명"
_MACHINE_NAMES = "machine id, work center, work centre, resource, 설비, 설비코드, 설비명, 기계, 호기"
_CALENDAR_NAMES = "calendar id, 달력, 캘린더"
_START_NAMES = "from, begin, start time, start date, 시작, 시작시각, 시작시간, 시작일, 시작일시"
_END_NAMES = "to, until, finish, end time, end date, 종료, 종료시각, 종료시간, 종료일, 종료일시"

_STAGE = Column("stage", Kind.TEXT, "An id from stages.", _STAGE_NAMES, required=True)
_MACHINE = Column("machine", Kind.TEXT, "An id from machines.", _MACHINE_NAMES, required=True)
_CALENDAR = Column("calendar", Kind.TEXT, "An id from calendars.", _CALENDAR_NAMES, required=True)
_PRODUCT = Column("product", Kind.TEXT, "An id from products.", _PRODUCT_NAMES, "item, 품목, 제품, 자재", required=True)
_SPAN = (
    _MACHINE,
    Column("start", Kind.BEGINS, "Date and time. A date alone is the start of that day.", _START_NAMES, required=True),
    Column("end", Kind.ENDS, "Date and time. A date alone is the end of that day.", _END_NAMES, required=True),
)
_PLACEMENT = (
    Column("order", Kind.TEXT, "An id from orders.", "order id, order no, 주문번호", required=True),
    _STAGE,
    _MACHINE,
    Column("start", Kind.BEGINS, "When processing starts.", _START_NAMES),
)

ORDERS = Layout(
    "orders",
    "The lots to schedule, one to a row.",
    (
        Column(
            "id",
            Kind.TEXT,
            "The order's number. No two are the same.",
            "order id, order no, order nr, order number, order code, work order, work order no, production order, "
            "production order no, wo, wo no, 주문번호, 오더번호, 생산오더, 생산오더번호, 작업지시번호, 지시번호",
            "order, job, job id, job no, lot, lot id, lot no, sales order, po, po no, 주문, 오더, 수주번호, 로트번호",
            required=True,
        ),
        _PRODUCT,
        Column(
            "quantity",
            Kind.COUNT,
            "Units in the lot.",
            "qty, order qty, order quantity, target qty, target quantity, planned qty, planned quantity, "
            "수량, 주문수량, 오더수량, 지시수량, 계획수량",
            "lot size, units, pieces, pcs, 수주수량, 생산수량",
            required=True,
        ),
        Column(
            "priority",
            Kind.TEXT,
            "OEM, AS, or a name from priorities. Empty is AS.",
            "prio, priority class, 우선순위, 구분, 주문구분",
            "class, 수주구분",
        ),
        Column(
            "due",
            Kind.DUE,
            "Date and time. A date alone is the end of that day. Empty is never late.",
            "due date, due at, due by, due on, due datetime, date due, deadline, 납기, 납기일, 납기일자, 납기일시",
            "delivery date, required date, need date, basic finish date, 납품일, 납기요청일, 요청납기, 완료요청일",
        ),
        Column(
            "release",
            Kind.BEGINS,
            "When the lot can start. Empty is at once.",
            "release date, release at, release datetime, ready date, earliest start, "
            "투입가능일, 투입가능일시, 착수가능일",
            "ready, available from, 투입일, 투입일시, 릴리스",
        ),
        Column("weight", Kind.RATE, "The cost of an hour late. Empty is the priority's.", "penalty weight, 가중치"),
        Column("finished_stages", Kind.NAMES, "Stages already done, with commas between.", "완료공정"),
        Column("running_stage", Kind.TEXT, "The stage that is under way at the start."),
        Column("running_machine", Kind.TEXT, "The machine that it is on."),
        Column("remaining_seconds", Kind.SECONDS, "The processing time that it has left there."),
        Column("due_time", Kind.CLOCK, "", "basic finish time, 납기시간, 납기시각", read_only=True),
        Column("release_time", Kind.CLOCK, "", "투입시간, 투입시각", read_only=True),
    ),
    "order, 주문, 오더, 수주",
    required=True,
)

LAYOUTS = (
    Layout(
        "plant",
        "One row about the whole plan.",
        (
            Column("name", Kind.TEXT, "A title for reports.", "이름"),
            Column("time_zone", Kind.TEXT, "Such as Asia/Seoul. Times are in this zone. Empty is UTC.", "zone, 시간대"),
            Column("start", Kind.BEGINS, "When the schedule begins.", _START_NAMES, required=True),
            Column("move_penalty_hours", Kind.RATE, "With a baseline: the weighted hours that a move costs."),
            Column("format_version", Kind.SECONDS, "The version of this layout. Leave it as it is."),
        ),
        "problem, settings, 공장, 설정",
        required=True,
    ),
    ORDERS,
    Layout(
        "products",
        "What the plant makes.",
        (
            Column("id", Kind.TEXT, "The product's number.", f"product, {_PRODUCT_NAMES}", "item, 품목", required=True),
            Column("family", Kind.TEXT, "Products that share a setup. Empty is the product alone.", "제품군, 품목군"),
        ),
        "product, 제품, 품목",
        required=True,
    ),
    Layout(
        "routes",
        "A row for each machine that can run a product. A product skips the stages for which it has no row.",
        (
            _PRODUCT,
            _STAGE,
            _MACHINE,
            Column(
                "seconds_per_unit",
                Kind.RATE,
                "Cycle time. A row needs this, the time per lot, or both.",
                "cycle time, 사이클타임",
            ),
            Column("seconds_per_lot", Kind.RATE, "Time for a lot, whatever its size. Empty is 0."),
        ),
        "route, routing, routings, 라우팅, 공정경로",
        required=True,
    ),
    Layout(
        "stages",
        "The steps of production, in the order in which lots pass them.",
        (
            Column("id", Kind.TEXT, "The stage's name.", f"stage, {_STAGE_NAMES}", required=True),
            Column("default_setup_seconds", Kind.SECONDS, "A change of family that setups does not list. Empty is 0."),
            Column("setup_ahead", Kind.FLAG, "yes: a machine may be set up before the lot is there. Empty is no."),
        ),
        "stage, 공정",
        required=True,
    ),
    Layout(
        "machines",
        "The machines of each stage.",
        (
            Column("id", Kind.TEXT, "The machine's name, unique in the plant.", f"machine, {_MACHINE_NAMES}", "", True),
            _STAGE,
            Column("calendar", Kind.TEXT, "An id from calendars. Empty is always working.", _CALENDAR_NAMES),
            Column("initial_family", Kind.TEXT, "The family that it is set up for at the start."),
        ),
        "machine, 설비",
        required=True,
    ),
    Layout(
        "setups",
        "Changeover times from one family to another.",
        (
            _STAGE,
            Column("machine", Kind.TEXT, "Empty is every machine of the stage.", _MACHINE_NAMES),
            Column("from", Kind.TEXT, "The family before. Empty is a machine set up for nothing.", "from family, 이전"),
            Column("to", Kind.TEXT, "The family after.", "to family, 다음", required=True),
            Column("seconds", Kind.SECONDS, "Working time for the change.", "setup seconds, 초", required=True),
        ),
        "setup, changeovers, 셋업, 준비교체",
    ),
    Layout(
        "calendars",
        "Patterns of working time.",
        (Column("id", Kind.TEXT, "The calendar's name.", f"calendar, {_CALENDAR_NAMES}", required=True),),
        "calendar, 달력, 캘린더",
    ),
    Layout(
        "shifts",
        "When each calendar works. Rows with one name are one shift with breaks.",
        (
            _CALENDAR,
            Column("name", Kind.TEXT, "Such as day or night.", "shift, shift name, 근무조, 이름"),
            Column(
                "days", Kind.WEEKDAYS, "The days on which it starts: mon-fri, or mon, wed.", "weekdays, 요일", "", True
            ),
            Column("start", Kind.CLOCK, "Such as 08:00.", _START_NAMES, required=True),
            Column("end", Kind.CLOCK, "An end at or before the start is on the next day.", _END_NAMES, required=True),
        ),
        "shift, 근무, 근무조, 교대",
    ),
    Layout(
        "holidays",
        "Days on which a calendar's shifts do not start.",
        (_CALENDAR, Column("date", Kind.DAY, "The day off.", "day, holiday, 날짜, 일자, 휴일", required=True)),
        "holiday, 휴일",
    ),
    Layout("downtime", "When a machine stands still, as for maintenance.", _SPAN, "downtimes, 비가동"),
    Layout("overtime", "When a machine works beyond its calendar.", _SPAN, "overtimes, 잔업, 특근"),
    Layout(
        "priorities",
        "The cost of an hour late. Unless they are listed, OEM is 0.9 and AS is 0.1.",
        (
            Column("priority", Kind.TEXT, "The name that orders use.", "id, 우선순위, 구분", required=True),
            Column("weight", Kind.RATE, "The cost of an hour late.", "가중치", required=True),
        ),
        "priority, priority_weights, 우선순위",
    ),
    Layout("frozen", "Operations that go first on their machines, in this order.", _PLACEMENT),
    Layout("pins", "Operations held to a machine, and to a start if one is given.", _PLACEMENT, "pin"),
    Layout("baseline", "An earlier schedule to stay close to, each machine's operations in sequence.", _PLACEMENT),
)
