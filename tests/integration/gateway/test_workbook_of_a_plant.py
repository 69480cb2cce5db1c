"""The plant as it stands comes back as a workbook, which loads again with no change."""

from contextlib import closing
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotwise import load
from lotwise_core.domain.instants import format_instant
from lotwise_core.formats.problem_file import read_problem
from lotwise_gateway.store import tables
from lotwise_tables.problem.writing import problem_workbook
from tests import erp
from tests.demand_plants import demand_documents
from tests.effort import examples
from tests.integration.gateway.grids import Planner, edited, new, put, told
from tests.integration.gateway.rig import Rig
from tests.stack import scratch_database
from tests.wide_plants import wide_documents

_NUMBERS = count()
MASTER = {"start": erp.at(0), **erp.small_plant()}


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with scratch_database(tmp_path_factory.mktemp("books")) as url, closing(Rig(url)) as rig, rig.serving() as http:
        rig.simulator.moves = 100
        yield rig, http


@pytest.fixture
def planner(rig):
    steel = {"components": [{"material": "steel", "per_unit": 1}]}
    plant = erp.event("plant.upserted", 2, stages=erp.stages(), tools=[{"id": "die"}])
    rig.replan(*erp.loading(4), plant, erp.material("steel", 500), erp.bom("A", 2, press=steel))
    with rig.serving() as client:
        yield Planner(client)


def live_a_while(rig, planner, problem, random):
    """Holds, downtime, breakdowns, reports, pins and firm proposals. One that does not fit this plant is refused."""

    def at(hours):
        return format_instant(rig.now + round(hours * erp.HOUR), problem.zone)

    def attempt(route, body):
        planner.http.post(planner.route + route, json=body, params={"confirmed": True})

    rig.run(planner.plant)
    plan = planner.http.get(f"{planner.route}/schedule").json()
    operations, machines = plan.get("operations", []), sorted(problem.machine_by_id)
    for line in random.sample(sorted(problem.line_by_id), min(2, len(problem.line_by_id))):
        attempt("/edits", {"holds": [{"order_id": line, "reason": "credit", **random.choice([{}, {"until": at(30)}])}]})
    span = {"machine": random.choice(machines), "start": at(5), "end": at(7)}
    attempt("/edits", {"changes": {random.choice(["downtime", "overtime"]): [span]}})
    attempt(
        "/edits", {"changes": {"shifts": [{"machine": machines[0], "days": ["sun"], "start": "01:00", "end": "03:00"}]}}
    )
    for tool in problem.tools:
        attempt("/edits", {"changes": {"tools": [{"tool": tool.id, "count": 1}]}})
    for product in problem.products[:1]:
        attempt(
            "/edits", {"changes": {"qualifications": [{"product": product.id, "machine": random.choice(machines)}]}}
        )
    for each in plan.get("proposed_orders", [])[:1]:
        attempt("/edits", {"firm_orders": [each["id"]]})
    for each in plan.get("purchases", [])[:1]:
        attempt("/edits", {"firm_purchases": [each["id"]]})
    for each in operations[-1:]:
        attempt("/pins", {name: each[name] for name in ("order", "stage", "step", "lot", "machine") if name in each})
    rig.now += erp.HOUR
    events = [erp.event("machine.down", 1, planner.plant, machine=random.choice(machines), at=at(-0.1), reason="oil")]
    for each in sorted(operations, key=lambda op: op["start"])[:2]:
        place = {name: each[name] for name in ("stage", "step", "lot", "machine") if name in each}
        what = random.choice(["started", "finished", "interrupted"])
        events.append(erp.event(f"operation.{what}", 9, planner.plant, order_id=each["order"], at=at(-0.5), **place))
    rig.send(*events)
    rig.now += 600


