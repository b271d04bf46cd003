"""Turns a plan and what has happened since into the next problem."""
