"""`lotwise generate`, `study` and `tune`, used as their help says."""

import csv
import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from lotwise._cli import app
from tests.servers import wait_for

QUICK = ["--plan-seconds", "0", "--time-limit", "0"]
WIDE_WEEK = Path(__file__).parents[3] / "examples/weeks/everything-01.json"


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lotwise(*arguments, status=0):
    result = CliRunner().invoke(app, list(arguments), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def generated(count, *options):
    lotwise("generate", "--weeks", str(count), "-o", "past", *options)
    return [f"past/week-{number:03}.json" for number in range(1, count + 1)]


def kpis(week, *options):
    lotwise("solve", week, "--method", "dispatch", "-o", "out.json", *options)
    with open("out.json") as file:
        return json.load(file)["kpis"]


def tardiness(week, *options):
    return kpis(week, *options)["weighted_tardiness_hours"]


@pytest.mark.slow
def test_a_study_of_own_problems_agrees_with_solve_and_resumes(tmp_path):
    weeks = generated(2)
    lotwise("study", weeks[0], *QUICK)
    kept = {path: path.stat().st_mtime_ns for path in (tmp_path / "study" / "runs").iterdir()}
    damaged, _ = kept.popitem()
    damaged.write_text("{")
    assert "Resuming: 1 of 4 runs" in lotwise("study", *weeks, *QUICK)
    assert all(path.stat().st_mtime_ns == written for path, written in kept.items())
    assert "Resuming" not in lotwise("study", weeks[0], *QUICK, "--day-per-stage", "-o", "study")

    with open("study/runs.csv", encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["rules"].endswith("(the paper's)")]
    hours = {(row["extra_days"], row["method"]): float(row["weighted_tardiness_hours"]) for row in rows}
    assert len(hours) == 2 * 5
    assert hours["0", "dispatch"] == pytest.approx(tardiness(weeks[0]), abs=1e-3)
    assert hours["1", "dispatch"] < hours["0", "dispatch"]
    assert hours["0", "best"] == min(value for (days, _), value in hours.items() if days == "0")
    assert (tmp_path / "study" / "tables.md").read_text().count("\n## ") == 5
    assert (tmp_path / "study" / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_ctrl_c_keeps_the_finished_runs(tmp_path):
    command = [
        sys.executable,
        "-m",
        "lotwise",
        "study",
        "--lists=8",
        "--plan-seconds=0",
        "--time-limit=0.5",
        "--workers=1",
    ]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as study:
        try:
            wait_for(lambda: list(tmp_path.glob("study/runs/*.json")), "a finished run", 200)
        finally:
            study.send_signal(signal.SIGINT)
        told = study.communicate()[1]
    assert study.returncode == 130
    assert f"Stopped with {len(list(tmp_path.glob('study/runs/*.json')))} of 16 runs done" in told


def test_tuned_rules_win_on_a_week_that_they_did_not_see(tmp_path):
    weeks = generated(3)
    told = lotwise("tune", *weeks, "--trials", "64", "-o", "rules.json")
    paper, tuned = tardiness(weeks[2]), tardiness(weeks[2], "--rules", "rules.json")
    assert tuned < 0.65 * paper
    assert f"{tuned / paper - 1:+.1%}" in told

    # What is learnt repeats, and owes nothing to the week that is held out.
    lotwise("generate", "--seed", "99", "-o", weeks[2])
    lotwise("tune", *weeks, "--trials", "64", "-o", "again.json")
    first, again = (json.loads((tmp_path / name).read_text()) for name in ("rules.json", "again.json"))
    assert first.pop("about") != again.pop("about")
    assert first == again


@pytest.mark.slow
def test_a_study_takes_a_plant_with_the_wider_rules():
    lotwise("study", str(WIDE_WEEK), *QUICK)
    with open("study/runs.csv", encoding="utf-8-sig") as file:
        first = next(csv.DictReader(file))
    assert float(first["weighted_tardiness_hours"]) == pytest.approx(tardiness(str(WIDE_WEEK)), abs=1e-3)


@pytest.mark.slow
def test_tuning_takes_the_wider_rules_and_counts_the_price_of_setups(tmp_path):
    week = json.loads(WIDE_WEEK.read_text())
    (tmp_path / "short.json").write_text(json.dumps(week | {"orders": week["orders"][:50]}))
    told = lotwise("tune", "short.json", str(WIDE_WEEK), "--trials", "64", "-o", "rules.json")
    paper, tuned = (
        each["weighted_tardiness_hours"] + week["setup_weight"] * each["setup_hours"]
        for each in (kpis(str(WIDE_WEEK)), kpis(str(WIDE_WEEK), "--rules", "rules.json"))
    )
    assert f"{paper:,.1f}" in told
    assert f"{tuned:,.1f}" in told


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tune", "past/week-001.json", "-o", "r.json"], "at least two weeks"),
        (["tune", "past/week-001.json", "past/week-001.json", "-o", "r.json"], "is the same problem"),
        (["tune", "past/week-001.json", "past/week-002.json", "-o", "r.json", "--holdout", "2"], "from 1 to 1"),
        (["tune", "past/week-001.json", "past/week-002.json", "-o", "r.json"], "nothing to learn"),
        (["tune", "past/week-001.json", "past/week-002.json", "-o", "past/week-001.json"], "is an input"),
        (["study", "missing.json"], "missing.json: cannot be read"),
        (["study", "--plan-seconds", "nan"], "the plan's time must be"),
        (["study", "--time-limit", "-1"], "the time limit must be"),
        (["generate", "--weeks", "2", "-o", "r.json"], "name a folder"),
        (["generate", "--lots", "-1", "--weeks", "2", "-o", "more"], "lots must be from 0"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(tmp_path, arguments, message):
    generated(2, "--lots", "2", "--extra-days", "30")
    assert message in lotwise(*arguments, status=2)
    assert [path.name for path in tmp_path.iterdir()] == ["past"]


@pytest.mark.parametrize(("package", "arguments"), [("matplotlib", ["study"]), ("cmaes", ["tune", "a", "-o", "b"])])
def test_a_missing_extra_is_named(monkeypatch, package, arguments):
    monkeypatch.setitem(sys.modules, package, None)
    assert "pip install 'lotwise[study]'" in lotwise(*arguments, status=2)
