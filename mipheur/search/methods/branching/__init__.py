"""The methods that move by distance cuts, and by fixing, around one reference solution."""
