"""What the heuristics of one search share, with one owner for each thing that changes."""
