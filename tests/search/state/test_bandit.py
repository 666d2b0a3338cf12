from collections import Counter

import numpy as np

from mipheur.search.state.bandit import Bandit


def test_the_bandit_prefers_gain_per_second_and_forgets_nobody():
    bandit, names, seconds = (
        Bandit(np.random.default_rng(0)),
        ["quick", "slow", "useless"],
        [0.1, 1.0, 0.1],
    )
    calls = Counter()
    for _ in range(2000):
        at = bandit.choose(names, 0.1)
        bandit.learn(names[at], float(at < 2), seconds[at])
        calls[names[at]] += 1
    assert calls["quick"] > 1600
    assert min(calls["slow"], calls["useless"]) > 2
