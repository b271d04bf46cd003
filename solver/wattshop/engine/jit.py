"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import types
from numba.extending import intrinsic

from wattshop.engine.code_cache import CodeCache
from wattshop.engine.linked_only import LinkedOnlyCompiler

Function = TypeVar("Function", bound=Callable[..., Any])


def _widened(kind: Any) -> Any:
    """numba would compile a function once more for each width of integer, and for each constant."""
    kind = types.unliteral(kind)
    if isinstance(kind, types.Tuple | types.UniTuple):
        return types.Tuple([_widened(member) for member in kind])
    return types.int64 if isinstance(kind, types.Integer) and kind != types.uint64 else kind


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
        pipeline_class=None if entry else LinkedOnlyCompiler,
    )
    compiled = jit(function)
    if entry:  # its machine code holds that of all that it calls
        compiled._cache = CodeCache(function)
    else:
        resolve_call = compiled.get_call_template
        compiled.get_call_template = lambda given, named: resolve_call(tuple(map(_widened, given)), named)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """A function that Python may call. It releases the GIL."""
    return _compile(function, entry=True, inline=False)


def routine(function: Function) -> Function:
    """A function for other kernels only, which is large or has several callers."""
    return _compile(function, entry=False, inline=False)


def inlined(function: Function) -> Function:
    """A function for other kernels only, copied into its callers."""
    return _compile(function, entry=False, inline=True)


@intrinsic  # type: ignore[untyped-decorator]
def _select(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return types.int64(types.boolean, types.int64, types.int64), emit


@inlined
def either(condition: bool, if_true: int, if_false: int) -> int:
    """A choice without a branch, for a condition that the processor could not predict."""
    return _select(condition, if_true, if_false)  # type: ignore[no-any-return]


@inlined
def as_index(number: int) -> int:
    """Unsigned, so that numba emits no check for a negative index."""
    index: int = np.uint32(number)  # type: ignore[assignment]
    return index


@inlined
def as_signed(number: int) -> int:
    """For an index that is mixed with signed numbers: `int` would leave it unsigned."""
    signed: int = np.int64(number)  # type: ignore[assignment]
    return signed
