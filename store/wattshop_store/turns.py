"""The order of the queue. Owners take turns, and each owner's runs go by priority, then by age.

A stopped run goes ahead of all that: it is done in a moment, and somebody is waiting for it.
"""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from wattshop_store.tables import UNFINISHED, owners, runs

WITHIN_OWNER = (runs.c.stop_requested.desc(), runs.c.priority.desc(), runs.c.number)
IS_QUEUED = runs.c.status == "queued"

_NEVER = datetime.min.replace(tzinfo=UTC)
# With CASE, since FILTER needs SQLite 3.30.
_COUNTS = (
    sa.select(
        runs.c.owner,
        sa.func.count(sa.case((IS_QUEUED, 1))).label("queued"),
        sa.func.count(sa.case((IS_QUEUED & runs.c.stop_requested, 1))).label("stopped"),
        sa.func.count(sa.case((~IS_QUEUED, 1))).label("running"),
        sa.func.min(runs.c.number).label("oldest"),
    )
    .where(sa.or_(*(runs.c.status == status for status in UNFINISHED)))
    .group_by(runs.c.owner)
    .subquery()
)
_WAITING = (
    sa.select(_COUNTS, owners.c.last_turn_at)
    .join_from(_COUNTS, owners, owners.c.name == _COUNTS.c.owner)
    .where(_COUNTS.c.queued > 0)
)
_QUEUE_OF = (
    sa.select(runs.c.number)
    .where(IS_QUEUED, runs.c.owner == sa.bindparam("run_owner"))
    .order_by(*WITHIN_OWNER)
)


def owners_in_turn(connection: sa.Connection) -> list[str]:
    """Those with queued runs. Who has fewest running goes first, so long runs cannot fill every solver."""
    waiting = sorted(_by_last_turn(connection), key=lambda each: (not each.stopped, each.running))
    return [each.owner for each in waiting]


def positions(connection: sa.Connection, rows: Iterable[sa.Row[Any]]) -> dict[str, int]:
    """The place of each queued run among these, by its id, if owners now simply take turns. The next is 1."""
    queued = [row for row in rows if row.status == "queued"]
    waiting = _by_last_turn(connection) if queued else []
    found = dict.fromkeys((row.id for row in queued), 1)  # for one that has started since it was read
    for turn, own in enumerate(waiting):
        if wanted := {row.number: row.id for row in queued if row.owner == own.owner}:
            numbers = connection.execute(_QUEUE_OF, {"run_owner": own.owner}).scalars().all()
            for rank, number in enumerate(numbers):
                if number in wanted:
                    found[wanted[number]] = 1 + _runs_ahead(waiting, turn, rank)
    return found


def _runs_ahead(waiting: list[sa.Row[Any]], turn: int, rank: int) -> int:
    """Of the run that has `rank` among those of the owner `waiting[turn]`."""
    rounds = rank - waiting[turn].stopped
    if rounds < 0:
        return sum(min(each.stopped, rank + (other < turn)) for other, each in enumerate(waiting))
    return sum(min(each.queued, each.stopped + rounds + (other < turn)) for other, each in enumerate(waiting))


def _by_last_turn(connection: sa.Connection) -> list[sa.Row[Any]]:
    return sorted(connection.execute(_WAITING), key=lambda each: (each.last_turn_at or _NEVER, each.oldest))
