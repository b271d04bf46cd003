"""The best front that any run has found for each plant. It is kept, so that later code meets the same bar."""

import json
from collections.abc import Iterable
from pathlib import Path

from benchmarks.harness.instances import Instance
from benchmarks.harness.quality import Reference
from benchmarks.harness.trials import Outcome, Point

FILE = Path(__file__).with_name("best_known.json")


class BestKnown:
    """A front counts only for the very problem that it was found for, so a changed generator voids it."""

    def __init__(self, path: Path = FILE) -> None:
        self._path = path
        self._plants = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}

    def front(self, plant: Instance) -> list[Point]:
        entry = self._plants.get(plant.name)
        is_valid = entry and entry["digest"] == plant.digest
        return (
            [(makespan, tardiness, cost) for makespan, tardiness, cost in entry["front"]] if is_valid else []
        )

    def add(self, plant: Instance, runs: Iterable[Outcome]) -> Reference:
        reference = Reference([Outcome(points=self.front(plant)), *runs])
        self._plants[plant.name] = {"digest": plant.digest, "front": sorted(reference.front.tolist())}
        return reference

    def save(self) -> None:
        """A line for each plant, so that a diff shows which have improved."""
        lines = (
            f"{json.dumps(name)}: {json.dumps(entry, separators=(',', ':'))}"
            for name, entry in sorted(self._plants.items())
        )
        self._path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
