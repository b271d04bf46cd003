"""Follows the waits of late jobs to their roots."""
