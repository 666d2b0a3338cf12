"""Decisions and what follows from them, recognised from the matrix alone: never from names or any order."""
