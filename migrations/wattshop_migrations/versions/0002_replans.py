"""Finds a run's replans quickly, and lists how much each changed."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("runs", sa.Column("chosen_changes", sa.Integer(), nullable=True))
    op.create_index("ix_runs_parent_id", "runs", ["parent_id"])
