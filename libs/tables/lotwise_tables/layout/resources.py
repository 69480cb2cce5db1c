"""The tables of what work needs beside a machine: people, tools and material."""

from dataclasses import replace

from lotwise_tables.layout.columns import (
    CALENDAR,
    END,
    ITEM_NAMES,
    MACHINE,
    MATERIAL_NAMES,
    PRODUCT,
    PRODUCT_NAMES,
    START,
    STEP,
    Column,
    Kind,
    Layout,
    optional,
    reference,
)

_CREW_NAMES = "crew id, team, 작업조"
_PEOPLE_NAMES = "people, headcount, 인원"
_STEP = replace(STEP, vague="stage, operation, 공정")

CREWS = Layout(
    "crews",
    "People. A crew may have several rows: its size at any moment is the sum of those in force.",
    (
        Column("id", Kind.TEXT, "The crew's name.", f"crew, {_CREW_NAMES}", required=True),
        Column("size", Kind.SIGNED, "How many people. A negative size is an absence.", _PEOPLE_NAMES),
        optional(CALENDAR, "The calendar in whose shifts they work. Empty is always."),
        optional(START, "From when the row holds. Empty is from the start."),
        optional(END, "Until when. A date alone is the end of that day. Empty is for good."),
    ),
    "crew, staffing, 작업조",
    rare=True,
)
NEEDS = Layout(
    "needs",
    "The people that work takes. A row names a machine, or else a product and its step.",
    (
        reference("crew", "crews", _CREW_NAMES),
        Column("count", Kind.RATE, "How many. 0.5 is one operator for two machines. Empty is 1.", _PEOPLE_NAMES),
        Column(
            "during", Kind.CHOICE, "setup, processing or both. Empty is both.", choices=("setup", "processing", "both")
        ),
        optional(MACHINE, "An id from machines: all work on it needs them."),
        optional(PRODUCT, "An id from products: one of its steps needs them."),
        _STEP,
    ),
    "need, 소요인원",
    rare=True,
)
TOOLS = Layout(
    "tools",
    "Moulds, dies and kits. An operation holds one copy from its setup to its end.",
    (
        Column("id", Kind.TEXT, "The tool's name.", "tool, tool id, mould, mold, die, 금형, 공구", required=True),
        Column("count", Kind.WHOLE, "How many copies there are. Empty is 1.", "copies, quantity, qty, 수량"),
        Column(
            "mount_seconds",
            Kind.SECONDS,
            "Added to the setup, unless it is on the machine already.",
            subjects=("mount", "mounting", "장착"),
        ),
    ),
    "tool, 금형, 공구",
    rare=True,
)
MATERIALS = Layout(
    "materials",
    "What steps take from stock. A finished lot of a product with the same id adds to it.",
    (
        Column("id", Kind.TEXT, "The material's number.", PRODUCT_NAMES, "item, 자재, 품목", required=True),
        Column(
            "stock", Kind.COUNT, "What is there at the start. Empty is 0.", "on hand, quantity, qty, 재고, 재고수량"
        ),
    ),
    "material, 자재",
    rare=True,
)
RECEIPTS = Layout(
    "receipts",
    "Deliveries of material that are to come.",
    (
        reference("material", "materials", PRODUCT_NAMES, "item, 자재, 품목"),
        Column("quantity", Kind.COUNT, "How much.", "qty, 수량, 입고수량", required=True),
        replace(START, field="at", names="date, arrival, delivery date, 입고일, 입고예정일"),
    ),
    "receipt, 입고예정",
    rare=True,
)
COMPONENTS = Layout(
    "components",
    "The material that a step takes, for the whole lot, when it starts.",
    (
        reference("product", "products", ITEM_NAMES, "item, parent, 품목, 제품"),
        replace(_STEP, about=f"{STEP.about} Empty is the first step."),
        reference("material", "materials", f"component, {MATERIAL_NAMES}", "자재"),
        Column("per_unit", Kind.RATE, "How much for each piece.", "quantity per unit, qty per, 소요량", required=True),
    ),
    "component, 소요자재",
    rare=True,
)
