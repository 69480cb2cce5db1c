"""What the floor has done: its runs, and the orders' promised and actual ends."""

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Integer, Text

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "runs",
        Column("plant", Text, primary_key=True),
        Column("order", Text, primary_key=True),
        Column("lot", Integer, primary_key=True),
        Column("step", Text, primary_key=True),
        Column("product", Text, nullable=False),
        Column("machine", Text, nullable=False),
        Column("began", BigInteger, nullable=False),
        Column("in_sequence", Boolean),
        Column("ended", BigInteger),
        Column("pieces", Text, nullable=False),
        Column("seconds", BigInteger),
    )
    op.create_index("runs_by_time", "runs", ["plant", "began"])
    op.create_table(
        "deliveries",
        Column("plant", Text, primary_key=True),
        Column("order", Text, primary_key=True),
        Column("due", BigInteger),
        Column("promised", BigInteger),
        Column("ended", BigInteger),
    )
    op.create_index("deliveries_by_time", "deliveries", ["plant", "ended"])
