"""The model, the feasibility check and the result: what every other layer shares."""
