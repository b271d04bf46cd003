"""Annealing and tabu search on the graph, which are many times quicker than moves on a schedule."""
