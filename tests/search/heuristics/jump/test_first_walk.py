import numpy as np
import pytest

from mipheur.search.heuristics.jump import feasibility_jump
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.support import repeatable_run
from tests.support import market_split

STEP = 0.1
STRETCH = STEP / 4  # after which an ordinary walk stops, unless it is mending rows


@pytest.mark.parametrize(
    ("huge", "is_varied", "seconds"), [(1e6, False, STRETCH), (1, True, STRETCH), (1, False, 0.6)]
)
def test_on_a_huge_model_one_worker_keeps_to_its_first_walk(monkeypatch, huge, is_varied, seconds):
    split = market_split()
    hopeless = split.replace(upper=np.where(split.integer, 1, 0))
    monkeypatch.setattr(feasibility_jump, "_HUGE", huge)
    monkeypatch.setattr(feasibility_jump, "_FIRST_PACE", hopeless.num_nonzeros / 0.6)
    run = repeatable_run(hopeless)
    feasibility_jump.Jump(SearchState(run, Effort(STEP), is_varied=is_varied), "jump").step()
    assert run.budget.elapsed == pytest.approx(seconds, abs=0.02)
