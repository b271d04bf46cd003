"""Who is asking, and which runs are theirs."""

from typing import Annotated, Any

import anyio
from fastapi import Depends, HTTPException, Path
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy import Row

from wattshop_service.api.service import ServiceDep
from wattshop_store import owners, runs
from wattshop_store.errors import NotFoundError
from wattshop_worker.config import Config

_bearer = HTTPBearer(
    scheme_name="apiKey",
    description="A key from `wattshop keys create`. A server that has no keys asks for none.",
    auto_error=False,
)
_Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]


def authenticate(service: ServiceDep, credentials: _Credentials) -> str:
    key = credentials.credentials if credentials else None
    return _owner(service.config, key, owners.identify(service.database, key))


async def _own_run(
    service: ServiceDep,
    credentials: _Credentials,
    run_id: Annotated[str, Path(description="The run's `id`.")],
) -> runs.RunRow:
    key = credentials.credentials if credentials else None

    def look_up() -> runs.RunRow:
        run = runs.get_with_caller(service.database, run_id, key)
        owner = _owner(service.config, key, run or owners.identify(service.database, key))
        if run is None or run.owner != owner:
            raise NotFoundError(runs.NO_SUCH_RUN)
        return run

    return await anyio.to_thread.run_sync(look_up, limiter=service.lookups)


def _owner(config: Config, key: str | None, caller: Row[Any]) -> str:
    if caller.key_owner is not None:
        return str(caller.key_owner)
    if key and (config.access == "keys" or caller.keys_exist):
        raise _unauthorised("This API key is unknown or revoked.")
    if config.requires_key(keys_exist=caller.keys_exist):
        raise _unauthorised("This server needs an API key: send `Authorization: Bearer KEY`.")
    return owners.DEFAULT_OWNER


def _unauthorised(detail: str) -> HTTPException:
    return HTTPException(401, detail, headers={"WWW-Authenticate": "Bearer"})


Owner = Annotated[str, Depends(authenticate)]
OwnRun = Annotated[runs.RunRow, Depends(_own_run)]
