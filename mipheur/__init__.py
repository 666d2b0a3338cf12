"""The best checked solution to a mixed-integer program within a time budget."""
