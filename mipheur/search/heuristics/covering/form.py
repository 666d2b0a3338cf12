"""Telling a covering model."""

from functools import lru_cache

from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.search.structure.slack_form import SlackForm, slack_form

_COVERING_SHARE = 0.8  # of the rows


@lru_cache(maxsize=1)
def covering_form(model: Model) -> SlackForm | None:
    """None unless most rows ask for some of their binaries, and every other column is fixed or a slack."""
    least_covering = max(_COVERING_SHARE * model.num_rows, 1)
    if (model.row_lower > 0).sum() < least_covering or (form := slack_form(model)) is None:
        return None
    entries, cost = Entries(form.matrix), model.cost[form.columns]
    is_covering = (form.lower > 0) & (entries.row_min(entries.values) > 0) & (entries.lengths > 0)
    return form if is_covering.sum() >= least_covering and cost.any() and (cost >= 0).all() else None
