import os

import pytest

from wattshop_worker.start_up import begin_start_up

pytest_plugins = ["tests.support.fixtures"]

# A run survives a plan that breaks a rule or beats a bound. No test may, here or in a process that it starts.
OWN_FAULTS = "error:wattshop "


def pytest_configure(config: pytest.Config) -> None:
    begin_start_up()  # for the whole run: the solver's tests make millions of objects
    config.addinivalue_line("filterwarnings", OWN_FAULTS)
    os.environ["PYTHONWARNINGS"] = OWN_FAULTS


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """The solver's many short files go last, so that all test processes end at about the same time."""
    items.sort(key=lambda item: item.nodeid.startswith("tests/solver/"))


def pytest_sessionstart(session: pytest.Session) -> None:
    """Compiles once, ahead of all test processes, so that no test waits for the compiler."""
    if not hasattr(session.config, "workerinput") and not session.config.option.collectonly:
        from wattshop.algorithms.compilation import compile_kernels

        compile_kernels(lambda: print("Compiling the solver; this takes about a minute, once."))
