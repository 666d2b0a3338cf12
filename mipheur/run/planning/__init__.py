"""A run in several stages: objectives in priority order, soft rows, changes, alternatives and checkpoints.

Each stage is an ordinary search on an ordinary model, so no method and no back end knows of any of these.
"""
