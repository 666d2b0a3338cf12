"""Dives in the LP: of the whole model, of its core, or of a sub-MIP."""
