"""What comes of the events besides the new problem: warnings, and whether there is any news at all."""

from wattshop.model.places import Path, fault_at
from wattshop.replan.events.model import Events

_NO_NEWS = ("now", "freeze_until", "improve")
_MOST_OF_A_KIND = 5


class Notes:
    def __init__(self, events: Events) -> None:
        self._events, self._warnings = events, list[str]()
        self._idle: dict[Path, str | None] = {}
        self._effective: set[Path] = set()
        self.freed_ms = 0  # the most by which the events could let other work start sooner

    def warn(self, warning: str) -> None:
        self._warnings.append(warning)

    def no_effect(self, path: Path, cause: str | None) -> None:
        """Without a `cause` there is no warning: the event is kept, though it is no news to the plan."""
        if path not in self._effective:
            self._idle[path] = cause

    def has_effect(self, path: Path) -> None:
        """Though it may have none on another lot, or with another of its fields."""
        self._effective.add(path)
        self._idle.pop(path, None)

    def counts(self, path: Path) -> bool:
        return path not in self._idle

    @property
    def has_news(self) -> bool:
        given = [(name, value) for name, value in self._events if name in Events.model_fields]
        count = sum(
            len(value) if isinstance(value, list) else value is not None
            for name, value in given
            if name not in _NO_NEWS
        )
        return count > sum(path[0] not in _NO_NEWS for path in self._idle)

    @property
    def warnings(self) -> list[str]:
        """An MES may confirm every operation, so those without effect are cut short."""
        by_kind: dict[object, list[Path]] = {}
        for path in (path for path, cause in self._idle.items() if cause):
            by_kind.setdefault(path[0], []).append(path)
        warnings = list(dict.fromkeys(self._warnings))
        for kind, paths in by_kind.items():
            for path in paths[:_MOST_OF_A_KIND]:
                warnings.append(fault_at(self._events, path, f" has no effect: {self._idle[path]}").message)
            if len(paths) > _MOST_OF_A_KIND:
                warnings.append(f"{len(paths) - _MOST_OF_A_KIND} more of `{kind}` have no effect")
        return warnings
