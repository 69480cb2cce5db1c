"""The tables of a plant: its products and routes, its machines, and when they work."""

from lotwise_tables.layout.columns import (
    CALENDAR,
    CALENDAR_NAMES,
    END,
    END_NAMES,
    MACHINE,
    MACHINE_NAMES,
    PRODUCT,
    PRODUCT_NAMES,
    STAGE,
    STAGE_NAMES,
    START,
    START_NAMES,
    Column,
    Kind,
    Layout,
    optional,
    rare,
)

_SETUP = ("setup", "set up", "changeover", "준비", "준비교체", "교체", "셋업")

PLANT = Layout(
    "plant",
    "One row about the whole plan.",
    (
        Column("name", Kind.TEXT, "A title for reports.", "이름"),
        Column("time_zone", Kind.TEXT, "Such as Asia/Seoul. Times are in this zone. Empty is UTC.", "zone, 시간대"),
        Column("start", Kind.BEGINS, "When the schedule begins.", START_NAMES, required=True),
        *rare(
            Column("setup_weight", Kind.RATE, "What an hour of setup costs, in weighted hours late. Empty is 0."),
            Column(
                "build_ahead_seconds",
                Kind.SECONDS,
                "No order starts earlier than this before it is due.",
                subjects=("build ahead",),
            ),
            Column("move_penalty_hours", Kind.RATE, "With a baseline: the weighted hours that a move costs."),
            Column("near_until", Kind.BEGINS, "With a baseline: a move of later work costs a hundredth."),
        ),
        Column("format_version", Kind.WHOLE, "The version of this layout. Leave it as it is."),
    ),
    "problem, settings, 공장, 설정",
    required=True,
)
PRODUCTS = Layout(
    "products",
    "What the plant makes.",
    (
        Column("id", Kind.TEXT, "The product's number.", f"product, {PRODUCT_NAMES}", "item, 품목", required=True),
        Column("family", Kind.TEXT, "Products that share a setup. Empty is the product alone.", "제품군, 품목군"),
        Column(
            "lot_quantity",
            Kind.POSITIVE,
            "Pieces in a full lot. Empty: an order is one lot.",
            "lot qty, 로트수량",
            rare=True,
        ),
    ),
    "product, 제품, 품목",
    required=True,
)
# They belong to the step, and so to each of its rows.
STEP_COLUMNS = rare(
    Column("family", Kind.TEXT, "For this step's setup and batch. Empty is the product's.", "step family"),
    Column(
        "wait_seconds",
        Kind.SECONDS,
        "Time after the step, off any machine, as for drying.",
        subjects=("wait", "waiting", "wait after", "대기"),
    ),
    Column("unbroken", Kind.FLAG, "yes: processing may not pause, as over a break. Empty is no."),
    Column(
        "transfer_quantity",
        Kind.COUNT,
        "The next step may begin once so many pieces are done.",
        "transfer qty, send-ahead quantity, 이송수량",
    ),
    Column("tool", Kind.TEXT, "An id from tools.", "tool id, mould, mold, die, 금형, 공구", refers="tools"),
)
ROUTES = Layout(
    "routes",
    "A row for each machine that can do a step of a product.",
    (
        PRODUCT,
        optional(STAGE, "An id from stages. Empty is the machine's."),
        MACHINE,
        *rare(
            Column(
                "step",
                Kind.TEXT,
                "Named steps run as listed, and may return to a stage. Others run in the stages' order.",
                "step id, 단계",
            ),
            Column(
                "operation_number",
                Kind.WHOLE,
                "Such as 10, 20, 30: the steps run in this order, however they are listed.",
                "operation no, op no, sequence, sequence id, seq, 공정순서, 공정번호, 공순, 순서",
                "operation, op, activity, operation/activity",
            ),
        ),
        Column(
            "seconds_per_unit",
            Kind.UNIT_TIME,
            "Cycle time. A row needs this, the time per lot, or both.",
            "cycle time, 사이클타임",
            subjects=("unit", "cycle", "cycle unit", "ct", "run unit", "processing unit", "사이클", "가공 unit"),
        ),
        Column(
            "seconds_per_lot",
            Kind.LOT_TIME,
            "Time for a lot, whatever its size. Empty is 0.",
            subjects=("lot", "로트", "fixed", "fixed lot", "setup", "set up", "setup lot", "준비", "셋업"),
        ),
        *STEP_COLUMNS,
    ),
    "route, routing, routings, 라우팅, 공정경로",
    required=True,
)
STAGES = Layout(
    "stages",
    "The groups of machines, in the order in which lots pass them.",
    (
        Column("id", Kind.TEXT, "The stage's name.", f"stage, {STAGE_NAMES}", required=True),
        Column(
            "default_setup_seconds",
            Kind.SECONDS,
            "A change of family that setups does not list. Empty is 0.",
            subjects=("default setup", *_SETUP),
        ),
        Column("setup_ahead", Kind.FLAG, "yes: a machine may be set up before the lot is there. Empty is no."),
    ),
    "stage, 공정",
    required=True,
)
MACHINES = Layout(
    "machines",
    "The machines of each stage.",
    (
        Column("id", Kind.TEXT, "The machine's name, unique in the plant.", f"machine, {MACHINE_NAMES}", required=True),
        STAGE,
        optional(CALENDAR, "The calendar of its shifts. Empty is always working."),
        Column("initial_family", Kind.TEXT, "The family that it is set up for at the start."),
        Column(
            "batch_quantity",
            Kind.COUNT,
            "For an oven or bath: the pieces that it can run together.",
            "batch qty, batch size, 배치수량",
            rare=True,
        ),
    ),
    "machine, 설비",
    required=True,
)
SETUPS = Layout(
    "setups",
    "Changeover times from one family to another.",
    (
        STAGE,
        optional(MACHINE, "Empty is every machine of the stage."),
        Column("from", Kind.TEXT, "The family before. Empty is a machine set up for nothing.", "from family, 이전"),
        Column("to", Kind.TEXT, "The family after.", "to family, 다음", required=True),
        Column(
            "seconds",
            Kind.SECONDS,
            "Working time for the change.",
            "setup seconds, 초",
            required=True,
            subjects=("", *_SETUP),
        ),
    ),
    "setup, changeovers, 셋업, 준비교체",
)
CALENDARS = Layout(
    "calendars",
    "Patterns of working time. Without this table, they are those that shifts names.",
    (Column("id", Kind.TEXT, "The calendar's name.", f"calendar, {CALENDAR_NAMES}", required=True),),
    "calendar, 달력, 캘린더",
)
SHIFTS = Layout(
    "shifts",
    "When each calendar works. Rows with one name are one shift with breaks.",
    (
        CALENDAR,
        Column("name", Kind.TEXT, "Such as day or night.", "shift, shift name, 근무조, 이름"),
        Column("days", Kind.WEEKDAYS, "The days on which it starts: mon-fri, or mon, wed.", "weekdays, 요일", "", True),
        Column("start", Kind.CLOCK, "Such as 08:00.", START_NAMES, required=True),
        Column("end", Kind.CLOCK, "An end at or before the start is on the next day.", END_NAMES, required=True),
    ),
    "shift, 근무, 근무조, 교대",
)
HOLIDAYS = Layout(
    "holidays",
    "Days on which a calendar's shifts do not start.",
    (CALENDAR, Column("date", Kind.DAY, "The day off.", "day, holiday, 날짜, 일자, 휴일", required=True)),
    "holiday, 휴일",
)
DOWNTIME = Layout(
    "downtime", "When a machine stands still, as for maintenance.", (MACHINE, START, END), "downtimes, 비가동"
)
OVERTIME = Layout(
    "overtime", "When a machine works beyond its calendar.", (MACHINE, START, END), "overtimes, 잔업, 특근"
)
OFFERS = Layout(
    "overtime_offers",
    "Overtime that could be bought. No schedule uses it until it is accepted.",
    (
        Column("id", Kind.TEXT, "The offer's name.", "offer", required=True),
        MACHINE,
        START,
        END,
        Column("cost", Kind.RATE, "In weighted hours late.", "비용", required=True),
    ),
    "offers",
    rare=True,
)
PRIORITIES = Layout(
    "priorities",
    "The cost of an hour late. Unless they are listed, OEM is 0.9 and AS is 0.1.",
    (
        Column("priority", Kind.TEXT, "The name that orders use.", "id, 우선순위, 구분", required=True),
        Column("weight", Kind.RATE, "The cost of an hour late.", "가중치", required=True),
    ),
    "priority, priority_weights, 우선순위",
)
