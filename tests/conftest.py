import pytest

pytest_plugins = ["tests.support.fixtures"]


def pytest_sessionstart(session: pytest.Session) -> None:
    """Compiles once, ahead of all test processes, so that no test waits for the compiler."""
    if not hasattr(session.config, "workerinput") and not session.config.option.collectonly:
        from wattshop.solving.compilation import compile_kernels

        compile_kernels(lambda: print("Compiling the solver; this takes about a minute, once."))
