import numpy as np

from mipheur.backends.protocol import Emphasis
from mipheur.search.state.effort import Effort
from mipheur.search.state.setup import SetupBandit


def setups(effort, elapsed, has_cuts=False):
    bandit, seen = SetupBandit(np.random.default_rng(0), effort), set()
    for _ in range(300):
        seen.add(bandit.choose(elapsed, has_cuts))
    return seen


def test_only_long_sub_mips_get_the_solvers_full_strength_and_only_a_long_run_has_them():
    effort = Effort(1.0, fixed=False)
    early, late = setups(effort, elapsed=5), setups(effort, elapsed=100)
    assert {setup.split for setup in early} == {1, 4}
    assert {setup.split for setup in early | late if setup.emphasis is Emphasis.DEFAULT} == {1 / 4}


def test_the_users_step_time_is_kept_and_cuts_are_used_once_there_are_some():
    assert {(setup.split, setup.with_cuts) for setup in setups(Effort(1.0), 100)} == {(1, False)}
    assert any(setup.with_cuts for setup in setups(Effort(1.0), 100, has_cuts=True))
