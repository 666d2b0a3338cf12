"""Textbook MIPs, each with the point that a heuristic written for its problem finds."""
