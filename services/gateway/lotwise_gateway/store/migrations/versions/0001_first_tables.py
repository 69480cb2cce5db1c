"""The first tables."""

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Double, Index, Integer, LargeBinary, SmallInteger, Text

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "plants",
        Column("id", Text, primary_key=True),
        Column("revision", BigInteger, nullable=False),
        Column("overtaken_revision", BigInteger, nullable=False),
        Column("planned_revision", BigInteger, nullable=False),
        Column("waiting_since", Double),
        Column("changed_at", Double, nullable=False),
        Column("planned_at", BigInteger),
        Column("retry_at", Double, nullable=False),
        Column("trouble", Text, nullable=False),
        Column("unplanned", Integer, nullable=False),
        Column("policy", Text, nullable=False),
        Column("last_version", BigInteger, nullable=False),
        Column("released_version", BigInteger),
    )
    op.create_table(
        "inbox",
        Column("plant", Text, primary_key=True),
        Column("event", Text, primary_key=True),
        Column("revision", BigInteger),
        Column("received_at", Double, nullable=False),
        Column("correlation_id", Text, nullable=False),
        Index("inbox_by_revision", "plant", "revision"),
        Index("inbox_by_age", "received_at"),
    )
    op.create_table(
        "facts",
        Column("plant", Text, primary_key=True),
        Column("subject", Text, primary_key=True),
        Column("kind", Text, primary_key=True),
        Column("stage", Text, primary_key=True),
        Column("version", BigInteger, primary_key=True),
        Column("format", SmallInteger, nullable=False),
        Column("document", Text, nullable=False),
        Column("received_at", Double, nullable=False),
        Column("archived", Boolean, nullable=False),
        Index("facts_in_use", "plant", "archived"),
    )
    op.create_table(
        "versions",
        Column("plant", Text, primary_key=True),
        Column("number", BigInteger, primary_key=True),
        Column("state", Text, nullable=False),
        Column("released_at", BigInteger),
        Column("format", SmallInteger, nullable=False),
        Column("summary", Text, nullable=False),
        Column("content", LargeBinary, nullable=False),
    )
    op.create_table(
        "refusals",
        Column("id", Text, primary_key=True),
        Column("plant", Text, nullable=False),
        Column("refused_at", Double, nullable=False),
        Column("reason", Text, nullable=False),
        Column("held_back", Boolean, nullable=False),
        Column("settled", Boolean, nullable=False),
        Column("format", SmallInteger, nullable=False),
        Column("topic", Text, nullable=False),
        Column("key", LargeBinary),
        Column("headers", Text, nullable=False),
        Column("value", LargeBinary, nullable=False),
        Index("refusals_by_plant", "plant", "refused_at"),
    )
    op.create_table(
        "outbox",
        Column("id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
        Column("format", SmallInteger, nullable=False),
        Column("topic", Text, nullable=False),
        Column("key", LargeBinary),
        Column("headers", Text, nullable=False),
        Column("value", LargeBinary, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "leases",
        Column("name", Text, primary_key=True),
        Column("holder", Text, nullable=False),
        Column("expires_at", Double, nullable=False),
    )
