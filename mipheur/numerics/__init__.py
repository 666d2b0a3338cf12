"""Numbers that solvers get wrong: finding them, and restating a model without them."""
