"""Writes a command's files."""

import os
from collections.abc import Collection, Iterable
from pathlib import Path

from wattshop.formats.source import Place, either
from wattshop.model.faults import Fault, InputError
from wattshop_service.cli.terminal import tell


def ending(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def target_faults(
    paths: Iterable[Path], endings: Collection[str], inputs: Iterable[object] = ()
) -> list[Fault]:
    """Found before the work, so that a long search is not lost to a typing error."""
    given = (each for item in inputs for each in (item if isinstance(item, list) else [item]))
    sources = {os.path.realpath(each) for each in given if isinstance(each, Path)}
    faults = []
    for path in paths:
        if ending(path) not in endings:
            cause = f"must end in {either([f'.{each}' for each in endings])}"
        elif os.path.realpath(path) in sources:
            cause = "is an input of this command, and would be overwritten"
        elif os.path.realpath(path.parent) in sources:
            cause = "is in a folder that this command reads, and would be taken for an input"
        elif not os.path.isdir(path.parent):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
            cause = "cannot be written: its folder does not exist"
        elif os.path.isdir(path):  # noqa: PTH112
            cause = "cannot be written: it is a folder"
        elif not os.access(path.parent, os.W_OK) or (
            os.access(path, os.F_OK) and not os.access(path, os.W_OK)
        ):
            cause = "cannot be written: permission denied"
        else:
            continue
        faults.append(Place(str(path)).fault(cause, code="unwritable"))
    return faults


def clash_faults(path: Path | None, others: Iterable[Path]) -> list[Fault]:
    is_taken = path is not None and os.path.realpath(path) in map(os.path.realpath, others)
    return [
        Place(str(path)).fault(
            "is named for two outputs, and one would overwrite the other", code="duplicate"
        )
    ] * is_taken


def save(path: Path, pieces: Iterable[bytes]) -> None:
    """A file that is already there stays whole until the new one is."""
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".wattshop-{os.getpid()}.partial")
    try:
        with partial.open("wb") as stream:
            stream.writelines(pieces)
        partial.replace(target)
    except OSError as error:
        cause = f"cannot be written: {(error.strerror or str(error)).lower()}"
        raise InputError([Place(str(path)).fault(cause, code="unwritable")]) from None
    finally:
        if partial.exists():
            partial.unlink()
    tell(f"Wrote {path}")
