"""A compiled, LP-free local search with weights on the rows."""
