"""The tables. A change here needs a migration; a test compares the two."""

from datetime import UTC, datetime
from typing import Literal

import sqlalchemy as sa

RunStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]
DeliveryStatus = Literal["pending", "delivered", "failed"]
UNFINISHED = ("queued", "running")


class Instant(sa.TypeDecorator[datetime]):
    """A moment that reads back in UTC from either database. SQLite keeps no zone."""

    impl = sa.DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


# SQLite numbers rows only for a key of exactly this type.
Serial = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
# Users' text goes in JSON columns: they escape the NUL character, which PostgreSQL refuses in text.
Json = sa.JSON(none_as_null=True)

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)

owners = sa.Table(
    "owners",
    metadata,
    sa.Column("name", sa.String(64), primary_key=True),
    sa.Column("webhook_secret", sa.Text, nullable=False),
    sa.Column("old_webhook_secret", sa.Text),
    sa.Column("old_secret_until", Instant),
    sa.Column("last_turn_at", Instant),
    sa.Column("last_family", sa.Integer, nullable=False, server_default=sa.text("0")),
)

families = sa.Table(
    "families",
    metadata,
    sa.Column("owner", sa.ForeignKey("owners.name"), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("last_revision", sa.Integer, nullable=False),
)

api_keys = sa.Table(
    "api_keys",
    metadata,
    sa.Column("id", sa.String(16), primary_key=True),
    sa.Column("owner", sa.ForeignKey("owners.name"), nullable=False),
    sa.Column("digest", sa.String(64), nullable=False, unique=True),
    sa.Column("created_at", Instant, nullable=False),
    sa.Column("revoked_at", Instant),
)

# Everything that polling and listing read, and nothing large.
runs = sa.Table(
    "runs",
    metadata,
    sa.Column("number", Serial, primary_key=True),
    sa.Column("id", sa.String(32), nullable=False, unique=True),
    sa.Column("owner", sa.ForeignKey("owners.name"), nullable=False),
    sa.Column("status", sa.String(16), nullable=False),
    # No foreign key: the link outlives a pruned parent.
    sa.Column("parent_id", sa.String(32)),
    sa.Column("idempotency_key", sa.String(255)),
    sa.Column("request_digest", sa.String(64), nullable=False),
    sa.Column("outline", Json, nullable=False),
    sa.Column("settings", Json, nullable=False),
    sa.Column("warnings", Json, nullable=False),
    sa.Column("webhook_url", sa.Text),
    sa.Column("webhook_loopback", sa.Boolean, nullable=False),
    sa.Column("created_at", Instant, nullable=False),
    sa.Column("queued_at", Instant, nullable=False),
    sa.Column("started_at", Instant),
    sa.Column("finished_at", Instant),
    sa.Column("attempts", sa.Integer, nullable=False),
    # Grows with every claim. Only a write that shows the latest value is accepted.
    sa.Column("fence", sa.Integer, nullable=False),
    sa.Column("lease_until", Instant),
    sa.Column("stop_requested", sa.Boolean, nullable=False),
    sa.Column("progress", Json),
    sa.Column("solution_count", sa.Integer),
    sa.Column("chosen", sa.Integer),
    sa.Column("chosen_values", Json),
    sa.Column("why_chosen", Json),
    sa.Column("error", Json),
    sa.Column("chosen_changes", sa.Integer),
    sa.Column("priority", sa.Integer, nullable=False, server_default=sa.text("0")),
    sa.Column("family", sa.Integer, nullable=False, server_default=sa.text("0")),
    sa.Column("revision", sa.Integer, nullable=False, server_default=sa.text("0")),
    sa.Column("parent_revision", sa.Integer),
    sa.Column("parent_solution", sa.Integer),
    # The nearest run before it that is still stored, and the solution of that run which led here.
    sa.Column("ancestor_solution", sa.Integer),
    sa.Column("ancestor_id", sa.String(32), index=True),
    sa.Column("news", Json),
    sa.UniqueConstraint("owner", "idempotency_key"),
    sa.Index(None, "owner", "family", "revision", unique=True),
    sa.Index(None, "owner", "number"),
    sa.Index(None, "owner", "status", "number"),
    sa.Index(None, "status", "number"),
    sa.Index(None, "status", "owner", "stop_requested", "priority", "number"),  # all that turns.py reads
    sa.Index(None, "finished_at"),
    sqlite_autoincrement=True,
)

documents = sa.Table(
    "documents",
    metadata,
    sa.Column("run_id", sa.ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("kind", sa.String(16), primary_key=True),
    sa.Column("format", sa.SmallInteger, nullable=False),
    sa.Column("body", sa.LargeBinary, nullable=False),
)

solutions = sa.Table(
    "solutions",
    metadata,
    sa.Column("run_id", sa.ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("position", sa.Integer, primary_key=True),
    sa.Column("format", sa.SmallInteger, nullable=False),
    sa.Column("body", sa.LargeBinary, nullable=False),
)

# A delivery holds all that it needs, so deleting its run does not lose a webhook that is still owed.
deliveries = sa.Table(
    "deliveries",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("run_id", sa.ForeignKey("runs.id", ondelete="SET NULL"), unique=True),
    sa.Column("owner", sa.ForeignKey("owners.name"), nullable=False),
    sa.Column("url", sa.Text, nullable=False),
    sa.Column("loopback", sa.Boolean, nullable=False),
    sa.Column("payload", sa.Text, nullable=False),
    sa.Column("status", sa.String(16), nullable=False),
    sa.Column("failures", sa.Integer, nullable=False),
    sa.Column("fence", sa.Integer, nullable=False),
    sa.Column("next_attempt_at", Instant, index=True),
)

delivery_attempts = sa.Table(
    "delivery_attempts",
    metadata,
    sa.Column("number", Serial, primary_key=True),
    sa.Column("delivery_id", sa.ForeignKey("deliveries.id", ondelete="CASCADE"), nullable=False, index=True),
    sa.Column("at", Instant, nullable=False),
    sa.Column("duration_s", sa.Double, nullable=False),
    sa.Column("status_code", sa.Integer),
    sa.Column("error", Json),
)

workers = sa.Table(
    "workers",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("host", sa.Text, nullable=False),
    sa.Column("ready_slots", sa.Integer, nullable=False),
    sa.Column("alive_until", Instant, nullable=False),
)

# Metrics are counted here, with the change that they count, so any API process can report for all workers.
counters = sa.Table(
    "counters",
    metadata,
    sa.Column("name", sa.String(32), primary_key=True),
    sa.Column("label", sa.String(32), primary_key=True),
    sa.Column("value", sa.Double, nullable=False),
)
