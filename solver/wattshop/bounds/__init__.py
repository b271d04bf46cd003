"""Values that no valid plan can beat."""
