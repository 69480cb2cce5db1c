"""Sales lines in the gateway: by event, by file and by hand, and what becomes of their pieces."""

import json
from base64 import b64encode
from contextlib import closing
from pathlib import Path
from xml.etree.ElementTree import fromstring

import pytest

from lotwise_core.errors import InputError
from lotwise_gateway.domain.edits.journal import IMPORT, UNSIGNED, NewEdit, event_fact
from lotwise_gateway.domain.imports.pictures import Delivery, Picture
from lotwise_gateway.formats.documents import work_document
from lotwise_gateway.formats.json_values import as_text
from lotwise_gateway.formats.record_keys import record_key, topic_of
from lotwise_gateway.store import facts, versions
from lotwise_rpc.wire.v1 import events_pb2, gateway_pb2
from tests import erp
from tests.commands import needs_referee, referee
from tests.erp import PLANT, at
from tests.integration.gateway.carts import (
    bought,
    built,
    closed,
    demand,
    edit,
    line,
    loading,
    order,
    orders,
    plant,
    pressed,
    proposed,
    stock,
    undo,
    unplanned,
)
from tests.integration.gateway.rig import Rig, operation

URL = f"/v1/plants/{PLANT}"
BUSY = Path(__file__).parents[2] / "cases" / "shops" / "busy.json"
MADE = pressed("finished", "S1/frame", 1), built("finished", "S1/cart", 2)


def test_a_release_is_stored_and_served_with_all_that_it_proposes(rig):
    release = rig.replan(*loading(steel=5), line("S1", customer="Acme"))
    assert (proposed(release), bought(release)) == ({"S1/cart": 10, "S1/frame": 20}, {"steel/2027-W01": 15})
    with rig.gateway.database.reading() as connection:
        assert versions.content(connection, PLANT, 1).schedule == release.content.schedule
    with rig.serving() as http:
        served = http.get(f"{URL}/schedule").json()
        listed = {"date": "2027-01-05", "machine": "T1"}
        (job,) = http.get(f"{URL}/dispatch-list", params=listed).json()["lists"][0]["jobs"]
        xml = fromstring(http.get(f"{URL}/dispatch-list", params=listed | {"format": "b2mml"}).content)
    # The steel is there after a day. The frames take an hour, and the carts half of one.
    assert served["deliveries"] == [{"demand": "S1", "at": at(25.5)}]
    assert served["order_starts"] == [{"order": "S1/frame", "at": at(24)}, {"order": "S1/cart", "at": at(25)}]
    assert (job["order"], job["proposed"], job["line"], job["customer"]) == ("S1/cart", True, "S1", "Acme")
    values = {each[0].text: each[1][0].text for each in xml.iterfind(".//{*}JobOrderParameter")}
    assert (values["Proposed"], values["SalesLine"], values["Customer"]) == ("true", "S1", "Acme")
    (announced,) = (json.loads(each.value)["data"] for each in rig.outbox())
    for name in ("deliveries", "purchases", "proposed_orders", "order_starts"):
        assert announced[name] == served[name]
    message = gateway_pb2.GetScheduleResponse(**work_document(release.content, as_text))
    assert [(each.id, each.quantity) for each in message.purchases] == [("steel/2027-W01", "15")]


def test_lines_come_as_protobuf_too_and_are_keyed_by_their_ids(rig):
    def as_protobuf(event, message):
        plain = {name: value for name, value in event.items() if name not in ("data", "datacontenttype")}
        return plain | {"data_base64": b64encode(message.SerializeToString()).decode()}

    upsert = events_pb2.DemandUpserted(plant=PLANT, version=1, demand=demand("S1") | {"quantity": "10"})
    assert proposed(rig.replan(*loading(), as_protobuf(line("S1"), upsert))) == {"S1/cart": 10, "S1/frame": 20}
    assert rig.send(line("S1")) == ["duplicate"]
    end = events_pb2.DemandClosed(plant=PLANT, version=2, demand_id="S1")
    assert proposed(rig.replan(as_protobuf(closed("S1"), end))) == {}
    keys = [(topic_of(e["type"]), record_key(e["type"], e["data"])) for e in (line("S1"), closed("S1"))]
    assert keys == [("erp.orders", "ulsan/demand/S1"), ("erp.orders", "ulsan/closed/S1")]


