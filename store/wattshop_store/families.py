"""A family is a first run with all the replans and what-ifs that came of it. Numbers are never used twice.

Whoever adds a run to a family or removes one locks the family first, before any owner or run.
"""

from typing import Any, NamedTuple

import sqlalchemy as sa

from wattshop_store.errors import NotFoundError, WrongStateError
from wattshop_store.tables import families, owners, runs


class Origin(NamedTuple):
    """The plan that a run is made from."""

    run_id: str
    solution: int
    believed_chosen: int | None = None  # by the caller, who wants no run otherwise


def lock(connection: sa.Connection, run_id: str) -> sa.Row[Any] | None:
    """Lock the run's family, and return the run as it is then. None if it is gone."""
    the_run = sa.select(runs).where(runs.c.id == run_id)
    if run := connection.execute(the_run).first():
        connection.execute(sa.select(families).where(_family_of(run)).with_for_update())
    return connection.execute(the_run).first()


def begin(connection: sa.Connection, owner: str) -> dict[str, Any]:
    """The columns of a first run. The caller has locked the owner."""
    the_owner = owners.c.name == owner
    connection.execute(owners.update().where(the_owner).values(last_family=owners.c.last_family + 1))
    number = connection.execute(sa.select(owners.c.last_family).where(the_owner)).scalar_one()
    connection.execute(families.insert().values(owner=owner, number=number, last_revision=0))
    return {"family": number, "revision": 0}


def extend(connection: sa.Connection, parent: sa.Row[Any] | None, origin: Origin) -> dict[str, Any]:
    """The columns of a later run. `parent` is what `lock` gave."""
    if parent is None:
        raise NotFoundError("The run has just been deleted.")
    if origin.believed_chosen not in (None, parent.chosen):
        raise WrongStateError(
            f"The run's chosen solution is now {parent.chosen}, not {origin.believed_chosen}. "
            "Look at that plan, or choose yours again, and then repeat the request."
        )
    family = _family_of(parent)
    connection.execute(families.update().where(family).values(last_revision=families.c.last_revision + 1))
    return {
        "family": parent.family,
        "revision": connection.execute(sa.select(families.c.last_revision).where(family)).scalar_one(),
        "parent_revision": parent.revision,
        "parent_solution": origin.solution,
        "ancestor_id": parent.id,
        "ancestor_solution": origin.solution,
    }


def remove(connection: sa.Connection, run: sa.Row[Any]) -> None:
    """Delete a run that `lock` gave. The runs that came from it are linked to the one that it came from."""
    connection.execute(runs.delete().where(runs.c.id == run.id))
    connection.execute(
        runs.update()
        .where(runs.c.ancestor_id == run.id)
        .values(ancestor_id=run.ancestor_id, ancestor_solution=run.ancestor_solution)
    )
    has_runs = sa.exists().where(runs.c.owner == run.owner, runs.c.family == run.family)
    connection.execute(families.delete().where(_family_of(run), ~has_runs))


def _family_of(run: sa.Row[Any]) -> sa.ColumnElement[bool]:
    return sa.and_(families.c.owner == run.owner, families.c.number == run.family)
