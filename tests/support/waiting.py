"""Waiting for a condition, long enough for a loaded machine and a first compile."""

import time

TIMEOUT_S = 300


def until(condition, what="the condition", timeout_s=TIMEOUT_S):
    """Return the first truthy value of `condition()`."""
    give_up, pause = time.monotonic() + timeout_s, 0.02
    while not (value := condition()):
        if time.monotonic() > give_up:
            raise AssertionError(f"Waited {timeout_s} s in vain for {what}.")
        time.sleep(pause)
        pause = min(pause * 1.3, 0.2)
    return value
