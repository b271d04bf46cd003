"""Turns the rules of a `Shop` into the few things that the engine knows, such as arcs and capacities."""
