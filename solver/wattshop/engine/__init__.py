"""Compiled code: flat arrays in, flat arrays out. Times are milliseconds; nothing here sees an id."""
