"""A run's large documents, and the choice among its solutions. Callers have checked whose run it is."""

import json
from typing import Any

import sqlalchemy as sa

from wattshop_store.database import Database
from wattshop_store.errors import NotFoundError, WrongStateError
from wattshop_store.serialization import DocumentKind, Packed, unpack
from wattshop_store.tables import UNFINISHED, documents, runs, solutions

_DELETED = "The run has just been deleted."


def document(database: Database, run_id: str, kind: DocumentKind) -> Packed | None:
    query = sa.select(documents.c.format, documents.c.body).where(
        documents.c.run_id == run_id, documents.c.kind == kind
    )
    with database.read() as connection:
        row = connection.execute(query).first()
    return Packed(*row) if row else None


def problem(database: Database, run_id: str) -> Packed:
    if packed := document(database, run_id, "problem"):
        return packed
    raise NotFoundError(_DELETED)


def summary(database: Database, run: sa.Row[Any]) -> dict[str, Any]:
    """The result without operations, with the present choice and all of the run's warnings."""
    _require_result(run)
    packed = document(database, run.id, "summary")
    if packed is None:
        raise NotFoundError(_DELETED)
    stored: dict[str, Any] = json.loads(unpack(packed))
    return stored | {"chosen": run.chosen, "why_chosen": run.why_chosen, "warnings": run.warnings}


def solution(database: Database, run: sa.Row[Any], position: int | None = None) -> Packed:
    """The solution at `position`, or the chosen one."""
    _require_result(run)
    position = run.chosen if position is None else position
    if not 0 <= position < run.solution_count:
        raise NotFoundError(f"The run has solutions 0 to {run.solution_count - 1}.")
    query = sa.select(solutions.c.format, solutions.c.body).where(
        solutions.c.run_id == run.id, solutions.c.position == position
    )
    with database.read() as connection:
        row = connection.execute(query).first()
    if row is None:
        raise NotFoundError(_DELETED)
    return Packed(*row)


def choose(
    database: Database, run_id: str, position: int, values: dict[str, float], why: str, changes: int | None
) -> None:
    with database.write() as connection:
        connection.execute(
            runs.update()
            .where(runs.c.id == run_id)
            .values(chosen=position, chosen_values=values, why_chosen=why, chosen_changes=changes)
        )


def _require_result(run: sa.Row[Any]) -> None:
    if run.status in UNFINISHED:
        raise WrongStateError(
            f"The run is still {run.status}. Wait for it, or stop it to get the best so far."
        )
    if run.status != "succeeded":
        raise WrongStateError(f"The run ended as {run.status} and has no result. {run.error or ''}".strip())
