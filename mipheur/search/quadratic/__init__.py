"""The search on a model with a quadratic objective. The linear heuristics see only its linearisations."""
