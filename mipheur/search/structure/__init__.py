"""Decisions and what follows from them, recognised from the matrix alone. Only ``grid`` reads names."""