def test_a_plant_can_ask_for_proposals_with_no_sales_line(rig):
    first = rig.replan(*loading(), order("O1", "cart", 5), order("O2", "frame", 1))
    assert (orders(first), unplanned(first)["O1"][0]) == ({"O2": 1}, "unplannable")
    asks = erp.event("plant.upserted", 2, stages=erp.stages(), demands=[])
    assert proposed(rig.replan(asks)) == {"O1/frame": 9}
    assert rig.send(erp.event("plant.upserted", 3, stages=erp.stages(), demands=[demand("S1")])) == ["refused"]


def test_a_line_that_is_in_stock_is_released_with_no_work_and_time_alone_changes_nothing(rig):
    release = rig.replan(*loading(), line("S1", 7, product="steel"))
    assert [(each.demand, each.at) for each in release.content.schedule.deliveries] == [("S1", erp.START)]
    assert rig.replan(hours=1).summary.number == 1


def test_lines_that_cannot_be_planned_are_named_and_hold_up_no_others(rig):
    needs_glass = {"stage": "test", "options": [{}], "components": [{"material": "glass", "per_unit": 1}]}
    tiny_lots = {"id": "pin", "lot_quantity": 1, "route": [{"stage": "test", "options": [{}]}]}
    release = rig.replan(
        *loading(),
        erp.event("bom.upserted", product={"id": "lamp", "route": [needs_glass]}),
        erp.event("bom.upserted", product=tiny_lots),
        erp.event("bom.upserted", product=erp.product("door", press=("P9",))),
        *(line("S1"), line("S2", product="sofa"), line("S3", product="lamp"), line("S4", priority="VIP")),
        *(line("S5", 10**9, product="pin", due=1), line("S6", product="door"), line("O1"), order("O1", "frame", 1)),
    )
    assert proposed(release) == {"S1/cart": 10, "S1/frame": 19}
    assert {name: (state, reason.code) for name, (state, reason) in unplanned(release).items()} == {
        "S2": ("waiting", "proposals.no_item"),
        "S3": ("waiting", "proposals.no_item"),
        "S4": ("unplannable", "snapshot.unknown_priority"),
        "S5": ("unplannable", "floor.too_many"),
        "S6": ("unplannable", "unplannable.part_unplannable"),
        "O1": ("unplannable", "proposals.id_of_an_order"),
    }


def test_a_cancelled_order_can_come_back_as_a_sales_line(rig):
    rig.replan(*loading(), order("S1", "frame", 10))
    release = rig.replan(erp.event("order.cancelled", 2, order_id="S1"), line("S1"))
    assert (proposed(release), release.summary.notes) == ({"S1/cart": 10, "S1/frame": 20}, ())
    assert rig.queries.live(release).withdrawn == frozenset()
    assert unplanned(edit(rig, holds=[{"order_id": "S1"}]))["S1"][0] == "held"


def test_a_line_that_is_cancelled_as_an_order_stays_with_a_note(rig):
    release = rig.replan(*loading(), line("S1"), erp.event("order.cancelled", 2, order_id="S1"))
    assert ([note.code for note in release.summary.notes], len(proposed(release))) == (
        ["proposals.line_is_no_order"],
        2,
    )


def test_a_line_waits_for_its_held_order_and_gets_no_second_one(rig):
    rig.replan(*loading(), order("O1", "cart", 10, pegged_to="S1"), line("S1"))
    release = rig.replan(erp.event("order.held", order_id="O1"))
    assert (proposed(release), unplanned(release)["S1"][1].code) == ({}, "unplannable.waits_for_withheld")
    assert proposed(rig.replan(erp.event("order.resumed", 2, order_id="O1"))) == {"S1/frame": 20}


@pytest.mark.parametrize(
    ("word", "left"),
    [({}, 0), ({"cancelled": True}, 10), ({"shipped_quantity": 4}, 6), ({"at": at(1.5), "shipped_quantity": 10}, 0)],
)
def test_a_closed_line_takes_the_pieces_that_were_shipped(rig, word, left):
    rig.replan(*loading(), line("S1"))
    assert stock(rig.replan(*MADE, hours=2), "cart") == 10
    rig.replan(closed("S1", **word), hours=3)
    rig.replan(hours=24 * 40)  # Long enough for all that is closed to be put away.
    assert proposed(rig.replan(line("S2", 12)))["S2/cart"] == 12 - left


