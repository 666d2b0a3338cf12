"""``anneal``: simulated annealing on a model's recovered decisions, with moves that keep their structure."""
