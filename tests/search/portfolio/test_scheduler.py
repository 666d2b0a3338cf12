from collections import Counter

import pytest

from mipheur.core.budget import Budget
from mipheur.search.portfolio.pace import Pace, closed_share
from mipheur.search.portfolio.scheduler import Bid, Scheduler
from mipheur.search.portfolio.tuning import Tuning
from tests.support import Clock

TWENTY = [Bid(f"h{k}", 1.0) for k in range(20)]


def turns(scheduler, bids, steps, seconds={}, closes=None, pace=1.0):  # noqa: B006
    """Who takes each step. Without ``closes``, which gives each name's share of the gap, there is no incumbent."""
    names = []
    for _ in range(steps):
        names.append(name := bids[scheduler.choose(bids, 1.0, pace)].name)
        scheduler.charge(name, seconds.get(name, 1.0))
        if closes is not None:
            scheduler.learn(name, seconds.get(name, 1.0), closes.get(name, 0.0))
    return names


def test_turns_interleave_in_proportion_to_the_weights():
    assert "".join(turns(Scheduler(Tuning()), [Bid("a", 3), Bid("b", 1)], 8)) == "aabaaaba"


def test_a_subsolver_that_overruns_its_steps_gets_no_more_time_for_it():
    counts = Counter(turns(Scheduler(Tuning()), [Bid("slow", 1), Bid("quick", 1)], 110, {"slow": 10}))
    assert counts == {"slow": 10, "quick": 100}


def test_a_long_step_must_be_earned_first():
    names = turns(Scheduler(Tuning()), [Bid("long", 1, least_seconds=21), Bid("short", 1)], 20)
    assert 9 <= names.index("long") <= 11


def test_a_step_that_takes_no_time_cannot_starve_the_others():
    assert "b" in turns(Scheduler(Tuning()), [Bid("a", 100), Bid("b", 1)], 5000, {"a": 0.0})


def test_a_first_gain_draws_most_of_the_time_at_once_and_failures_give_it_back():
    scheduler = Scheduler(Tuning())
    turns(scheduler, TWENTY, 20, closes={})
    while turns(scheduler, TWENTY, 1, closes={"h0": 0.01}) != ["h0"]:
        pass
    assert turns(scheduler, TWENTY, 10, closes={"h0": 0.01}).count("h0") >= 6
    turns(scheduler, TWENTY, 30, closes={})
    assert turns(scheduler, TWENTY, 40, closes={}).count("h0") <= 8


def test_larger_gains_get_more_time_than_as_many_small_ones():
    counts = Counter(turns(Scheduler(Tuning()), TWENTY, 200, closes={"h0": 0.001, "h1": 0.03}))
    assert counts["h1"] > 3 * counts["h0"] > 3 * counts["h2"]


def test_gains_at_a_hopeless_pace_leave_time_to_explore():
    fast, slow = (turns(Scheduler(Tuning()), TWENTY, 100, closes={"h0": 0.01}, pace=pace) for pace in (1, 0))
    assert fast.count("h0") > 2 * slow.count("h0") > 10


def test_a_subsolver_that_is_there_for_the_bound_keeps_its_share_without_gains():
    bids = [Bid("tree", 3, seeks_gains=False), Bid("h0", 1)]
    assert turns(Scheduler(Tuning()), bids, 100, closes={"h0": 1e-4}, pace=0).count("tree") == pytest.approx(
        75, abs=2
    )


def test_what_gains_for_another_worker_is_tried_here():
    here, there = Scheduler(Tuning()), Scheduler(Tuning())
    turns(there, TWENTY, 40, closes={"h7": 0.01})
    here.theirs = there.records
    assert turns(here, TWENTY, 1) == ["h7"]


def pace_after(gain, bound, limit, seconds=10):
    """The value falls from 1000 by that gain in each second."""
    clock = Clock()
    pace = Pace(Budget(limit, clock), Tuning())
    for second in range(seconds):
        clock.now = second
        pace.observe(1000 - gain * second, bound)
    return pace


def test_a_pace_is_judged_against_the_gap_and_the_time_left():
    assert pace_after(1, bound=980, limit=20).level == 1
    assert pace_after(1, bound=600, limit=20).level < 0.2 < pace_after(1, bound=600, limit=100).level
    assert pace_after(0, bound=980, limit=20).level == 0


def test_tiny_gains_do_not_put_off_a_stall():
    assert (pace_after(0.01, 600, 20).stalled_seconds, pace_after(2, 600, 20).stalled_seconds) == (9, 0)


@pytest.mark.parametrize(
    ("after", "bound", "share"), [(95, 90, 0.5), (95, -1e9, 0.1), (100, 90, 0), (80, 90, 1)]
)
def test_a_gain_counts_as_a_share_of_a_gap_that_a_weak_bound_cannot_inflate(after, bound, share):
    assert closed_share(100, after, bound) == pytest.approx(share)


def test_a_benchmark_can_vary_constants_and_weights(monkeypatch):
    monkeypatch.setenv("MIPHEUR_TUNING", "focus=7 local-rins=2")
    assert Tuning.in_use() == Tuning(focus=7, weights={"local-rins": 2})
