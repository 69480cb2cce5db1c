"""The template, filled in as a newcomer would."""

import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

import lotwise
from lotwise._cli import app
from tests.commands import QUICK, TEMPLATE, run, template

OWN = {
    "plant": ["Works", "Europe/Berlin", "2027-03-01 06:00", 2],
    "stages": ["press", "20 min"],
    "machines": ["P1", "press", "early"],
    "shifts": ["early", "early", "mon-fri", "06:00", "14:00"],
    "products": ["HB-20"],
    "routes": ["HB-20", "press", "P1", "25 pcs/h", "30 min"],
    "orders": ["A", "HB-20", "1,200", None, "2027-03-12"],
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def book():
    assert run("init").exit_code == 0
    return load_workbook("problem.xlsx")


def checked(book):
    book.save("problem.xlsx")
    return run("check", "problem.xlsx")


def drop_downs(sheet):
    return {sheet[f"{str(each.sqref)[0]}2"].value: each.formula1 for each in sheet.data_validations.dataValidation}


def test_the_template_is_small_and_offers_its_references(book):
    assert book.sheetnames == ["guide", "plant", "orders", "products", "routes", "stages", "machines", "shifts"]
    offered = {name: source.split("!")[0] for name, source in drop_downs(book["routes"]).items()}
    assert offered == {"product": "products", "stage": "stages", "machine": "machines"}
    assert drop_downs(book["machines"])["calendar"].startswith("shifts!$A$3:")
    assert drop_downs(book["orders"])["priority"] == '"OEM,AS"'


@pytest.mark.parametrize("form", ["p.xlsx", "p.json", "tables"])
def test_the_full_template_is_the_whole_example(form):
    assert run("init", form, "--full").exit_code == 0
    assert lotwise.load(form) == lotwise.load(TEMPLATE)


def test_the_full_template_has_a_place_for_every_rule():
    run("init", "--full")
    book = load_workbook("problem.xlsx")
    assert {"crews", "needs", "tools", "materials", "receipts", "components"} < set(book.sheetnames)
    assert drop_downs(book["routes"])["tool"].startswith("tools!")
    assert drop_downs(book["needs"])["during"] == '"setup,processing,both"'


def test_the_template_can_be_solved_and_changed_as_it_is(book):
    book["orders"]["C3"] = 9000
    ended = checked(book)
    assert (ended.exit_code, ended.stderr) == (0, "Note: problem.xlsx: this is still the template's made-up plant\n")


def test_rows_that_are_typed_over_are_the_users(book):
    for name, values in OWN.items():
        for row in book[name].iter_rows(min_row=4, max_col=book[name].max_column - 1):
            for cell in row:
                cell.value = None
        for cell, value in zip(book[name][3][:-1], [*values, *[None] * 9], strict=False):
            cell.value = value
    assert checked(book).exit_code == 0
    assert [task.seconds for task in lotwise.load("problem.xlsx").task_by_id.values()] == [{"P1": 48.5 * 3600}]


def test_example_rows_left_among_ones_own_are_refused_in_one_message(book):
    for name in ("products", "routes", "stages", "machines", "shifts"):
        book[name].append(OWN[name])
    ended = checked(book)
    (message,) = ended.stderr.splitlines()
    assert ended.exit_code == 2
    assert "example rows are left among your own: sheet plant, row 3; sheet orders, row 3, 4, 5" in message


def test_example_orders_are_not_planned_beside_a_real_one_unless_their_marks_are_cleared(book):
    book["orders"].append(["MINE", "SP-100", 10])
    assert "among your own: sheet orders, row 3, 4, 5, 6, 7, 8, 9, 10, 11, 12. Delete" in checked(book).stderr
    book["orders"].delete_cols(book["orders"].max_column)
    assert "11 orders" in checked(book).stdout


@pytest.mark.parametrize(
    ("sheet", "cell", "value"),
    [
        ("stages", "A3", "Assembly line"),
        ("machines", "A3", "ASM9"),
        ("machines", "B6", "welding"),
        ("products", "A3", "X"),
    ],
)
def test_one_mistake_in_a_workbook_gives_one_message(sheet, cell, value):
    run("convert", TEMPLATE, "problem.xlsx")
    book = load_workbook("problem.xlsx")
    book[sheet][cell] = value
    (message,) = checked(book).stderr.splitlines()
    assert "(likewise sheet " in message


def test_one_mistake_in_a_problem_file_gives_one_message():
    document = template()
    document["stages"][2]["machines"][0]["id"] = "PACK1"
    Path("p.json").write_text(json.dumps(document))
    (message,) = run("check", "p.json").stderr.splitlines()
    assert all(product["id"] in message for product in document["products"])


@pytest.mark.parametrize(
    "command",
    [
        ("check",),
        ("why-late", "--json"),
        ("what-if", "--cancel", "001001", "--iterations", 100, "--json"),
        ("advise", "--iterations", 100, "--json"),
        ("promise", "--product", "SP-100", "--quantity", 10, "--iterations", 100, "--json"),
    ],
    ids=lambda command: command[0],
)
def test_a_command_takes_the_workbook_that_solve_wrote(command):
    run("solve", TEMPLATE, *QUICK, "-o", "s.xlsx", "-o", "s.json")
    from_workbook, from_json = (run(*command, TEMPLATE, name) for name in ("s.xlsx", "s.json"))
    assert from_workbook.exit_code == 0
    assert sorted(from_workbook.stdout.replace("s.xlsx", "s.json").split()) == sorted(from_json.stdout.split())


@pytest.mark.parametrize(
    "command", [("promise", "--quantity", 10, "--product", "SP-110"), ("what-if", "--qualify", "SP-110,ASM2")]
)
def test_a_product_on_the_command_line_may_differ_in_case(command):
    run("solve", TEMPLATE, *QUICK, "-o", "s.json")
    typed = [*command[:-1], command[-1].replace("SP", "sp")]
    exact, loose = (run(*each, TEMPLATE, "s.json", "--iterations", 100, "--json") for each in (command, typed))
    assert (loose.exit_code, loose.stdout) == (0, exact.stdout)


def test_a_problem_is_not_taken_for_a_schedule(book):
    assert "problem.xlsx: is not a schedule" in run("check", TEMPLATE, "problem.xlsx").stderr


@pytest.mark.parametrize("command", [[], *([each.name] for each in app.registered_commands)], ids=str)
def test_help_shows_no_type_beside_a_flag(command):
    shown = run(*command, "--help").stdout
    assert "--help" in shown
    assert "<bool>" not in shown
