"""What comes of the events besides the new problem: warnings, and whether there is any news at all."""

from wattshop.model.places import Path
from wattshop.replan.events.model import Events
from wattshop.replan.events.wording import event_name, plural_name

_NO_NEWS = ("now", "freeze_until", "improve")
_MOST_OF_A_KIND = 5


class Notes:
    """An event is known by its path, or by that of one of its fields."""

    def __init__(self, events: Events) -> None:
        self._events, self._warnings = events, list[str]()
        self._idle: dict[Path, str | None] = {}
        self._effective: set[Path] = set()
        self._overruled: dict[Path, str] = {}
        self.freed_ms = 0  # the most by which the events could let other work start sooner

    def warn(self, warning: str) -> None:
        self._warnings.append(warning)

    def no_effect(self, path: Path, cause: str | None) -> None:
        """Without a `cause` there is no warning: the event is kept, though it is no news to the plan."""
        if path[:2] not in self._effective:
            self._idle[path[:2]] = cause or self._idle.get(path[:2])

    def has_effect(self, path: Path) -> None:
        """Though it may have none on another lot, or with another of its fields."""
        self._effective.add(path[:2])
        self._idle.pop(path[:2], None)

    def overruled(self, path: Path, how: str) -> None:
        """By a later entry."""
        self._overruled[path] = f"{event_name(self._events, path)} is overruled: {how}"

    def counts(self, path: Path) -> bool:
        return path[:2] not in self._idle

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
        idle = {
            path: f"{event_name(self._events, path)} has no effect: {cause}"
            for path, cause in self._idle.items()
            if cause
        }
        return [
            *dict.fromkeys(self._warnings),
            *_cut_short(self._overruled, "are overruled"),
            *_cut_short(idle, "have no effect"),
        ]


def _cut_short(warnings: dict[Path, str], what: str) -> list[str]:
    """An MES may confirm every operation, and do so again and again."""
    by_kind: dict[str, dict[str, None]] = {}
    for path, warning in warnings.items():
        by_kind.setdefault(str(path[0]), {})[warning] = None
    listed = []
    for kind, (*own,) in by_kind.items():
        if len(own) > _MOST_OF_A_KIND + 1:
            own[_MOST_OF_A_KIND:] = [f"{len(own) - _MOST_OF_A_KIND:,} more {plural_name(kind)} {what}"]
        listed += own
    return listed
