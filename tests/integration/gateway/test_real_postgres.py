"""PostgreSQL as it is often set up. These run only within scripts/real_parts.py."""

import os
import shutil
import subprocess
import uuid
from contextlib import closing

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

from lotwise._up.processes import free_port, is_listening
from lotwise_core.errors import InputError
from lotwise_gateway.store.database import Database
from tests import erp
from tests.integration.gateway.rig import Rig
from tests.servers import wait_for

SERVER = os.environ["LOTWISE_TEST_DATABASE"]
PORT = conninfo_to_dict(SERVER)["port"]


@pytest.fixture
def name():
    """Of a new database, and of a role that has no rights in it."""
    made = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(SERVER, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {made}")
        connection.execute(f"CREATE ROLE {made} LOGIN")
    return made


def test_behind_a_pooler_in_transaction_mode_every_order_is_planned(name, tmp_path):
    port, config = free_port(), tmp_path / "pgbouncer.ini"
    config.write_text(
        f"[databases]\n{name} = host=127.0.0.1 port={PORT} user=lotwise\n[pgbouncer]\nlisten_addr = 127.0.0.1\n"
        f"listen_port = {port}\nunix_socket_dir =\nauth_type = any\npool_mode = transaction\n"
        "min_pool_size = 3\nserver_round_robin = 1\n"
    )
    as_another = ["--user", "postgres"] if os.geteuid() == 0 else []
    pooler = subprocess.Popen([shutil.which("pgbouncer") or "/usr/sbin/pgbouncer", "--quiet", *as_another, config])
    try:
        wait_for(lambda: is_listening(port), "PgBouncer")
        url = f"postgresql://lotwise@127.0.0.1:{port}/{name}"
        with closing(Rig(url)) as first, closing(Rig(url)) as second:
            first.send(*erp.loading())
            for number in range(40):
                assert (first, second)[number % 2].send(erp.order(f"O{number}")) == ["applied"]
            assert len(first.replan().content.problem.orders) == 40
    finally:
        pooler.kill()
        pooler.wait()


def test_of_several_hosts_the_one_that_answers_is_used(name):
    with closing(Database(f"postgresql://lotwise@127.0.0.1:{free_port()},127.0.0.1:{PORT}/{name}")) as database:
        database.migrate()
        assert database.answers()


def test_a_role_that_may_not_create_tables_is_told_so(name):
    with (
        closing(Database(f"postgresql://{name}@127.0.0.1:{PORT}/{name}")) as database,
        pytest.raises(InputError, match=r"permission denied.*give its role CREATE"),
    ):
        database.migrate()
