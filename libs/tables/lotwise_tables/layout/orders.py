"""The table of orders, which is also what an ERP exports."""

from lotwise_tables.layout.columns import PRODUCT, Column, Kind, Layout, rare

_OPEN_NAMES = "open quantity, open qty, remaining quantity, remaining qty, balance qty, 잔량, 잔여수량, 미납수량"

ORDERS = Layout(
    "orders",
    "What to make, an order to a row.",
    (
        Column(
            "id",
            Kind.TEXT,
            "The order's number. No two are the same.",
            "order id, order no, order nr, order number, order code, work order, work order no, production order, "
            "production order no, wo, wo no, manufacturing order, aufnr, "
            "주문번호, 오더번호, 생산오더, 생산오더번호, 작업지시번호, 지시번호",
            "order, job, job id, job no, lot, lot id, lot no, sales order, po, po no, 주문, 오더, 수주번호, 로트번호",
            last_resort="reference, name",
            required=True,
        ),
        PRODUCT,
        Column(
            "quantity",
            Kind.COUNT,
            "Pieces to make.",
            "qty, order qty, order quantity, target qty, target quantity, planned qty, planned quantity, "
            "total order quantity, quantity to produce, product qty, qty to manufacture, "
            "수량, 주문수량, 오더수량, 지시수량, 계획수량",
            "lot size, units, pieces, pcs, 수주수량, 생산수량",
            last_resort=_OPEN_NAMES,
            required=True,
        ),
        Column(
            "priority",
            Kind.TEXT,
            "OEM, AS, or a name from priorities. Empty is AS.",
            "prio, priority class, 우선순위, 구분, 주문구분",
            "class, 수주구분",
            refers="priorities",
        ),
        Column(
            "due",
            Kind.DUE,
            "Date and time. A date alone is the end of that day. Empty is never late.",
            "due date, due at, due by, due on, due datetime, date due, deadline, date deadline, "
            "납기, 납기일, 납기일자, 납기일시",
            "delivery date, required date, need date, basic finish date, basic finish, basic fin, basic fin date, "
            "bas finish date, expected delivery date, 납품일, 납기요청일, 요청납기, 완료요청일",
        ),
        Column(
            "release",
            Kind.BEGINS,
            "When it can start. Empty is at once.",
            "release date, release at, release datetime, ready date, earliest start, "
            "투입가능일, 투입가능일시, 착수가능일",
            "ready, available from, 투입일, 투입일시, 릴리스",
        ),
        Column("weight", Kind.RATE, "The cost of an hour late. Empty is the priority's.", "penalty weight, 가중치"),
        *rare(
            Column("lot_quantity", Kind.POSITIVE, "Pieces in a full lot. Empty is the product's.", "lot qty, 로트수량"),
            Column(
                "after",
                Kind.NAMES,
                "Orders that must end before it begins, with commas between.",
                "predecessor, predecessors, 선행오더, 선행주문",
            ),
            Column("finished_stages", Kind.NAMES, "Stages already done, with commas between.", "완료공정"),
            Column("running_stage", Kind.TEXT, "The stage that is under way at the start."),
            Column("running_machine", Kind.TEXT, "The machine that it is on."),
            Column("remaining_seconds", Kind.SECONDS, "The processing time that it has left there."),
        ),
        Column(
            "status",
            Kind.TEXT,
            "",
            "system status, order status, state, 상태, 진행상태, 오더상태, 지시상태, 작업상태, 시스템상태",
            read_only=True,
        ),
        Column(
            "delivered_quantity",
            Kind.COUNT,
            "",
            "delivered qty, qty delivered, quantity delivered, produced quantity, produced qty, qty produced, "
            "quantity produced, manufactured qty, completed quantity, completed qty, finished quantity, finished qty, "
            "done quantity, done qty, 입고수량, 완료수량, 실적수량, 양품수량, 생산실적",
            "delivered, del qty, deliv qty, produced, received qty, received quantity, shipped qty, shipped quantity, "
            "납품수량, 출고수량, 생산수량",
            # Not "confirmed quantity": in a sales order that is what was promised.
            last_resort="confirmed yield",
            read_only=True,
        ),
        Column("open_quantity", Kind.COUNT, "", _OPEN_NAMES, read_only=True),
        Column(
            "unit",
            Kind.TEXT,
            "",
            "unit of measure, uom, order unit, product unit of measure, product uom, product uom id, stock uom, 단위",
            "base unit, base unit of measure, bun, un, u/m, units, 기본단위, 재고단위, 수량단위",
            read_only=True,
        ),
        Column("due_time", Kind.CLOCK, "", "basic finish time, 납기시간, 납기시각", read_only=True),
        Column("release_time", Kind.CLOCK, "", "투입시간, 투입시각", read_only=True),
    ),
    "order, 주문, 오더, 수주",
    required=True,
)
