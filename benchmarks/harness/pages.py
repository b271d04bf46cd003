"""Markdown tables, and the marked blocks of a docs page that they go into."""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from benchmarks.harness.errors import BenchmarkError
from benchmarks.harness.trials import Outcome


class Page:
    """Rewrites what stands between `<!-- begin NAME -->` and `<!-- end NAME -->`, and nothing else."""

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise BenchmarkError(f"there is no page {path} to write into")
        self.path = path

    def write(self, name: str, *paragraphs: str) -> None:
        begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
        block = "\n\n".join([begin, *paragraphs, end])
        marked = re.compile(f"{re.escape(begin)}.*?{re.escape(end)}", re.DOTALL)
        text, found = marked.subn(lambda _: block, self.path.read_text(encoding="utf-8"))
        if found != 1:
            raise BenchmarkError(f"{self.path} must hold {begin} and {end} once")
        self.path.write_text(text, encoding="utf-8")
        print(block, end="\n\n")

    def image(self, name: str, caption: str) -> tuple[Path, str]:
        """Where to save a plot, and the Markdown that shows it."""
        relative = f"images/{self.path.stem}-{name}.png"
        (self.path.parent / "images").mkdir(exist_ok=True)
        return self.path.parent / relative, f"![{caption}]({relative})"


def table(header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    rule = ["---"] * text_columns + ["--:"] * (len(header) - text_columns)
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [header, rule, *rows])


def number(value: float) -> str:
    return f"{value:,.1f}".removesuffix(".0")


def percent(share: float, digits: int = 1) -> str:
    # Adding 0.0 turns a negative zero into a plain one.
    return f"{round(100 * share, digits) + 0.0:.{digits}f}%"


def best_in_bold(
    values: Sequence[float], cells: Sequence[str], pick: Callable[[Sequence[float]], float] = min
) -> list[str]:
    best = pick(values)
    return [
        f"**{cell}**" if abs(value - best) < 1e-9 else cell for value, cell in zip(values, cells, strict=True)
    ]


def scores(values: Sequence[float], pick: Callable[[Sequence[float]], float]) -> list[str]:
    return best_in_bold(values, [f"{value:.3f}" for value in values], pick)


def gaps_in_bold(gaps: list[float]) -> list[str]:
    return best_in_bold(gaps, [percent(gap, 2) for gap in gaps])


def measured_with(outcomes: Iterable[Outcome]) -> str:
    """From the runs themselves, which may be older than this rendering or from another machine."""
    runs = list(outcomes)
    libraries, machines = sorted({run.library for run in runs}), sorted({run.machine for run in runs})
    return f"Measured with {', '.join(libraries)} on {' and on '.join(machines)}."
