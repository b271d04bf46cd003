"""What each shift is to do, and why a machine is meant to stand idle."""
