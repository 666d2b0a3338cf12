"""Routes, orders and packings, recovered from the matrix alone: never from names, or from the order of its lines."""
