"""Compares the work that has been done with what was planned."""