def test_a_shipment_is_taken_off_a_count_only_if_it_came_after_it(rig):
    rig.replan(*loading(), erp.material("cart", 30), line("S1"), line("S2"))
    assert stock(rig.replan(closed("S1"), hours=1), "cart") == 20
    assert stock(rig.replan(erp.material("cart", 20, 2, as_of=2), closed("S1", 3), hours=3), "cart") == 20
    with rig.gateway.database.reading() as connection:
        assert "S1" not in {fact.subject for fact in facts.in_use(connection, PLANT)}
    part = erp.event("demand.upserted", 2, demand=demand("S2", 6), shipped_quantity=4)
    assert stock(rig.replan(part, line("S2", 6, version=3, due=50), hours=4), "cart") == 16
    # An older count, sent later, has neither shipment in it.
    assert stock(rig.replan(erp.material("cart", 30, 3, as_of=0.5)), "cart") == 16


def test_a_line_that_is_closed_with_nothing_in_stock_takes_nothing_from_later_lines(rig):
    rig.replan(*loading(), line("S0"), line("S1"))
    rig.replan(closed("S0"))
    release = rig.replan(*MADE, hours=2)
    assert (proposed(release), stock(release, "cart")) == ({}, 10)


def test_orders_that_ended_before_the_first_sales_line_are_not_stock(rig):
    rig.replan(*erp.loading(), erp.order("O1"))
    rig.replan(erp.report("finished", "O1", "test", "T1", 1), hours=1)
    assert proposed(rig.replan(line("S1", product="A"), hours=2)) == {"S1/A": 10}


def test_sales_lines_count_as_late_and_as_delivered(rig):
    release = rig.replan(*loading(), line("S1", due=1, priority="OEM"))
    assert (release.summary.kpis.late_orders, release.summary.late_hours["OEM"]) == (1, 0.5)
    rig.replan(*MADE, closed("S1"), hours=2)
    (deliveries, _), *_ = rig.gateway.floor_records.days(PLANT, 1)[1].values()
    assert [(each.order, each.promised, each.ended) for each in deliveries] == [("S1", erp.START + 5400, rig.now)]


def test_a_file_brings_its_lines_and_loads_again_with_no_change(rig):
    def put(problem, **asked):
        answer = http.put(f"{URL}/problem", json=problem, params=asked)
        return [(each["item"], each["id"], each["change"]) for each in answer.raise_for_status().json()["changes"]]

    with rig.serving() as http:
        assert ("demand", "S1", "added") in put(plant(demands=[demand("S1"), demand("S2")]))
        rig.replan()
        assert put(http.get(f"{URL}/problem").json()) == []
        edit(rig, firm_orders=["S2/cart"])
        fewer = plant(demands=[demand("S2", 12)])
        assert put(fewer, dry_run=True) == put(fewer) == [("demand", "S2", "changed"), ("demand", "S1", "closed")]
        release = rig.replan()
        assert (orders(release), proposed(release)) == ({"S2/cart": 10}, {"S2/cart/2": 2, "S2/frame": 24})
        assert ("plant", "", "changed") in put(plant())
        assert rig.replan().content.problem.demands is None


@pytest.mark.parametrize(("rows", "left"), [([], 0), ([{"id": "cart", "stock": 10}], 10)])
def test_a_line_that_a_later_export_lacks_was_shipped_unless_the_stock_says_otherwise(rig, rows, left):
    with rig.serving() as http:
        http.put(f"{URL}/problem", json=plant(demands=[demand("S1")])).raise_for_status()
        rig.replan()
        rig.replan(*MADE, hours=3)
        later = plant(start=at(3), demands=[demand("S2", 12)])
        http.put(f"{URL}/problem", json=later | {"materials": later["materials"] + rows}).raise_for_status()
        assert proposed(rig.replan())["S2/cart"] == 12 - left
        http.put(f"{URL}/problem", json=later).raise_for_status()  # An export leaves out what has no stock.
        rig.controls.replan(PLANT)
        assert proposed(rig.replan())["S2/cart"] == 12


