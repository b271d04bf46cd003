"""Finds the best way for some steps of a job through the gaps of a schedule."""
