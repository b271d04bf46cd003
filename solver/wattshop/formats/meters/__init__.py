"""Reads what electricity meters have logged."""
