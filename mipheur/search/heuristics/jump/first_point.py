"""A moment of the jump search on the user's own model, before there is a run."""

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.jit.compiling import NotCompiled, cached_only
from mipheur.reformulations.minimisation import Minimisation
from mipheur.search.heuristics.jump.jump_search import JumpSearch


def first_point(model: Model, seed: int) -> Floats | None:
    """The best point that satisfies the rows, if one is found at once. It never compiles."""
    if not (model.is_linear and model.integer.any()):
        return None
    try:
        with cached_only():
            search = JumpSearch(Minimisation(model).model, np.random.default_rng(seed))
    except NotCompiled:
        return None
    return search.kept if search.advance() else None
