"""What ``--method`` names: each is a function of a model and a run."""
