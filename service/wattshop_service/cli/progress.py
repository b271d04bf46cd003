"""Shows a search on standard error, and lets Ctrl-C end it."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from rich.progress import BarColumn, SpinnerColumn, TextColumn
from rich.progress import Progress as ProgressBar
from rich.table import Column

from wattshop.model.result import Progress
from wattshop_service.cli.terminal import console, tell

FIRST_COMPILE = (
    "Compiling the solver. This happens once, can take a minute, and is not part of the time limit."
)
_LOG_EVERY_S = 2.0


class ProgressDisplay:
    """A bar on a terminal; elsewhere, such as in a log, a line every few seconds."""

    def __init__(self, objectives: list[str], quiet: bool) -> None:
        self._objectives = objectives
        self._quiet = quiet
        self._searching = False
        self._interrupted = False
        self._next_line_s = 0.0
        screen = console(stderr=True)
        self._bar = ProgressBar(
            SpinnerColumn("line"),
            BarColumn(20),
            TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1)),
            console=screen,
            transient=True,
            expand=True,
            refresh_per_second=4,
            redirect_stdout=False,
            disable=quiet or not screen.is_interactive,
        )
        self._task = self._bar.add_task("Loading the solver", total=1)

    @contextmanager
    def running(self) -> Iterator[None]:
        # Only the main thread may handle signals.
        on_main = threading.current_thread() is threading.main_thread()
        before = signal.signal(signal.SIGINT, self._interrupt) if on_main else None
        try:
            if not self._bar.disable:
                self._bar.start()
            yield
        finally:
            if not self._bar.disable:
                self._bar.stop()
            if before is not None:
                signal.signal(signal.SIGINT, before)

    def should_stop(self) -> bool:
        self._searching = True
        return self._interrupted

    def show(self, progress: Progress) -> None:
        if progress.phase == "compiling":
            tell(FIRST_COMPILE)
            self._bar.update(self._task, description="Compiling")
            return
        self._searching = True
        line = self._describe(progress) if progress.phase == "searching" else "Checking the schedules"
        self._bar.update(self._task, completed=progress.fraction, description=line)
        is_logged = self._bar.disable and not self._quiet and progress.phase == "searching"
        if is_logged and progress.elapsed_s >= self._next_line_s:
            self._next_line_s = progress.elapsed_s + _LOG_EVERY_S
            tell(line)

    def _describe(self, progress: Progress) -> str:
        line = f"{progress.elapsed_s:.1f} s, {len(progress.front)} on the front"
        if not progress.front:
            return line
        best = {name: min(getattr(values, name) for values in progress.front) for name in self._objectives}
        return f"{line}; best " + ", ".join(f"{name} {value:,.6g}" for name, value in best.items())

    def _interrupt(self, _signal: int, _frame: FrameType | None) -> None:
        # Before the search there is nothing to keep, and a second Ctrl-C means "now".
        if self._interrupted or not self._searching:
            raise KeyboardInterrupt
        self._interrupted = True
