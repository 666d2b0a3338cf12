"""The solution formats of the solvers, each read to a list of names and values."""
