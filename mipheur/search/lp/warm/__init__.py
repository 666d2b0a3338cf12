"""A compiled dual simplex for small changes to a solved LP. Its work follows what a change touches, and can be undone.

A solver's LP needs milliseconds for such a change, since each call passes over the whole model. This one only guides
heuristics: it proves nothing, and gives up where its numbers go wrong.
"""
