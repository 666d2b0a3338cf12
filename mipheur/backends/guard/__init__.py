"""Right answers from solvers that are wrong on big Ms and on very large or small numbers."""
