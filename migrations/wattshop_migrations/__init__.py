"""Alembic migrations, run by `wattshop migrate`. A released one is never edited."""
