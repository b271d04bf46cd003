"""CT-NSGA-II with local search as its neighbourhood step. `docs/algorithm.md` gives the reasons."""
