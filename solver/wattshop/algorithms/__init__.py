"""What all algorithms share: limits and threads, first schedules, bounds and fronts."""
