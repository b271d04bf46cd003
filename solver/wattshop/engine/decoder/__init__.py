"""Builds a whole schedule, one operation at a time."""
