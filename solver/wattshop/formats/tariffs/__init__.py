"""Reads price and carbon series."""
