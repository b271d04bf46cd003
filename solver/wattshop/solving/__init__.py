"""A solve from start to finish: check, compile, search, and report."""
