"""The plain shop as a disjunctive graph, in which a start is a longest path. It ignores all other rules."""
