"""A what-if's checkpoint: one for each of its searches so far, of which the last may be under way."""

import io
import zipfile
from typing import NamedTuple

from pydantic import BaseModel


class State(BaseModel):
    seed: int
    last_pair: int  # counted from 0
    share_s: float = 0  # one share of the time, as the latest pair has it
    finished: int = 0  # how many searches are
    seconds: float = 0
    # Of the finished searches together.
    generations: int = 0
    evaluations: int = 0
    is_timed_out: bool = False


class Saved(NamedTuple):
    state: State
    searches: list[bytes]

    def encoded(self) -> bytes:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr("state", self.state.model_dump_json())
            for number, search in enumerate(self.searches):
                archive.writestr(str(number), search)
        return content.getvalue()


def saved_in(content: bytes) -> Saved | None:
    """None if it is damaged."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            searches = [archive.read(str(number)) for number in range(len(archive.namelist()) - 1)]
            return Saved(State.model_validate_json(archive.read("state")), searches)
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return None
