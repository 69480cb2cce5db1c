"""What describes a table and its columns, and the columns that several tables have."""

from dataclasses import dataclass, replace
from enum import Enum, auto


class Kind(Enum):
    TEXT = auto()
    NAMES = auto()
    CHOICE = auto()
    COUNT = auto()  # Usually whole and large, so 5.520 may well be 5520.
    POSITIVE = auto()  # A count above 0.
    WHOLE = auto()
    RATE = auto()
    SIGNED = auto()
    SECONDS = auto()  # Whole ones.
    LOT_TIME = auto()
    UNIT_TIME = auto()  # It may be given as pieces in a time.
    FLAG = auto()
    WEEKDAYS = auto()
    CLOCK = auto()
    DAY = auto()
    BEGINS = auto()  # An instant; a date alone is the start of that day.
    ENDS = auto()  # An instant; a date alone is the end of that day.
    DUE = auto()
    SPANS = auto()


DURATIONS = (Kind.SECONDS, Kind.LOT_TIME, Kind.UNIT_TIME)
COUNTS = (Kind.COUNT, Kind.POSITIVE)
NUMBERS = (*COUNTS, Kind.WHOLE, Kind.RATE, Kind.SIGNED, *DURATIONS)
MOMENTS = (Kind.DAY, Kind.BEGINS, Kind.ENDS, Kind.DUE)


@dataclass(frozen=True, slots=True)
class Column:
    """`names` are other headers for it. `vague` ones, and then `last_resort`, count when no header is better.

    Its cells are ids from the table that it `refers` to, or one of its `choices`. A `rare` column is written only
    when it is used. One that is `read_only` is taken from other people's files, and never written.
    A column of times is also known by its `subjects`: what a header says apart from its unit (see `durations`).
    """

    field: str
    kind: Kind
    about: str
    names: str = ""
    vague: str = ""
    required: bool = False
    read_only: bool = False
    rare: bool = False
    refers: str = ""
    choices: tuple[str, ...] = ()
    subjects: tuple[str, ...] = ()
    last_resort: str = ""


@dataclass(frozen=True, slots=True)
class Layout:
    """A `rare` table is written only when it has rows."""

    name: str
    about: str
    columns: tuple[Column, ...]
    names: str = ""
    required: bool = False
    rare: bool = False


def rare(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, rare=True) for column in columns)


def optional(column: Column, about: str) -> Column:
    return replace(column, about=about, required=False)


ITEM_NAMES = (
    "product id, product no, product number, product code, item no, item number, item code, item id, part, part no, "
    "part number, p/n, sku, article, item to manufacture, production item, "
    "품번, 품목코드, 품목번호, 제품코드, 제품번호"
)
MATERIAL_NAMES = "material, material no, material number, matnr, 자재코드, 자재번호"
PRODUCT_NAMES = f"{ITEM_NAMES}, {MATERIAL_NAMES}"
STAGE_NAMES = "stage id, process, operation, 공정, 공정코드, 공정명"
MACHINE_NAMES = "machine id, work center, work centre, workstation, resource, 설비, 설비코드, 설비명, 기계, 호기"
CALENDAR_NAMES = "calendar id, 달력, 캘린더"
START_NAMES = "from, begin, start time, start date, 시작, 시작시각, 시작시간, 시작일, 시작일시"
END_NAMES = "to, until, finish, end time, end date, 종료, 종료시각, 종료시간, 종료일, 종료일시"


def reference(field: str, table: str, names: str, vague: str = "") -> Column:
    return Column(field, Kind.TEXT, f"An id from {table}.", names, vague, required=True, refers=table)


STAGE = reference("stage", "stages", STAGE_NAMES)
MACHINE = reference("machine", "machines", MACHINE_NAMES)
CALENDAR = reference("calendar", "calendars", CALENDAR_NAMES)
PRODUCT = reference("product", "products", PRODUCT_NAMES, "item, 품목, 제품, 자재")
ORDER = reference("order", "orders", "order id, order no, 주문번호")
STEP = Column("step", Kind.TEXT, "The step's id in routes, or else its stage.", "step id, 단계")
LOT = Column("lot", Kind.WHOLE, "The lot's number. Empty is 1.", "lot no, 로트")
START = Column(
    "start", Kind.BEGINS, "Date and time. A date alone is the start of that day.", START_NAMES, required=True
)
END = Column("end", Kind.ENDS, "Date and time. A date alone is the end of that day.", END_NAMES, required=True)