def test_shipped_pieces_do_not_come_back_when_an_export_drops_their_row(rig):
    def put(hours, demands, *rows):
        problem, rig.now = plant(start=at(hours), demands=demands), erp.START + hours * erp.HOUR
        http.put(f"{URL}/problem", json=problem | {"materials": [*problem["materials"], *rows]}).raise_for_status()
        rig.controls.replan(PLANT)
        return rig.replan()

    with rig.serving() as http:
        put(0, [demand("S1")])
        rig.replan(*MADE, hours=2)
        put(3, [demand("S1")], {"id": "cart", "stock": 10})
        put(4, [], {"id": "cart", "stock": 0})
        put(5, [])
        assert proposed(put(6, [demand("S2")]))["S2/cart"] == 10


def test_a_connector_is_told_the_events_for_its_lines(rig):
    def events(lines, **rest):
        found = rig.gateway.comparing.compare(PLANT, Picture({"demands": lines}, **rest), confirmed=False)
        return [(fact.kind, fact.subject, json.loads(fact.document)) for fact in found.facts], found.unconfirmed

    rig.replan(*loading(), line("S1"), line("S2"))
    edit(rig, demands=[demand("H1")], changes={"orders": [{"id": "S1", "priority": "OEM"}]})
    assert events([demand("S1"), demand("S2")]) == ([], [])
    assert events([]) == ([], ["S1", "S2"])
    told, _ = events([], closed=["S1"], deliveries=[Delivery(order="S2", finished=True, at=at(0))])
    assert [(kind, name, data.get("cancelled")) for kind, name, data in told] == [
        ("closed", "S1", True),
        ("closed", "S2", None),
    ]


def test_a_planner_enters_changes_holds_and_cancels_lines(rig):
    rig.replan(*loading(), line("S1"))
    assert proposed(edit(rig, demands=[demand("H1", 1)]))["H1/cart"] == 1
    assert proposed(edit(rig, changes={"orders": [{"id": "S1", "quantity": 3}]}))["S1/frame"] == 6
    assert unplanned(edit(rig, holds=[{"order_id": "S1"}]))["S1"][0] == "held"
    both = {"H1/cart": 1, "H1/frame": 2, "S1/cart": 3, "S1/frame": 6}
    assert proposed(edit(rig, resumptions=[{"order_id": "S1"}])) == both
    assert proposed(edit(rig, changes={"orders": [{"id": "S1", "cancel": True}]})).keys() == {"H1/cart", "H1/frame"}
    assert proposed(undo(rig)) == both
    for refused, cause in [
        ({"changes": {"orders": [{"id": "S1", "release": at(5)}]}}, "has no release"),
        ({"changes": {"orders": [{"id": "S1/cart", "cancel": True}]}}, "would be proposed again"),
        ({"promises": [{"order_id": "S1/cart", "by": at(9)}]}, "promise a date for S1"),
        ({"starts": [{"order_id": "S1", "stage": "test", "machine": "T1", "at": at(0)}]}, "has no operations"),
        ({"demands": [demand("H2", product="sofa")]}, "sofa is not in"),
    ]:
        with pytest.raises(InputError, match=cause):
            rig.controls.make_edit(PLANT, refused, UNSIGNED)
    with pytest.raises(InputError, match="has no operations"):
        rig.controls.pin(PLANT, {"order": "S1", "stage": "test", "machine": "T1"})


@pytest.mark.parametrize("sent_back", [("operations",), ("operations", "deliveries")])
def test_a_previewed_change_that_makes_a_line_late_is_released_as_shown(rig, sent_back):
    rig.replan(*loading(), line("S1", due=2))
    change = {"changes": {"downtime": [{"machine": "T1", "start": at(0), "end": at(5)}]}}
    preview = rig.controls.try_edit(PLANT, change).document()
    assert (preview["after"]["late_orders"], "S1" in [each["order"] for each in preview["orders"]]) == (1, True)
    stored = rig.controls.make_edit(PLANT, change | {name: preview[name] for name in sent_back}, UNSIGNED)
    release = rig.queries.version(PLANT, stored.details["version"])
    assert release.content.schedule.deliveries[0].at == erp.START + 5.5 * erp.HOUR


def test_a_line_that_is_closed_leaves_the_lists_at_once_and_its_frozen_work_the_plan(rig):
    rig.replan(*loading(), line("S1"), line("S2"))
    frozen = rig.replan(line("S1", 11, version=2), hours=0.1)
    assert {"S1/frame", "S2/frame"} <= {each.order for each in frozen.content.problem.frozen}
    assert proposed(frozen)["S1/frame"] == 22
    rig.send(closed("S1", 3, cancelled=True))
    assert {name.order for name in rig.queries.live(frozen).withdrawn} == {"S1/cart", "S1/frame"}
    release = rig.replan()
    assert proposed(release) == {"S2/cart": 10, "S2/frame": 20}
    assert operation(release, "S2/frame").machine == operation(frozen, "S2/frame").machine


