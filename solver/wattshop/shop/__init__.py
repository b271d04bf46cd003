"""A problem with its ids, units and zones resolved: indices and milliseconds from time 0."""
