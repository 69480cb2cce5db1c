"""Databases that release 0.1.0 wrote, in format 1, on whichever of SQLite and PostgreSQL the tests are run with."""

import gzip
import json
from contextlib import closing

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import select

from lotwise_gateway.store import tables
from tests import erp
from tests.compatibility.recordings import HOURS, ask
from tests.compatibility.snapshots import RECORDED, RELEASES
from tests.compatibility.surface import lost_values
from tests.integration.gateway.rig import Rig, operation
from tests.stack import scratch_database


@pytest.fixture
def old(tmp_path):
    """The database's URL, and what that release answered from it."""
    with scratch_database(tmp_path) as url:
        if url.startswith("sqlite"):
            folder = RELEASES / "0.1.0"
            (tmp_path / "lotwise.db").write_bytes(gzip.decompress((folder / "lotwise.db.gz").read_bytes()))
            yield url, json.loads((folder / "answers.json").read_text())
        else:
            folder = RECORDED / "postgresql" / "0.1.0"
            with psycopg.connect(url) as connection:
                connection.execute(gzip.decompress((folder / "dump.sql.gz").read_bytes()))
            yield url, json.loads(gzip.decompress((folder / "answers.json.gz").read_bytes()))


def test_format_1_becomes_format_2_and_nothing_is_lost(old):
    url, answers = old
    Rig(url).close()  # A second start finds nothing to migrate.
    with closing(Rig(url)) as rig:
        rig.now = erp.START + round(HOURS * erp.HOUR)
        with rig.gateway.database.reading() as connection:
            assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []
            assert {*connection.scalars(select(tables.facts.c.format).union(select(tables.versions.c.format)))} == {2}
        assert lost_values(answers, ask(rig, answers)) == []

        # Old facts meet new ones under the one identity: the pin, a report, and an order that was archived.
        rig.controls.set_policy(erp.PLANT, {})
        assert operation(rig.replan(), "O4").start == erp.START + 9 * erp.HOUR
        rig.controls.unpin(erp.PLANT, "O4", "press", "press", 1)
        again = erp.report("progressed", "O1", "press", "P1", 1.25, version=2, done_quantity=20)
        assert rig.send(again, erp.order("O5", version=1)) == ["duplicate", "stale"]
        release = rig.replan(erp.report("interrupted", "O1", "press", "P1", HOURS, version=3, step="press", lot=1))
        problem = release.content.problem
        assert (problem.pins, "O5" in problem.order_by_id, problem.task_by_id["O1", 1, "press"].quantity) == (
            (),
            False,
            80,
        )
