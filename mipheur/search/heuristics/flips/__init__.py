"""Annealing in small parts of a plan: moves on the integer columns, priced by a warm LP."""
