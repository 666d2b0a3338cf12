import numpy as np
import pytest

from mipheur.core.budget import Budget
from mipheur.run.features import Features, Jobs
from mipheur.run.job import Task
from mipheur.run.scoreboard import Scoreboard
from mipheur.run.settings import Settings
from mipheur.search.methods.exact import exact
from mipheur.search.wrappers.repairing import after_reusing
from tests.support import workshop


@pytest.mark.parametrize(("workers", "shares"), [(1, [(0, 1)]), (2, [(0, 1)]), (3, [(0, 2), (1, 2)])])
def test_all_workers_but_the_last_share_the_starts(workers, shares):
    settings, task = Settings(threads=workers), Task("exact", exact)
    features = Features(several_starts=(np.zeros(2), np.ones(2)))
    jobs = Jobs(settings, Scoreboard(workshop(), settings, Budget(1)), features, workers)
    wrappers = [each for _ in range(workers) for each in jobs.next(task, jobs.solver_for(task)).wrappers]
    reusing = [each.keywords for each in wrappers if getattr(each, "func", None) is after_reusing]
    assert [(each["worker"], each["workers"]) for each in reusing] == shares
