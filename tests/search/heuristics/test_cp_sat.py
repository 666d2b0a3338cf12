import numpy as np
import pytest

from mipheur import Model, check
from mipheur.backends import cp_sat
from mipheur.core.budget import WorkClock
from mipheur.search.heuristics.whole_model import CpSatTry
from mipheur.search.run import Warned
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.textbook import job_shop
from tests.support import RecordedRun, market_split

needs_it = pytest.mark.skipif(not cp_sat.is_installed(), reason="the extra mipheur[cpsat] is not installed")


def search_on(model, **given):
    return CpSatTry(SearchState(RecordedRun(model, **given), Effort(1.0)), "cp-sat")


@needs_it
def test_it_finds_a_first_solution_and_then_rests():
    search = search_on(model := job_shop(0))
    search.step()
    assert check(model, search.state.incumbent.x).feasible and not search.ready


@needs_it
def test_it_proves_nothing():
    search = search_on(Model(np.ones(2), [[2, 2]], row_lower=1, row_upper=1, upper=5, integer=True))
    search.step()
    assert search.state.run.incumbent is None and search.state.run.bound == 0


def test_one_that_does_not_load_is_reported_and_left_alone(monkeypatch):
    def clash(*arguments):
        raise ImportError("undefined symbol")

    monkeypatch.setattr(cp_sat, "is_installed", lambda: True)
    monkeypatch.setattr(cp_sat, "first_point", clash)
    search = search_on(job_shop(0))
    assert search.ready and not search_on(job_shop(0), clock=WorkClock()).ready
    search.step()
    (warning,) = (message.message for message in search.state.run.messages if isinstance(message, Warned))
    assert "undefined symbol" in warning and not search.ready


@needs_it
def test_it_ends_once_another_worker_has_a_solution():
    split = market_split()
    hopeless = split.replace(upper=np.where(split.integer, 1, 0))
    assert cp_sat.first_point(hopeless, 3600, 0, is_pointless=lambda: True) is None
