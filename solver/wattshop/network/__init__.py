"""Turns the rules of a `Shop` into the few things that the engine knows: arcs, calendars, capacities and rates."""
