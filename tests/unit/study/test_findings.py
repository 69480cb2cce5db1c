import numpy as np
import pytest

from lotwise._study.ablation import VARIANTS
from lotwise._study.findings import Findings
from lotwise._study.intervals import Bootstrap
from lotwise._study.runs import METHODS, Case, Outcome
from lotwise_core.domain.kpis import Kpis


def tables_of(*oem_hours):
    """One run for each row of OEM tardiness by dispatch, priority, stage1, all and best. Gives values only."""
    runs = []
    for number, row in enumerate(oem_hours):
        methods = {method.value: Kpis(hours, hours, 0, 0, 100, 0) for method, hours in zip(METHODS, row, strict=True)}
        runs.append((Case(f"list {number}", 0, None), Outcome(methods, dict.fromkeys(VARIANTS, methods["dispatch"]))))
    tables = Findings(runs).tables()
    return [{row[0]: [cell.partition(" [")[0] for cell in row[1:]] for row in table.rows} for table in tables]


def test_the_tables_of_three_runs_worked_out_on_paper():
    means, changes, ranks, gains, _ = tables_of((10, 10, 20, 30, 5), (40, 30, 20, 50, 20), (10, 20, 20, 40, 15))
    assert (means["dispatch"][0], changes["all"][0]) == ("20.0", "+100.0%")
    assert ranks == {
        "dispatch": ["2", "0", "1", "0"],
        "priority": ["1", "2", "0", "0"],
        "stage1": ["1", "1", "1", "0"],
        "all": ["0", "0", "0", "3"],
        "best": ["2", "1", "0", "0"],
    }
    # Only the second run gains, from 40 hours to 20.
    assert gains["least of the three"] == ["13.3", "-33.3%", "20.0", "-50.0%"]


def test_a_change_from_nothing_has_no_value():
    _, changes, _, gains, _ = tables_of((0, 0, 0, 5, 0))
    assert (changes["all"][0], gains["priority"]) == ("n/a", ["0.0", "n/a", "n/a", "n/a"])


def test_the_interval_of_a_mean_is_about_two_standard_errors():
    values = np.random.default_rng(1).normal(50, 10, 100)
    _, low, high = Bootstrap([str(number) for number in range(100)]).mean(values)
    assert (high - low) / 2 == pytest.approx(1.96 * values.std() / 10, rel=0.05)


def test_running_an_order_list_twice_does_not_narrow_the_interval():
    lists, values = list("abcdefgh"), [1, 5, 2, 8, 3, 9, 4, 4]
    assert Bootstrap(lists * 2).mean(values * 2) == pytest.approx(Bootstrap(lists).mean(values))
