"""The loop that runs the heuristics, and what steers it."""
