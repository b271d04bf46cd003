"""Chooses one solution of a front."""