@pytest.mark.slow
@pytest.mark.parametrize("documents", [wide_documents(floor_state=True), demand_documents()], ids=["orders", "lines"])
@examples(5)
@given(data=st.data())
def test_a_running_plants_workbook_changes_nothing_there_and_makes_the_same_plant_elsewhere(served, documents, data):
    (rig, http), document, number = served, data.draw(documents), next(_NUMBERS)
    problem, (planner, other) = read_problem(document), (Planner(http, f"{name}{number}") for name in ("own", "copy"))
    rig.now = problem.start
    planner.load(document)
    live_a_while(rig, planner, problem, data.draw(st.randoms(use_true_random=True)))
    workbook = planner.workbook()
    assert other.load(workbook)["unusable"] == []
    own, copy = (rig.gateway.tables.shown(each.plant).tables for each in (planner, other))
    # In the copy, the floor's breakdowns and its last setups are master data.
    for table in own.keys() - {"machines", "downtime", "attributes"}:
        assert copy[table] == own[table], table
    assert len(copy["downtime"]) > len(own["downtime"])
    assert all(row in copy["downtime"] for row in own["downtime"])
    for hours in (0, 2):
        rig.now += hours * erp.HOUR
        again = planner.load(workbook)
        assert (again["changes"], again["edit"], again["unusable"]) == ([], None, [])


