"""What a planner asks of a finished plan. It is all worked out from the evaluator, with no search."""
