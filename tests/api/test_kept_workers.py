"""What ``solve`` keeps between calls by itself."""

import os
import time

import psutil
import pytest

import mipheur
from mipheur.api import solving
from mipheur.api.workers import KeptWorkers
from tests.support import market_split, workshop


@pytest.fixture
def kept(monkeypatch):
    monkeypatch.setattr(solving, "KEPT", kept := KeptWorkers())
    before = set(psutil.Process().children())
    yield kept, lambda: set(psutil.Process().children()) - before
    kept.warm.close()


def test_small_solves_share_one_worker_which_is_replaced_if_it_ends(kept):
    _, children = kept
    assert mipheur.solve(workshop()).objective == 40
    (worker,) = children()
    assert mipheur.solve(workshop(cost=[5, 1]), solver="scip").objective == 30
    assert mipheur.solve(workshop(row_lower=[7, 0], row_upper=[9, 34])).status == "infeasible"
    assert children() == {worker}
    worker.kill()
    result = mipheur.solve(workshop())
    assert (result.objective, result.warnings) == (40, ())
    assert len(children() - {worker}) == len(children()) == 1


def test_a_small_model_that_is_hard_gets_all_its_workers_and_leaves_no_worker(kept):
    result = mipheur.solve(market_split(), time_limit=2.5, threads=2)
    assert (result.status, result.stop_reason, result.warnings) == ("feasible", "time_limit", ())
    assert result.statistics["exact"]["calls"] > 0 and result.statistics["jump"]["calls"] > 0
    assert not kept[1]()


def test_a_forked_caller_gets_a_worker_of_its_own(kept):
    mipheur.solve(workshop())
    before = kept[1]()
    if (child := os.fork()) == 0:
        os._exit(int(mipheur.solve(workshop()).objective))
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 40
    assert (mipheur.solve(workshop()).objective, kept[1]()) == (40, before)


def test_calls_in_quick_succession_get_copies_until_the_surroundings_change(kept, monkeypatch):
    def parent_and_setting():
        def report(problem, search):
            raise LookupError(os.getppid(), os.environ.get("SETTING"))

        with pytest.raises(LookupError) as raised:
            mipheur.solve(workshop(), method=report, threads=1)
        return raised.value.args

    deadline = time.monotonic() + 60
    while parent_and_setting()[0] == os.getpid():
        assert time.monotonic() < deadline
    monkeypatch.setenv("SETTING", "new")
    assert parent_and_setting() == (os.getpid(), "new")
