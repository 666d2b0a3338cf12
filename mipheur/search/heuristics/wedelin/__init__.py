"""Wedelin's in-the-middle heuristic (1995), for set partitioning."""
