"""Connections and transactions, alike on SQLite and PostgreSQL."""

from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from threading import Lock

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Connection, Table, exc, inspect, text
from sqlalchemy.dialects import postgresql, sqlite

from lotwise_core.errors import InputError
from lotwise_gateway.errors import StoreUnavailableError
from lotwise_gateway.store.engines import engine_of
from lotwise_gateway.store.tables import FORMAT

_OWN_VERSIONS = "lotwise_version"
_MIGRATION_LOCK = 0x4C4F5457
_NAMES_IN_A_QUERY = 1000


class Database:
    def __init__(self, url: str) -> None:
        self._engine = engine_of(url)
        self.is_sqlite = self._engine.dialect.name == "sqlite"
        # SQLite's writers poll for their turn, so a busy one could keep another out for good.
        self._turn: AbstractContextManager[object] = Lock() if self.is_sqlite else nullcontext()

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        with self._turn, self._connected() as connection, connection.begin():
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:  # A gateway that hangs must not keep a plant locked.
                connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '120s'")
            yield connection

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """All that is read within is from one moment."""
        with self._connected() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    def migrate(self) -> None:
        """Bring the tables up to date. Gateways that start together take turns."""
        with self.writing() as connection:
            if not self.is_sqlite:
                connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _MIGRATION_LOCK})
            config = Config(attributes={"connection": connection, "version_table": _version_table(connection)})
            config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
            try:
                command.upgrade(config, "head")
            except CommandError as error:
                raise InputError(f"database: was written by a later Lotwise than this one ({error})") from None
            except exc.ProgrammingError as error:
                advice = "give its role CREATE on a schema with no other program's tables of these names"
                raise InputError(f"database: the tables cannot be made ({_cause(error)}); {advice}") from None

    def answers(self) -> bool:
        try:
            with self.reading() as connection:
                connection.execute(text("SELECT 1 FROM plants LIMIT 1"))
        except StoreUnavailableError:
            return False
        return True

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except (exc.DBAPIError, exc.TimeoutError) as error:
            # Events are checked before they get here, so none is ever to blame, and each can be tried again.
            raise StoreUnavailableError(f"the database did not answer ({_cause(error)})") from error


def upsert(connection: Connection, table: Table) -> postgresql.Insert | sqlite.Insert:
    """An insert that has the `on_conflict_...` methods."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def in_parts(names: Collection[str]) -> Iterator[list[str]]:
    """Few enough at a time for one query."""
    ordered = sorted(names)
    return (ordered[first : first + _NAMES_IN_A_QUERY] for first in range(0, len(ordered), _NAMES_IN_A_QUERY))


def require_known(stored_format: int) -> None:
    if stored_format > FORMAT:
        raise StoreUnavailableError(f"the database has data in format {stored_format}, from a later Lotwise")


def _version_table(connection: Connection) -> str:
    """Format 1 used Alembic's usual name. In a database that is not of that time, it may be another program's."""
    tables = set(inspect(connection).get_table_names())
    is_format_1 = _OWN_VERSIONS not in tables and {"alembic_version", "facts", "inbox", "outbox", "leases"} <= tables
    return "alembic_version" if is_format_1 else _OWN_VERSIONS


def _cause(error: BaseException) -> str:
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]
