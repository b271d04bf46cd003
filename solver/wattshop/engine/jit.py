"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from wattshop.engine.code_cache import CodeCache

Function = TypeVar("Function", bound=Callable[..., Any])


def _compile(function: Function, *, entry: bool, inline: bool) -> Function:
    # Kernels allocate nothing, so they run without numba's reference counting, whose atomic
    # operations on shared arrays would otherwise dominate short calls and make threads contend.
    jit = numba.njit(
        nogil=True,
        error_model="numpy",
        _nrt=False,
        forceinline=inline,
        no_cpython_wrapper=not entry,
        no_cfunc_wrapper=True,
    )
    compiled = jit(function)
    compiled._cache = CodeCache(function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """A function that Python may call. It releases the GIL."""
    return _compile(function, entry=True, inline=False)


def routine(function: Function) -> Function:
    """A function for other kernels only, large enough that the cost of a call does not matter."""
    return _compile(function, entry=False, inline=False)


def inlined(function: Function) -> Function:
    """A function for other kernels only, copied into its callers: a call would pass every array anew."""
    return _compile(function, entry=False, inline=True)
