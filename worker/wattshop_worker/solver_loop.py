"""The solver's side of a solver process, and the messages that cross its pipe."""

import json
import queue
import threading
import traceback
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from wattshop.model.faults import InputError
from wattshop.model.problem import Problem
from wattshop.model.result import Progress
from wattshop.model.settings import Settings
from wattshop.replan.events.previous import Previous, Terms
from wattshop_store.serialization import ROWS, Packed, PackedResult, pack, pack_result, restore, unpack
from wattshop_worker.child_processes import set_up_child
from wattshop_worker.start_up import end_start_up


@dataclass(frozen=True)
class SolveRequest:
    problem: Packed
    settings: dict[str, Any]
    previous: Packed | None
    terms: Packed | None
    checkpoint: Packed | None
    checkpoint_s: float
    original: Packed | None = None  # these two only for a what-if
    changes: Packed | None = None


@dataclass(frozen=True)
class Stop:
    """End the present solve with the best so far: as a result, or with `suspend` as a checkpoint."""

    suspend: bool = False


@dataclass(frozen=True)
class Saved:
    """What a later attempt can start from. The search goes on."""

    checkpoint: Packed


@dataclass
class Suspended:
    """The search has ended without a result, as it was told to."""

    checkpoint: Packed | None


class Compiling:
    """The kernels are not in the cache."""


class Ready:
    """The kernels are loaded."""


@dataclass(frozen=True)
class Failure:
    reason: str
    trace: str


_Requests = queue.SimpleQueue[tuple[SolveRequest, list[Stop]]]


def main(pipe: "Connection[Any, Any]") -> None:
    set_up_child()
    try:
        from wattshop.algorithms.compilation import compile_kernels

        compile_kernels(on_first_compile=lambda: pipe.send(Compiling()))
    except Exception as error:
        pipe.send(Failure(f"The solver could not start: {_words(error)}", traceback.format_exc()))
        return
    end_start_up()
    pipe.send(Ready())
    requests: _Requests = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(pipe, requests), daemon=True).start()
    while True:
        pipe.send(_solve(*requests.get(), pipe.send))


class _SuspendError(Exception):
    """Leaves the solver with a checkpoint, before it spends time on checking its plans."""


def _solve(
    request: SolveRequest, stops: list[Stop], send: Callable[[Progress | Saved], None]
) -> PackedResult | Suspended | Failure:
    from wattshop.algorithms.checkpoints import Checkpointing
    from wattshop.solving.solve import solve_after
    from wattshop.what_if.comparing import Question, compare

    def save(checkpoint: bytes) -> None:
        packed = pack(checkpoint, level=1)
        if any(stop.suspend for stop in stops):
            raise _SuspendError(packed)
        send(Saved(packed))

    try:
        previous = None
        if request.previous:
            terms = restore(Terms, request.terms) if request.terms else Terms()
            previous = Previous(ROWS.validate_json(unpack(request.previous)), terms)
        problem, settings = restore(Problem, request.problem), restore(Settings, request.settings)
        checkpointing = Checkpointing(save, request.checkpoint_s, _readable(request.checkpoint))
        hooks = send, lambda: bool(stops), checkpointing
        if request.original and request.changes and previous:
            original, changes = restore(Problem, request.original), json.loads(unpack(request.changes))
            return pack_result(
                compare(Question(original, previous.operations, problem, changes), settings, *hooks)
            )
        return pack_result(solve_after(previous, problem, settings, *hooks))
    except _SuspendError as suspension:
        return Suspended(suspension.args[0])
    except InputError as error:
        return Failure(f"The problem cannot be scheduled: {error}", "")
    except Exception as error:
        return Failure(f"The solver failed: {_words(error)}", traceback.format_exc())


def _readable(checkpoint: Packed | None) -> bytes | None:
    try:
        return unpack(checkpoint) if checkpoint else None
    except (ValueError, zlib.error):
        return b""  # The solver starts over, and warns of that.


def _receive(pipe: "Connection[Any, Any]", requests: _Requests) -> None:
    # Each request has its own list, so a stop that arrives late cannot end the next one.
    stops: list[Stop] = []
    try:
        while True:
            message = pipe.recv()
            if isinstance(message, SolveRequest):
                stops = []
                requests.put((message, stops))
            else:
                stops.append(message)
    except (EOFError, OSError):
        return


def _words(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"[:2000]
