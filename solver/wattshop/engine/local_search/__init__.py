"""Simulated annealing and tabu search, in one window of the graph."""