def test_a_line_that_is_closed_while_every_repair_is_overtaken_is_not_released(rig):
    rig.replan(*loading(), line("S1"), line("S2", due=200))
    stream = (
        line("S1", version=2, due=90),
        *(erp.material("glue", 1, v) for v in (1, 2)),
        closed("S2", cancelled=True),
    )
    rig.simulator.meanwhile = [lambda event=event: rig.send(event) for event in stream[1:]]
    assert proposed(rig.replan(stream[0])) == {"S1/cart": 10, "S1/frame": 20}


@pytest.mark.slow
@needs_referee
def test_a_whole_shop_gives_a_release_that_the_referee_accepts(rig, tmp_path):
    busy = json.loads(BUSY.read_text())
    rig.now, rig.simulator.moves = erp.START + 4 * erp.HOUR, 200  # 06:00 in Chicago
    with rig.serving() as http:
        assert http.put(f"{URL}/problem", json=busy, timeout=60).json()["unplanned"] == []
        first = rig.replan()
        second = rig.replan(erp.event("demand.closed", demand_id=busy["demands"][0]["id"], cancelled=True), hours=4.2)
        for number in (1, 2):
            for name in ("problem", "schedule"):
                (tmp_path / name).write_bytes(http.get(f"{URL}/{name}?version={number}").content)
            referee(tmp_path / "problem", tmp_path / "schedule")
    assert len(first.content.schedule.deliveries) == 150
    assert proposed(second).keys() <= proposed(first).keys()


def test_undoing_a_plants_only_sales_line_ends_the_proposals_that_it_began(rig):
    before = rig.replan(*loading(), order("O1", "cart", 5), order("O2", "frame", 1))
    assert proposed(edit(rig, demands=[demand("H1", 1, product="steel")])) == {"O1/frame": 9}
    after = undo(rig)
    assert (proposed(after), unplanned(after)) == ({}, unplanned(before))
    assert proposed(undo(rig)) == {"O1/frame": 9}
    # Once the floor has worked on a proposal, the plant has taken them up.
    rig.replan(pressed("started", "O1/frame", 0, machine="P2"), order("O3", "cart", 1, due=at(200)))
    assert sum(proposed(undo(rig)).values()) == 2


def test_undoing_a_line_ends_no_proposals_in_a_plant_that_has_had_others(rig):
    rig.replan(*loading(), order("O1", "cart", 5), line("S1", 1))
    rig.replan(closed("S1", cancelled=True))
    edit(rig, demands=[demand("H1", 1, product="steel")])
    assert proposed(undo(rig)) == {"O1/frame": 10}


def test_what_a_file_says_was_shipped_outlasts_the_history_of_changes(rig):
    def ship(connection, state):
        word = {"demand": demand("S1", 6, product="steel"), "shipped_quantity": 4, "at": at(1)}
        return NewEdit(IMPORT, [event_fact("lotwise.demand.upserted.v1", word)])

    with closing(Rig(rig.database, keep_days=1e-9)) as brief:
        brief.replan(*loading(steel=100), line("S1", product="steel"), hours=0)
        brief.now += 2 * erp.HOUR
        brief.gateway.edits.record(PLANT, UNSIGNED, ship)
        for due in (50, 60, 70):
            assert stock(edit(brief, changes={"orders": [{"id": "S1", "due": at(due)}]}), "steel") == 96


def test_hundreds_of_lines_are_changed_at_once_and_too_many_are_refused_by_their_number(rig):
    names = [f"S{number}" for number in range(300)]
    rig.replan(*loading(), *(line(name, 1, product="steel") for name in names))
    changed = edit(rig, changes={"orders": [{"id": name, "quantity": 2} for name in names]})
    assert [each.quantity for each in changed.content.problem.demands] == [2] * 300
    with pytest.raises(InputError, match="can have 5,000 rows, and this one has 5,001"):
        rig.controls.try_edit(PLANT, {"holds": [{"order_id": str(number)} for number in range(5001)]})