@pytest.mark.slow
@pytest.mark.parametrize("documents", [wide_documents(floor_state=True), demand_documents()], ids=["orders", "lines"])
@examples(5)
@given(data=st.data())
def test_an_untouched_workbook_changes_nothing_whatever_is_undone_or_put_back_since(served, documents, data):
    (rig, http), document, random = served, data.draw(documents), data.draw(st.randoms(use_true_random=True))
    problem, planner = read_problem(document), Planner(http, f"undone{next(_NUMBERS)}")
    rig.now = problem.start
    planner.load(document)
    live_a_while(rig, planner, problem, random)

    def undo_some():
        last = planner.get()["last_edit"]
        for number in sorted(random.sample(range(2, last + 1), last // 2), reverse=True):
            assert http.post(f"{planner.route}/edits/{number}/undo").status_code in (202, 409)

    undo_some()
    workbook, rig.now = planner.workbook(), rig.now + 60
    undo_some()
    assert planner.load(workbook)["changes"] == []


def test_holds_downtime_and_firm_proposals_are_in_it_and_are_changed_through_it(rig, planner, tmp_path):
    steel = {"id": "steel", "stock": 400, "lead_seconds": 3600}
    line = {"id": "SO-1", "product": "A", "quantity": 450, "due": erp.at(50)}
    rig.replan(erp.event("demand.upserted", demand=line), erp.event("material.upserted", 2, material=steel))
    plan = planner.get("/schedule")
    planner.enter(firm_orders=[plan["proposed_orders"][0]["id"]], firm_purchases=[plan["purchases"][0]["id"]])
    planner.enter(holds=[{"order_id": "O1", "reason": "credit"}, {"order_id": "O2", "until": erp.at(30)}])
    downtime = [{"machine": "P1", "start": erp.at(2), "end": erp.at(3)}]
    planner.enter(changes={"downtime": downtime, "tools": [{"tool": "die", "count": 1}]})
    workbook = planner.workbook()
    assert planner.load(workbook)["changes"] == []

    (file := tmp_path / "plant.xlsx").write_bytes(workbook)
    alone = load(file)
    assert {name: order.release for name, order in alone.order_by_id.items() if name[0] == "O"} == {
        "O0": None,
        "O2": erp.START + 30 * erp.HOUR,
        "O3": None,
    }
    assert (len(alone.machine_by_id["P1"].downtime), alone.order_by_id["SO-1/A"].proposed) == (1, False)
    other = Planner(planner.http, "busan")
    other.load(workbook)
    rig.run("busan")
    for firm, proposed in (("firm_orders", "proposed_orders"), ("firm_purchases", "purchases")):
        assert [each["id"] for each in other.get("/schedule")[firm]] == [plan[proposed][0]["id"]]

    def edit(book):
        book["holds"].delete_rows(3)
        book["downtime"].delete_rows(3)
        put(book["tools"], 1, "count", 5)

    changes = planner.load(edited(workbook, edit))["changes"]
    assert {(each["id"], each["change"]) for each in changes} == {
        ("P1", "changed"),
        ("die", "changed"),
        ("O1", "resumed"),
    }
    problem = rig.replan().content.problem
    assert (problem.machine_by_id["P1"].downtime, problem.tool_by_id["die"].count) == ((), 5)
    assert "O1" in problem.order_by_id


def test_an_older_workbook_takes_back_nothing_that_the_plant_has_learned_since(rig, planner):
    rig.send(erp.report("started", "O0", "press", "P1", 0))
    workbook, rig.now = planner.workbook(), erp.START + 2 * erp.HOUR
    rig.send(
        erp.report("finished", "O0", "test", "T1", 1), erp.report("started", "O1", "press", "P1", 2), erp.order("N1")
    )
    rig.send(erp.order("O2", version=2, quantity=5))
    planner.enter(
        holds=[{"order_id": "O3"}], changes={"downtime": [{"machine": "P2", "start": erp.at(3), "end": erp.at(4)}]}
    )
    for seconds in (7, 8):
        loaded = planner.load(
            edited(workbook, lambda book, seconds=seconds: put(book["routes"], 3, "seconds_per_unit", seconds))
        )
        assert told(loaded["changes"]) == {("A", "test", "T1", "seconds_per_unit"): (seconds - 1, seconds)}
    assert any("O2" in note for note in loaded["notes"])
    problem = rig.replan().content.problem
    assert {name: order.quantity for name, order in problem.order_by_id.items()} == {"O1": 100, "O2": 5, "N1": 100}
    assert (problem.material_by_id["steel"].stock, len(problem.machine_by_id["P2"].downtime)) == (300, 1)


def with_test_time(workbook, seconds):
    return edited(workbook, lambda book: put(book["routes"], 3, "seconds_per_unit", seconds))


def test_an_older_workbook_takes_back_no_master_data(rig, planner):
    rig.send(erp.bom("C"), erp.bom("D"))
    workbook, rig.now = planner.workbook(), erp.START + erp.HOUR
    plant = erp.event("plant.upserted", 3, stages=erp.stages(("P1", "P2", "P3")), tools=[{"id": "die", "count": 4}])
    rig.replan(plant, erp.bom("A", 3, test={"wait_seconds": 60}), erp.bom("E"))
    planner.save(planner.change("routes", {"product": "B", "machine": "P2"}, seconds_per_unit="50"))
    gone = [
        {"table": t, "before": row}
        for t, c in (("products", "id"), ("routes", "product"))
        for row in planner.rows(t, **{c: "D"})
    ]
    planner.save(*gone)
    planner.enter(changes={"tools": [{"tool": "die", "count": 1}]})
    assert planner.load(workbook)["changes"] == []
    for before, seconds in ((6, 7), (7, 8), (8, 6)):
        rig.now += erp.HOUR
        loaded = planner.load(with_test_time(workbook, seconds))
        assert told(loaded["changes"]) == {("A", "test", "T1", "seconds_per_unit"): (before, seconds)}
        assert not any("since" in note for note in loaded["notes"])
    problem = rig.replan().content.problem
    assert (problem.tool_by_id["die"].count, "P3" in problem.machine_by_id) == (5, True)
    assert [row["id"] for row in planner.rows("products")] == ["A", "B", "C", "E"]


def _firm(kind, proposed):
    return lambda planner: planner.enter(**{kind: [planner.get("/schedule")[proposed][0]["id"]]})


_DOWNTIME = [{"machine": "P1", "start": erp.at(2), "end": erp.at(3)}]
_PIN = {"order": "O1", "stage": "press", "machine": "P2"}
_CHANGES = {
    "route": lambda p: p.save(p.change("routes", {"product": "B", "machine": "P2"}, seconds_per_unit="50")),
    "tool": lambda p: p.save(p.change("tools", {"id": "die"}, count="3")),
    "count": lambda p: p.save(p.change("materials", {"id": "steel"}, stock="777")),
    "new material": lambda p: p.save(new("materials", id="brass", stock="5")),
    "new order": lambda p: p.enter(orders=[{"id": "N1", "product": "A", "quantity": 5}]),
    "quantity": lambda p: p.enter(changes={"orders": [{"id": "O1", "quantity": 7}]}),
    "cancellation": lambda p: p.enter(changes={"orders": [{"id": "O1", "cancel": True}]}),
    "hold": lambda p: p.enter(holds=[{"order_id": "O1"}]),
    "downtime": lambda p: p.enter(changes={"downtime": _DOWNTIME}),
    "report": lambda p: p.enter(finishes=[{"order_id": "O0", "stage": "press", "machine": "P1", "at": erp.at(0)}]),
    "breakdown": lambda p: p.enter(breakdowns=[{"machine": "P1", "start": erp.at(0), "expected_up": erp.at(5)}]),
    "pin": lambda p: p.post("/pins", _PIN, confirmed=True),
    "firm order": _firm("firm_orders", "proposed_orders"),
    "firm purchase": _firm("firm_purchases", "purchases"),
}


@pytest.fixture
def seller(rig, planner):
    """The planner of a plant that has an order and a purchase to propose."""
    line = {"id": "SO-1", "product": "A", "quantity": 450, "due": erp.at(50)}
    steel = {"id": "steel", "stock": 400, "lead_seconds": 3600}
    rig.replan(erp.event("demand.upserted", demand=line), erp.event("material.upserted", 2, material=steel))
    return planner


@pytest.mark.parametrize("change", _CHANGES)
def test_an_older_workbook_reverses_no_undo_and_no_redo(rig, seller, change):
    _CHANGES[change](seller)
    for _ in ("undo", "redo"):
        workbook, rig.now = seller.workbook(), rig.now + 60
        seller.post(f"/edits/{seller.get()['last_edit']}/undo")
        loaded = seller.load(with_test_time(workbook, 7), dry_run=True)
        assert [each["id"] for each in loaded["changes"]] == ["A"]
        assert told(loaded["changes"]) == {("A", "test", "T1", "seconds_per_unit"): (6, 7)}


def test_an_older_workbook_brings_back_nothing_that_was_unpinned_unfirmed_or_removed(rig, seller):
    plan = seller.get("/schedule")
    for change in ("firm order", "firm purchase", "pin", "new material"):
        _CHANGES[change](seller)
    workbook, rig.now = seller.workbook(), rig.now + 60
    assert seller.http.delete(f"{seller.route}/pins", params={"order": "O1", "stage": "press"}).status_code == 202
    seller.enter(unfirm=[plan[each][0]["id"] for each in ("proposed_orders", "purchases")])
    seller.save(seller.change("materials", {"id": "brass"}))
    loaded = seller.load(workbook)
    assert (loaded["changes"], loaded["edit"]) == ([], None)
    assert any("O1" in note for note in loaded["notes"])


def test_a_workbook_whose_load_was_undone_loads_again(rig, planner):
    workbook = with_test_time(planner.workbook(), 7)
    for _ in range(2):
        loaded, rig.now = planner.load(workbook), rig.now + 60
        assert told(loaded["changes"]) == {("A", "test", "T1", "seconds_per_unit"): (6, 7)}
        planner.post(f"/edits/{loaded['edit']}/undo")


def test_of_two_planners_workbooks_the_later_load_undoes_nothing_of_the_first(rig, planner):
    annas, rig.now = planner.workbook(), erp.START + 60
    bens, rig.now = planner.workbook(), erp.START + 120

    def edit(book, seconds, count):
        put(book["routes"], 3, "seconds_per_unit", seconds)
        put(book["tools"], 1, "count", count)

    planner.load(edited(annas, lambda book: edit(book, 7, 1)))
    rig.now += 60
    assert planner.load(bens)["changes"] == []
    loaded = planner.load(edited(bens, lambda book: edit(book, 9, 2)))
    assert told(loaded["changes"]) == {("die", "count"): (1, 2)}
    assert any(note.endswith("stay as they are: A / test / T1 / seconds_per_unit") for note in loaded["notes"])


def test_an_erp_that_repeats_its_master_data_leaves_a_workbook_usable(rig, planner):
    workbook = planner.workbook()
    for version in range(3, 10):
        rig.now += erp.HOUR
        plant = erp.event("plant.upserted", version, stages=erp.stages(), tools=[{"id": "die"}])
        rig.replan(plant, erp.bom("A", version), erp.order(f"N{version}"))
    assert told(planner.load(with_test_time(workbook, 7))["changes"]) == {
        ("A", "test", "T1", "seconds_per_unit"): (6, 7)
    }


def test_master_data_that_have_stood_for_years_are_kept_when_they_are_replaced(rig, planner):
    with rig.gateway.context.database.writing() as connection:
        connection.execute(tables.facts.update().values(received_at=0))
    workbook, rig.now = planner.workbook(), erp.START + erp.HOUR
    rig.replan(erp.bom("A", 3, test={"wait_seconds": 60}))
    assert told(planner.load(with_test_time(workbook, 7))["changes"]) == {
        ("A", "test", "T1", "seconds_per_unit"): (6, 7)
    }


@pytest.mark.parametrize("changing", ["plant", "product"])
def test_master_data_stay_whole_once_those_of_the_workbooks_time_are_forgotten(rig, planner, changing):
    workbook = planner.workbook()
    for version in range(3, 9):
        rig.now += erp.HOUR
        plant = erp.event("plant.upserted", version, stages=erp.stages(), tools=[{"id": "die", "count": version}])
        rig.replan(plant if changing == "plant" else erp.bom("A", version, test={"wait_seconds": version}))
    loaded = planner.load(with_test_time(workbook, 7))
    assert loaded["changes"] == []
    assert any("stay as they are" in note for note in loaded["notes"])


def test_what_a_workbook_cannot_state_is_named_in_it_and_stays(rig, planner):
    rig.send(erp.order("N1", made="unknown"), erp.order("N2", after=["N1"]))
    rig.send(erp.event("bom.upserted", product=erp.product("C", ("P9",))))
    assert {each["id"] for each in planner.get("/tables")["not_shown"]} == {"N1", "N2", "C"}
    assert planner.load(planner.workbook())["changes"] == []
    assert planner.http.get(f"{planner.route}/problem?format=xlsx&version=1").status_code == 400


@pytest.mark.parametrize("has_the_sheet", [False, True])
def test_a_workbook_of_master_data_alone_leaves_the_orders_and_the_sales_lines(rig, planner, has_the_sheet):
    rig.send(erp.event("demand.upserted", demand={"id": "SO-1", "product": "B", "quantity": 5}))
    workbook = problem_workbook(read_problem(MASTER | {"stages": erp.stages(("P1", "P2", "P3"))}))
    loaded = planner.load(workbook if has_the_sheet else edited(workbook, lambda book: book.remove(book["orders"])))
    assert {each["item"] for each in loaded["changes"]}.isdisjoint({"order", "demand", "plant"})
    problem = rig.replan().content.problem
    assert (len(problem.machine_by_id), [*problem.demand_by_id]) == (4, ["SO-1"])
    assert {"O0", "O1", "O2", "O3"} <= problem.order_by_id.keys()


def test_keeping_what_the_file_does_not_list_keeps_machines_and_what_they_can_do(rig, planner):
    press = {"id": "press", "default_setup_seconds": 1800, "machines": [{"id": "P2", "efficiency": 0.5}, {"id": "P3"}]}
    product = {"id": "C", "route": erp.product("C", ("P3",))["route"]}
    part = MASTER | {"stages": [press, erp.stages()[1]], "products": [erp.product("B", ("P2",)), product]}
    changes = planner.load(part, keep_others=True)["changes"]
    assert {(each["id"], each["change"]) for each in changes} == {("P2", "changed"), ("P3", "added"), ("C", "added")}
    problem = rig.replan().content.problem
    assert ([*problem.machine_by_id], [*problem.tool_by_id], len(problem.orders)) == (
        ["P1", "P2", "P3", "T1"],
        ["die"],
        4,
    )


def test_a_running_step_has_had_its_material_and_takes_none_when_it_is_loaded(rig, planner):
    rig.replan(erp.report("started", "O0", "press", "P1", 0))
    for name, content in (("workbook", planner.workbook()), ("file", planner.get("/problem"))):
        (other := Planner(planner.http, name)).load(content)
        assert other.rows("materials") == [{"id": "steel", "stock": "400"}], name
