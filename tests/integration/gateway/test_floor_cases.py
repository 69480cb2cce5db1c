"""Reports of the kinds that users of other systems complain about."""

import json
from datetime import datetime
from pathlib import Path

import pytest

from lotwise_core.domain.checker import find_faults
from lotwise_core.formats.problem_file import read_problem, write_problem

CASES = sorted((Path(__file__).parents[2] / "cases" / "floor").glob("*.json"))


def instant(text):
    return int(datetime.fromisoformat(text).timestamp())


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_the_release_is_true_to_the_floor(rig, path):
    case = json.loads(path.read_text())
    plant, expected, rig.now = path.stem, case["expected"], instant(case["now"])
    assert set(rig.send(*case["events"])) == {"applied"}
    rig.run(plant)
    release = rig.queries.version(plant)
    found = {f"{op.order}#{op.lot}/{op.step}": op for op in release.content.schedule.operations}
    assert found.keys() == expected["operations"].keys()
    for name, wanted in expected["operations"].items():
        if "hours" in wanted:
            assert found[name].end - found[name].start == 3600 * wanted["hours"]
        else:
            assert found[name].end >= instant(wanted["ends_not_before"])
    assert [each.order for each in release.content.unplanned] == expected.get("unplanned", [])
    assert all(word in " ".join(release.summary.notes) for word in expected.get("notes", ()))
    assert len(rig.queries.status(plant).ignored_reports) == expected.get("ignored_reports", 0)
    assert find_faults(read_problem(write_problem(release.content.problem)), release.content.schedule) == []
