"""Connections and transactions, alike on SQLite and PostgreSQL."""

from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from threading import Lock
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, exc, make_url, text
from sqlalchemy.dialects import postgresql, sqlite

from lotwise_core.errors import InputError
from lotwise_gateway.errors import StoreUnavailableError
from lotwise_gateway.store.tables import FORMAT

_POOL: dict[str, Any] = {"pool_size": 10, "max_overflow": 20, "pool_timeout": 10, "hide_parameters": True}
_MIGRATION_LOCK = 0x4C4F5457
_NAMES_IN_A_QUERY = 1000


class Database:
    def __init__(self, url: str) -> None:
        try:
            address = make_url(url)
        except (exc.ArgumentError, ValueError):
            raise InputError("database: is not a URL like postgresql://user@host/name or sqlite:///path") from None
        self.is_sqlite = address.get_backend_name() == "sqlite"
        if not self.is_sqlite and address.get_backend_name() not in ("postgresql", "postgres"):
            raise InputError(f"database: must be postgresql or sqlite, not {address.get_backend_name()}")
        self._engine = _sqlite(address) if self.is_sqlite else _postgresql(address)
        # SQLite's writers poll for their turn, so a busy one could keep another out for good.
        self._turn: AbstractContextManager[object] = Lock() if self.is_sqlite else nullcontext()

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        with self._turn, self._connected() as connection, connection.begin():
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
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
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
            try:
                command.upgrade(config, "head")
            except CommandError as error:
                raise InputError(f"database: was written by a later Lotwise than this one ({error})") from None

    def answers(self) -> bool:
        try:
            with self.reading() as connection:
                connection.execute(text("SELECT 1 FROM alembic_version"))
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
            if isinstance(error, exc.IntegrityError | exc.DataError | exc.ProgrammingError):
                raise
            cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
            raise StoreUnavailableError(f"the database did not answer ({cause})") from error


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


def _sqlite(address: URL) -> Engine:
    if address.database in (None, "", ":memory:"):
        raise InputError("database: SQLite needs a file, as in sqlite:///lotwise.db")
    folder = Path(address.database or "").parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"database: cannot make the folder {folder} ({error.strerror})") from None
    # The driver begins transactions too late for a consistent read, so `Database` begins them.
    engine = create_engine(address, connect_args={"isolation_level": None, "timeout": 30}, **_POOL)

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _record: object) -> None:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA synchronous = FULL")

    return engine


def _postgresql(address: URL) -> Engine:
    defaults = {"connect_timeout": "5", "keepalives_idle": "10", "tcp_user_timeout": "30000"}
    address = address.set(drivername="postgresql+psycopg", query={**defaults, **address.query})
    engine = create_engine(address, pool_pre_ping=True, **_POOL)

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _record: object) -> None:
        # A gateway that hangs must not keep a plant locked.
        connection.execute("SET idle_in_transaction_session_timeout = '120s'")
        connection.commit()

    return engine
