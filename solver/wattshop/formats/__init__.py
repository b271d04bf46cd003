"""Reads problems and tariffs from files, and writes problems and schedules to them."""
