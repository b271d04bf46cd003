"""Checks and scores schedules from the rules alone. It shares no code with the kernels."""
