"""The operator's commands. Imports wait until a command runs, so that `wattshop solve` starts quickly."""

import socket
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

from wattshop_service.cli.help_pages import Command, Group

if TYPE_CHECKING:
    from wattshop_store.database import Database
    from wattshop_worker.config import Config

_PANEL = "Run the service"
_START_TIMEOUT_S = 60

keys = typer.Typer(cls=Group, help="Make, list and revoke API keys.", no_args_is_help=True)


def register(app: typer.Typer) -> None:
    for command in (serve, worker, migrate, backup, prune):
        app.command(cls=Command, rich_help_panel=_PANEL)(command)
    app.command("compile", cls=Command, rich_help_panel=_PANEL)(compile_ahead)
    app.add_typer(keys, name="keys", rich_help_panel=_PANEL)


def serve(
    host: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Where to listen. Default: 127.0.0.1.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="0 picks a free one. Default: 8000.")
    ] = None,
) -> None:
    """Serve the API and the planner's page. Without WATTSHOP_BROKER_URL, solve the runs too."""
    with _deployment(create=True, host=host, port=port) as (config, database):
        from wattshop_service.api import server

        _start_up(config, database)
        server.serve(config, database)


def worker(
    concurrency: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Runs at once. Default: 1.")
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Start nothing; exit 0 if a worker on this host is ready.")
    ] = False,
) -> None:
    """Solve runs and deliver webhooks. Needs WATTSHOP_DATABASE_URL and WATTSHOP_BROKER_URL."""
    from wattshop_store import workers

    if (broker_url := _config(concurrency=concurrency).broker_url) is None:
        _fail("Set WATTSHOP_DATABASE_URL and WATTSHOP_BROKER_URL. Without them, `wattshop serve` solves.")
    with _deployment(create=not check, concurrency=concurrency) as (config, database):
        if check:
            _check_schema(config, database, create=False)
            if not workers.ready_slots(database, socket.gethostname()):
                _fail("No worker on this host is ready.", code=1)
            return
        from wattshop_worker.celery_worker import run_worker

        _start_up(config, database)
        if not run_worker(config, database, broker_url.get_secret_value()):
            _fail("The worker gave up; the log above says why.", code=1)


def migrate() -> None:
    """Create the database's tables, or bring them up to this release."""
    from wattshop_store import schema

    with _deployment(create=True) as (_, database):
        typer.echo(f"The database has schema {schema.migrate(database)}.")


def backup(file: Annotated[Path, typer.Argument(metavar="FILE", help="The new file to write.")]) -> None:
    """Copy the SQLite database, which may be in use, and check the copy."""
    from wattshop_store.backup import back_up

    with _deployment() as (_, database):
        count = back_up(database, file)
        typer.echo(f"Copied {database.file} to {file}. The copy is checked. Runs in it: {count:,}.")


def prune(
    days: Annotated[
        float,
        typer.Option(metavar="N", min=0, max=36_500, help="Keep runs that ended within this many days."),
    ],
) -> None:
    """Delete old finished runs, with their problems and results."""
    from wattshop_store import runs, webhooks

    if not days >= 0:
        _fail("--days must be a number.")
    with _database(may_be_new=True) as database:
        count = sum(iter(lambda: runs.prune_batch(database, timedelta(days=days)), 0))
        webhooks.drop_orphans(database)
        typer.echo(f"Runs deleted: {count:,}.")


def compile_ahead() -> None:
    """Compile the solver now, so that the first run does not wait for it."""
    from wattshop.algorithms.compilation import compile_kernels

    compile_kernels(lambda: typer.echo("Compiling the solver. This takes a minute or two, once.", err=True))
    typer.echo("The solver is compiled.")


@keys.command("create", cls=Command)
def create_key(
    owner: Annotated[str, typer.Argument(metavar="OWNER", help="Keys of one owner see the same runs.")],
) -> None:
    """Print a new key. From the first key on, the API needs one."""
    from wattshop_store import owners

    with _database(create=True) as database:
        key_id, key = owners.create_key(database, owner)
    typer.echo(f"Key {key_id} for {owner}. It is not shown again.", err=True)
    typer.echo(key)


