"""Format 2: a fact about an operation names its lot and step, and every fact has the plants' time of its arrival.

In format 1 an order was one lot and a step was named by its stage. Format 2 has those as its defaults, so the
documents of facts and versions are good as they stand.
"""

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Double, Integer, PrimaryKeyConstraint, SmallInteger, Text

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    # SQLite cannot change a primary key in place.
    op.create_table(
        "facts_2",
        Column("plant", Text, nullable=False),
        Column("subject", Text, nullable=False),
        Column("kind", Text, nullable=False),
        Column("lot", Integer, nullable=False),
        Column("step", Text, nullable=False),
        Column("version", BigInteger, nullable=False),
        Column("format", SmallInteger, nullable=False),
        Column("document", Text, nullable=False),
        Column("received_at", Double, nullable=False),
        Column("noted_at", BigInteger, nullable=False),
        Column("archived", Boolean, nullable=False),
        PrimaryKeyConstraint("plant", "subject", "kind", "lot", "step", "version", name="facts_key"),
    )
    op.execute(
        "INSERT INTO facts_2 SELECT plant, subject, kind, 1, stage, version, 2, document, received_at,"
        " CAST(received_at AS BIGINT), archived FROM facts"
    )
    op.drop_table("facts")
    op.rename_table("facts_2", "facts")
    op.create_index("facts_in_use", "facts", ["plant", "archived"])
    op.execute("UPDATE versions SET format = 2")
