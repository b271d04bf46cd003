"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_KERNEL_IMPORT = re.compile(rf"^from {re.escape(__package__)}\.(\w+) import", re.MULTILINE)


@cache
def cache_root() -> Path | None:
    """The folder for machine code, or None where it cannot be written and every process must compile."""
    try:
        user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        chosen = os.environ.get("WATTSHOP_CACHE_DIR") or Path(
            user_cache or Path.home() / ".cache", "wattshop"
        )
        root = Path(chosen, "kernels")
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except (OSError, RuntimeError):
        return None
    return root


@cache
def _source_digest(path: Path) -> str:
    """A hash of a module and of all the kernels that it imports: numba itself misses an edited callee."""
    source = path.read_text(encoding="utf-8")
    imported = [_source_digest(path.with_name(f"{name}.py")) for name in _KERNEL_IMPORT.findall(source)]
    return hashlib.sha256("".join([numba.__version__, source, *imported]).encode()).hexdigest()[:16]


class CacheLocator:
    """Files a kernel under its sources' hash, so that a checkout, a wheel and an image can share it."""

    def __init__(self, function: Callable[..., Any], source: str) -> None:
        self._line = function.__code__.co_firstlineno
        self._source = Path(source)
        self._py_file = source  # numba names it in warnings

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "CacheLocator":
        return cls(function, source)

    def get_cache_path(self) -> str:
        return f"{cache_root()}/{self._source.stem}-{self.get_source_stamp()}"

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return _source_digest(self._source)

    def get_disambiguator(self) -> str:
        return str(self._line)


def _compile(function: Function, *, entry: bool, inline: bool) -> Function:
    # Kernels allocate nothing, so they run without numba's reference counting, whose atomic
    # operations on shared arrays would otherwise dominate short calls and make threads contend.
    jit = numba.njit(
        cache=cache_root() is not None,
        nogil=True,
        error_model="numpy",
        _nrt=False,
        forceinline=inline,
        no_cpython_wrapper=not entry,
        no_cfunc_wrapper=True,
    )
    # The setting is global; other numba code in the process keeps its own.
    locators = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{CacheLocator.__name__}"
    try:
        return cast(Function, jit(function))
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = locators


def kernel(function: Function) -> Function:
    """A function that Python may call. It releases the GIL."""
    return _compile(function, entry=True, inline=False)


def routine(function: Function) -> Function:
    """A function for other kernels only, large enough that the cost of a call does not matter."""
    return _compile(function, entry=False, inline=False)


def inlined(function: Function) -> Function:
    """A function for other kernels only, copied into its callers: a call would pass every array anew."""
    return _compile(function, entry=False, inline=True)
