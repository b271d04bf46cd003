"""A schedule as machine sequences, which can be changed and timed again one window at a time."""
