"""Replanning: carrying a plan over to what has happened since, and previews and promises on it."""
