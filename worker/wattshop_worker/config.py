"""The operator's settings, read from WATTSHOP_* environment variables."""

import ipaddress
import re
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Literal, Self

import platformdirs
from pydantic import (
    BeforeValidator,
    Field,
    PositiveFloat,
    PositiveInt,
    SecretStr,
    field_validator,
    model_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from wattshop.algorithms.cores import available_cores

_HOST_NAME = re.compile(r"(\*\.)?[a-z0-9_-]+(\.[a-z0-9_-]+)*")


def _split_commas(value: object) -> object:
    if isinstance(value, str):
        return [part.strip().lower() for part in value.split(",") if part.strip()]
    return value


Names = Annotated[list[str], NoDecode, BeforeValidator(_split_commas)]
Seconds = Annotated[list[PositiveFloat], NoDecode, BeforeValidator(_split_commas)]


class Config(BaseSettings):
    """Every field is described in docs/operations.md."""

    # Inputs stay out of error messages because the URLs hold passwords.
    model_config = SettingsConfigDict(
        env_prefix="WATTSHOP_", env_ignore_empty=True, hide_input_in_errors=True, allow_inf_nan=False
    )

    data_dir: Path = Field(default_factory=lambda: platformdirs.user_data_path("wattshop", appauthor=False))
    database_url: SecretStr | None = None
    broker_url: SecretStr | None = None

    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    access: Literal["auto", "keys", "open"] = "auto"
    allowed_hosts: Names = []

    concurrency: PositiveInt = 1
    threads: PositiveInt | None = None
    lease_s: float = Field(default=20, ge=1)
    max_attempts: PositiveInt = 3
    lost_message_s: PositiveFloat = 2
    checkpoint_s: PositiveFloat = 3
    give_way_s: PositiveFloat = 5
    overrun_s: PositiveFloat = 1800
    keep_days: float | None = Field(default=None, gt=0, le=36_500)

    webhook_allow: Names = []
    webhook_timeout_s: PositiveFloat = 15
    webhook_retry_s: Seconds = [5, 30, 120, 600, 1800, 7200, 18_000, 36_000, 72_000, 86_400]

    max_body_bytes: PositiveInt = 64 * 2**20
    max_unpacked_bytes: PositiveInt = 256 * 2**20
    max_nesting: int = Field(default=32, ge=12, le=100)
    max_machines: PositiveInt = 5000
    max_operations: PositiveInt = 100_000
    max_options: PositiveInt = 1_000_000
    max_series_steps: PositiveInt = 200_000
    max_time_limit_s: float = Field(default=3600, gt=0, le=1e7)
    max_threads: PositiveInt = 64
    max_population: PositiveInt = 2000
    max_solutions: int = Field(default=500, ge=100)
    max_queued_runs: PositiveInt = 1000

    log_format: Literal["auto", "json", "text"] = "auto"
    log_level: Annotated[Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)] = "info"

    @field_validator("webhook_allow")
    @classmethod
    def _hosts_or_ranges(cls, entries: list[str]) -> list[str]:
        for entry in entries:
            try:
                ipaddress.ip_network(entry, strict=False)
            except ValueError:
                if not _HOST_NAME.fullmatch(entry):
                    raise ValueError(
                        "each entry must be a host name, *.domain, address or range such as 10.20.0.0/16, "
                        "without scheme, port or path"
                    ) from None
        return entries

    @field_validator("broker_url")
    @classmethod
    def _redis_only(cls, url: SecretStr | None) -> SecretStr | None:
        if url and not url.get_secret_value().startswith(("redis://", "rediss://")):
            raise ValueError("must start with redis:// or rediss://")
        return url

    @model_validator(mode="after")
    def _broker_needs_database(self) -> Self:
        if self.broker_url and not self.database_url:
            raise ValueError("WATTSHOP_BROKER_URL needs WATTSHOP_DATABASE_URL: workers read runs from there")
        return self

    @property
    def database(self) -> str:
        """The URL of the database in use."""
        if self.database_url:
            return self.database_url.get_secret_value()
        return f"sqlite:///{self.data_dir.expanduser().absolute() / 'wattshop.db'}"

    @property
    def loopback_only(self) -> bool:
        return is_loopback(self.host)

    def requires_key(self, *, keys_exist: bool) -> bool:
        return self.access == "keys" or (self.access == "auto" and keys_exist)

    @property
    def threads_per_run(self) -> int:
        return min(self.threads or max(1, available_cores() // self.concurrency), self.max_threads)


@lru_cache(maxsize=64)  # Every request asks.
def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
