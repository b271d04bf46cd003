"""Finds by trial what would bring late jobs forward."""
