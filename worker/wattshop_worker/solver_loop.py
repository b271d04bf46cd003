"""The solver's side of a solver process, and the messages that cross its pipe."""

import queue
import threading
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from wattshop.model.faults import InputError
from wattshop.model.problem import Problem
from wattshop.model.result import Progress
from wattshop.model.settings import Settings
from wattshop.replan.previous import Previous, Terms
from wattshop_store.serialization import ROWS, Packed, PackedResult, pack_result, restore, unpack
from wattshop_worker.child_processes import set_up_child


@dataclass(frozen=True)
class SolveRequest:
    problem: Packed
    settings: dict[str, Any]
    previous: Packed | None
    terms: Packed | None = None


class Stop:
    """End the present solve with the best so far."""


class Compiling:
    """The kernels are not in the cache."""


class Ready:
    """The kernels are loaded."""


@dataclass(frozen=True)
class Failure:
    reason: str
    trace: str


def main(pipe: "Connection[Any, Any]") -> None:
    set_up_child()
    try:
        from wattshop.solving.compilation import compile_kernels

        compile_kernels(on_first_compile=lambda: pipe.send(Compiling()))
    except Exception as error:
        pipe.send(Failure(f"The solver could not start: {_words(error)}", traceback.format_exc()))
        return
    pipe.send(Ready())
    requests: queue.SimpleQueue[tuple[SolveRequest, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(pipe, requests), daemon=True).start()
    while True:
        request, stop = requests.get()
        pipe.send(solve_request(request, pipe.send, stop.is_set))


def solve_request(
    request: SolveRequest, on_progress: Callable[[Progress], None], should_stop: Callable[[], bool]
) -> PackedResult | Failure:
    from wattshop.solving.solve import solve_after

    try:
        previous = None
        if request.previous:
            terms = restore(Terms, request.terms) if request.terms else Terms()
            previous = Previous(ROWS.validate_json(unpack(request.previous)), terms)
        problem, settings = restore(Problem, request.problem), restore(Settings, request.settings)
        result = solve_after(previous, problem, settings, on_progress, should_stop)
        return pack_result(result)
    except InputError as error:
        return Failure(f"The problem cannot be scheduled: {error}", "")
    except Exception as error:
        return Failure(f"The solver failed: {_words(error)}", traceback.format_exc())


def _receive(
    pipe: "Connection[Any, Any]", requests: "queue.SimpleQueue[tuple[SolveRequest, threading.Event]]"
) -> None:
    # Each request has its own flag, so a stop that arrives late cannot end the next one.
    stop = threading.Event()
    try:
        while True:
            message = pipe.recv()
            if isinstance(message, SolveRequest):
                stop = threading.Event()
                requests.put((message, stop))
            else:
                stop.set()
    except (EOFError, OSError):
        return


def _words(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"[:2000]
