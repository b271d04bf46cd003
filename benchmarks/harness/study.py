"""What a command is made of: parts that each run their trials and write their blocks of one page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from benchmarks.harness.errors import BenchmarkError
from benchmarks.harness.instances import Instance, energy_instance
from benchmarks.harness.pages import Page
from benchmarks.harness.trials import Runner


@dataclass(frozen=True)
class Study:
    folder: Path
    names: list[str]
    seed_count: int
    runner: Runner
    page: Page

    @property
    def seeds(self) -> range:
        return range(1, self.seed_count + 1)

    @property
    def over_seeds(self) -> str:
        return "one seed" if self.seed_count == 1 else f"mean of {self.seed_count} seeds"

    def instances(self) -> list[Instance]:
        return [energy_instance(self.folder, name) for name in self.names]


AnyStudy = TypeVar("AnyStudy", bound=Study)


def carry_out(
    study: AnyStudy, parts: Mapping[str, Callable[[AnyStudy], None]], wanted: list[str] | None
) -> None:
    if unknown := [name for name in wanted or [] if name not in parts]:
        raise BenchmarkError(f"there is no part {unknown[0]!r}; choose from {', '.join(parts)}")
    for name in wanted or parts:
        parts[name](study)
