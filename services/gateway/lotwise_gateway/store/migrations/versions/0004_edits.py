"""The journal of the planners' changes, and on each fact the number of the change that made it: 0 for an event."""

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Double, Integer, PrimaryKeyConstraint, SmallInteger, Text

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "edits",
        Column("plant", Text, primary_key=True),
        Column("number", BigInteger, primary_key=True),
        Column("format", SmallInteger, nullable=False),
        Column("revision", BigInteger, nullable=False),
        Column("received_at", Double, nullable=False),
        Column("made_at", BigInteger, nullable=False),
        Column("who", Text, nullable=False),
        Column("why", Text, nullable=False),
        Column("action", Text, nullable=False),
        Column("details", Text, nullable=False),
        Column("undoes", BigInteger),
        Column("undone_by", BigInteger),
        Column("facts", Text, nullable=False),
        Column("start", Text),
    )
    # SQLite cannot change a primary key in place.
    op.create_table(
        "facts_3",
        Column("plant", Text, nullable=False),
        Column("subject", Text, nullable=False),
        Column("kind", Text, nullable=False),
        Column("lot", Integer, nullable=False),
        Column("step", Text, nullable=False),
        Column("version", BigInteger, nullable=False),
        Column("edit", BigInteger, nullable=False),
        Column("format", SmallInteger, nullable=False),
        Column("document", Text, nullable=False),
        Column("received_at", Double, nullable=False),
        Column("noted_at", BigInteger, nullable=False),
        Column("archived", Boolean, nullable=False),
        PrimaryKeyConstraint("plant", "subject", "kind", "lot", "step", "version", "edit", name="facts_3_key"),
    )
    op.execute(
        "INSERT INTO facts_3 SELECT plant, subject, kind, lot, step, version, 0, format, document, received_at,"
        " noted_at, archived FROM facts"
    )
    op.drop_table("facts")
    op.rename_table("facts_3", "facts")
    op.create_index("facts_in_use", "facts", ["plant", "archived"])
