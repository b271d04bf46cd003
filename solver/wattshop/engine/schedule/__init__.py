"""One schedule that can be changed and restored, and the one routine that times it."""