@keys.command("list", cls=Command)
def list_keys() -> None:
    """Show each key's id, owner and state."""
    from wattshop_store import owners

    with _database(may_be_new=True) as database:
        for key in owners.list_keys(database):
            state = f"revoked {key.revoked_at:%Y-%m-%d}" if key.revoked_at else "active"
            typer.echo(f"{key.id}  {key.owner}  created {key.created_at:%Y-%m-%d}  {state}")


@keys.command("revoke", cls=Command)
def revoke_key(
    key_id: Annotated[str, typer.Argument(metavar="KEY_ID", help="An id from `wattshop keys list`.")],
) -> None:
    """Refuse a key from now on. Its owner's runs stay."""
    from wattshop_store import owners

    with _database() as database:
        owners.revoke_key(database, key_id)
    typer.echo(f"Revoked key {key_id}.")


@keys.command("secret", cls=Command)
def webhook_secret(
    owner: Annotated[
        str,
        typer.Argument(
            metavar="OWNER", help="Default: `default`, who owns the runs submitted without a key."
        ),
    ] = "default",
    rotate: Annotated[
        bool, typer.Option("--rotate", help="Make a new secret. The old one signs too, for 24 hours.")
    ] = False,
) -> None:
    """Print the secret that signs an owner's webhooks."""
    from wattshop_store import owners

    # No other owner can be in a new database.
    with _database(create=owner == owners.DEFAULT_OWNER) as database:
        typer.echo(owners.webhook_secret(database, owner, rotate=rotate))


def _config(**flags: Any) -> "Config":
    from pydantic import ValidationError

    from wattshop_worker.config import Config

    try:
        return Config(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        _fail("\n".join(_setting_fault(entry["loc"], entry["msg"]) for entry in error.errors()))


@contextmanager
def _deployment(
    *, create: bool = False, may_be_new: bool = False, **flags: Any
) -> Iterator[tuple["Config", "Database"]]:
    """The settings and the database, with whatever is wrong about them told in one line.

    With `may_be_new`, an install that has no database yet leaves nothing to do, and that is no failure.
    A URL that leads to no database is one, since it is likely mistyped.
    """
    from wattshop_store.database import UNAVAILABLE, Database, describe
    from wattshop_store.errors import NoDatabaseError, NotFoundError, SetupError

    config = _config(**flags)
    try:
        database = Database(config.database, stalled_transaction_s=config.lease_s, create=create)
        with closing(database):
            yield config, database
    except NoDatabaseError as error:
        _fail(str(error), code=0 if may_be_new and config.database_url is None else 2)
    except (SetupError, NotFoundError) as error:
        _fail(str(error))
    except UNAVAILABLE as error:
        _fail(f"Cannot use the database: {describe(error)}", code=1)


@contextmanager
def _database(*, create: bool = False, may_be_new: bool = False) -> Iterator["Database"]:
    from wattshop_store.errors import NoDatabaseError

    with _deployment(create=create, may_be_new=may_be_new) as (config, database):
        try:
            _check_schema(config, database, create=False)
        except NoDatabaseError:
            if not create:
                raise
            _check_schema(config, database, create=True)
            # After a typing error, the server would not know the key.
            typer.echo(f"Created a new database at {database.place}.", err=True)
        yield database


def _start_up(config: "Config", database: "Database") -> None:
    """Set up logging, and wait a while for a PostgreSQL that is starting too."""
    import logging

    from wattshop_service import logs
    from wattshop_store.database import UNAVAILABLE, describe

    logs.configure(config)
    give_up = time.monotonic() + _START_TIMEOUT_S
    while True:
        try:
            return _check_schema(config, database, create=True)
        except UNAVAILABLE as error:
            if database.file or time.monotonic() > give_up:
                raise
            logging.getLogger(__name__).warning("Waiting for the database: %s", describe(error))
            time.sleep(2)


def _check_schema(config: "Config", database: "Database", *, create: bool) -> None:
    from wattshop_store import schema

    # Other processes may be using a named database, so the operator decides when that is upgraded.
    schema.migrate(database, create=create, upgrade=config.database_url is None)


def _setting_fault(place: tuple[int | str, ...], message: str) -> str:
    name = f"WATTSHOP_{str(place[0]).upper()}: " if place else ""
    return name + message.removeprefix("Value error, ")


def _fail(message: str, code: int = 2) -> NoReturn:
    typer.echo(message, err=True)
    raise typer.Exit(code)
