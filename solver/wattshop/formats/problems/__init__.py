"""Reads and writes problems: JSON, FJSPLIB, CSV and workbooks."""
