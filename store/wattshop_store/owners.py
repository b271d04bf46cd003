"""Who runs belong to: their API keys and the secret that signs their webhooks."""

import base64
import hashlib
import re
import secrets
from collections.abc import Collection, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa

from wattshop_store.database import Database, now, upsert
from wattshop_store.errors import NotFoundError, SetupError
from wattshop_store.tables import api_keys, owners

# Owns what is submitted while the server has no keys.
DEFAULT_OWNER = "default"
SECRET_OVERLAP = timedelta(hours=24)

_OWNERS_OF = sa.select(api_keys.c.digest, api_keys.c.owner).where(
    api_keys.c.digest.in_(sa.bindparam("digests", expanding=True)), api_keys.c.revoked_at.is_(None)
)
# Revoked keys count: revoking the last key must not open the server to everyone.
_KEYS_EXIST = sa.select(sa.select(api_keys.c.id).exists())


class Caller(NamedTuple):
    """All that decides who is asking."""

    key_owner: str | None
    keys_exist: bool


def lock(connection: sa.Connection, owner: str) -> None:
    """Create the owner if need be, and make their other submissions wait for this transaction."""
    connection.execute(
        upsert(connection, owners).values(name=owner, webhook_secret=_new_secret()).on_conflict_do_nothing()
    )
    connection.execute(sa.select(owners.c.name).where(owners.c.name == owner).with_for_update(key_share=True))


def create_key(database: Database, owner: str) -> tuple[str, str]:
    """Return the new key's id and the key, which cannot be read again."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._@-]{0,63}", owner):
        raise SetupError("An owner's name is 1 to 64 letters, digits and . _ @ -, led by a letter or digit.")
    key_id = secrets.token_hex(4)
    key = f"wsk_{key_id}_{secrets.token_hex(24)}"
    with database.write() as connection:
        lock(connection, owner)
        connection.execute(
            api_keys.insert().values(id=key_id, owner=owner, digest=digest(key), created_at=now(connection))
        )
    return key_id, key


def revoke_key(database: Database, key_id: str) -> None:
    with database.write("remove") as connection:
        revoked_at = sa.func.coalesce(
            api_keys.c.revoked_at, sa.literal(now(connection), api_keys.c.revoked_at.type)
        )
        if not connection.execute(
            api_keys.update().where(api_keys.c.id == key_id).values(revoked_at=revoked_at)
        ).rowcount:
            raise NotFoundError("No key has that id. `wattshop keys list` shows the ids.")


def list_keys(database: Database) -> Sequence[sa.Row[Any]]:
    with database.read() as connection:
        return connection.execute(sa.select(api_keys).order_by(api_keys.c.created_at)).all()


def callers(connection: sa.Connection, keys: Collection[str | None]) -> dict[str | None, Caller]:
    """Who shows each of these keys. None stands for a request without one."""
    digests = {key: digest(key) for key in keys if key}
    owner_of: dict[str, str] = {}
    if digests:
        rows = connection.execute(_OWNERS_OF, {"digests": list(digests.values())})
        owner_of = {row.digest: row.owner for row in rows}
    keys_exist = bool(owner_of or connection.execute(_KEYS_EXIST).scalar())
    return {key: Caller(owner_of.get(digests[key]) if key else None, keys_exist) for key in keys}


def identify(database: Database, key: str | None) -> Caller:
    with database.read() as connection:
        return callers(connection, [key])[key]


def has_keys(database: Database) -> bool:
    return identify(database, None).keys_exist


def webhook_secret(database: Database, owner: str, *, rotate: bool = False) -> str:
    """After a rotation the old secret signs as well for SECRET_OVERLAP, so receivers can catch up."""
    this_owner = owners.c.name == owner
    with database.write() as connection:
        if owner == DEFAULT_OWNER:
            lock(connection, owner)
        if rotate:
            connection.execute(
                owners.update()
                .where(this_owner)
                .values(
                    old_webhook_secret=owners.c.webhook_secret,
                    old_secret_until=now(connection) + SECRET_OVERLAP,
                    webhook_secret=_new_secret(),
                )
            )
        secret: str | None = connection.execute(sa.select(owners.c.webhook_secret).where(this_owner)).scalar()
    if secret is None:
        raise NotFoundError(f"There is no owner {owner!r}. `wattshop keys list` shows the owners.")
    return secret


def digest(key: str) -> str:
    # A key is 192 random bits, so a slow password hash would add nothing but latency.
    return hashlib.sha256(key.encode()).hexdigest()


def _new_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
