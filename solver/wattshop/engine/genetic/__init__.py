"""The operators of the published algorithms."""
