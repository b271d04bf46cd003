"""Numbers each run in its family, and keeps the plan and the news that it came from.

Earlier runs are numbered in the order in which they were made. What their rows do not show stays null: a
replan's news, and whatever lay before a deleted run.
"""

import json
import zlib
from collections import Counter
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_UNIT_MS = {"second": 1000, "minute": 60_000, "hour": 3_600_000}
_BATCH = 500
_MOST_SENTENCES, _LONGEST_SENTENCE = 10, 200

_runs = sa.table(
    "runs",
    *map(sa.column, ("number", "id", "owner", "parent_id", "chosen", "solution_count", "family", "revision")),
    *map(sa.column, ("parent_revision", "parent_solution", "ancestor_id", "ancestor_solution")),
    sa.column("outline", sa.JSON()),
    sa.column("news", sa.JSON(none_as_null=True)),
)
_documents = sa.table("documents", *map(sa.column, ("run_id", "kind", "body")))
_solutions = sa.table("solutions", *map(sa.column, ("run_id", "position", "body")))
_owners = sa.table("owners", *map(sa.column, ("name", "last_family")))


def upgrade() -> None:
    families = op.create_table(
        "families",
        sa.Column("owner", sa.String(64), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("last_revision", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["owner"], ["owners.name"], name="fk_families_owner"),
        sa.PrimaryKeyConstraint("owner", "number", name="pk_families"),
    )
    for table, name in (("owners", "last_family"), ("runs", "family"), ("runs", "revision")):
        op.add_column(table, sa.Column(name, sa.Integer(), nullable=False, server_default=sa.text("0")))
    for name in ("parent_revision", "parent_solution", "ancestor_solution"):
        op.add_column("runs", sa.Column(name, sa.Integer(), nullable=True))
    op.add_column("runs", sa.Column("ancestor_id", sa.String(32), nullable=True))
    op.add_column("runs", sa.Column("news", sa.JSON(none_as_null=True), nullable=True))
    _fill(op.get_bind(), families)
    op.create_index("ix_runs_owner_family_revision", "runs", ["owner", "family", "revision"], unique=True)
    op.create_index("ix_runs_ancestor_id", "runs", ["ancestor_id"])
    op.drop_index("ix_runs_parent_id", "runs")


def _fill(connection: sa.Connection, families: sa.Table) -> None:
    last_family, last_revision = Counter[str](), Counter[tuple[str, int]]()
    family_of: dict[str, int] = {}  # by a run's id, or by a deleted parent's, whose replans belong together
    after = 0
    oldest = sa.select(_runs).order_by(_runs.c.number).limit(_BATCH)
    while batch := connection.execute(oldest.where(_runs.c.number > after)).all():
        after = batch[-1].number
        for run in batch:
            source = run.parent_id or run.outline.get("what_if_of")
            if source not in family_of:
                last_family[run.owner] += 1
                family_of[source or run.id] = last_family[run.owner]
            family = family_of[run.id] = family_of[source or run.id]
            last_revision[run.owner, family] += bool(source)
            values = {"family": family, "revision": last_revision[run.owner, family]}
            origin = _origin(connection, run, source) if source else {}
            connection.execute(_runs.update().where(_runs.c.number == run.number).values(values | origin))
    for owner, family in last_family.items():
        connection.execute(_owners.update().where(_owners.c.name == owner).values(last_family=family))
    for (owner, family), last in last_revision.items():
        connection.execute(families.insert().values(owner=owner, number=family, last_revision=last))


def _origin(connection: sa.Connection, run: sa.Row[Any], source: str) -> dict[str, Any]:
    changes = None if run.parent_id else _document(connection, run, "changes")
    news = {} if changes is None else {"news": _bounded(changes)}
    parent = connection.execute(sa.select(_runs).where(_runs.c.id == source)).first()
    if parent is None:
        return news
    solution = _solution_kept(connection, run, parent)
    return news | {
        "parent_revision": parent.revision,
        "parent_solution": solution,
        "ancestor_id": parent.id,
        "ancestor_solution": solution,
    }


def _solution_kept(connection: sa.Connection, run: sa.Row[Any], parent: sa.Row[Any]) -> int | None:
    """A run holds a copy of the plan that it came from. The parent's choice may have changed since."""
    if parent.solution_count == 1:
        return 0
    if (previous := _document(connection, run, "previous")) is None:
        return None
    are_dated = bool(run.outline["start"] and parent.outline["start"])
    kept = _places(previous, run.outline, are_dated)
    bodies = sa.select(_solutions.c.body).where(_solutions.c.run_id == parent.id)
    for position in sorted(range(parent.solution_count or 0), key=lambda each: each != parent.chosen):
        solution = _opened(connection.scalar(bodies.where(_solutions.c.position == position)))
        if solution and _places(solution["operations"], parent.outline, are_dated) == kept:
            return position
    return None


def _places(rows: list[dict[str, Any]], outline: dict[str, Any], is_dated: bool) -> dict[object, object]:
    """In milliseconds, since a problem that was posted anew may have another time 0 and unit."""
    zero = round(datetime.fromisoformat(outline["start"]).timestamp() * 1000) if is_dated else 0
    unit = _UNIT_MS[outline["time_unit"]]
    return {
        (row["job"], row["operation"]): (
            [row.get(name) for name in ("machine", "option", "assigned")],
            [zero + round(row[name] * unit) for name in ("start", "end")],
        )
        for row in rows
    }


def _bounded(lines: list[str]) -> list[str]:
    if len(lines) > _MOST_SENTENCES:
        lines = [*lines[: _MOST_SENTENCES - 1], "and more"]
    cut = (line if len(line) <= _LONGEST_SENTENCE else line[: _LONGEST_SENTENCE - 1] + "…" for line in lines)
    return [line[:1].upper() + line[1:] for line in cut]


def _document(connection: sa.Connection, run: sa.Row[Any], kind: str) -> Any:
    query = sa.select(_documents.c.body).where(_documents.c.run_id == run.id, _documents.c.kind == kind)
    return _opened(connection.scalar(query))


def _opened(body: bytes | None) -> Any:
    """None if it is missing or damaged, which must not keep the other runs from being migrated."""
    try:
        return json.loads(zlib.decompress(body or b""))
    except zlib.error:
        return None
