import pytest

from mipheur.search.state.effort import Effort


def after(effort, *steps):
    for gained in steps:
        effort.learn(gained, effort.seconds)
    return effort


def test_steps_grow_while_they_fail_and_shrink_when_they_gain_within_their_limits():
    effort = Effort(1.0, fixed=False)
    assert after(effort, *[False] * 10).seconds == pytest.approx(1.05**10)
    assert after(effort, True).seconds == pytest.approx(1.05**10 * 0.75)
    assert after(effort, True).seconds == 1
    assert after(effort, *[False] * 100).seconds == 60


def test_a_step_that_ends_early_counts_for_less_and_one_without_a_solution_never_stalls():
    effort = Effort(1.0, fixed=False)
    effort.learn(False, 0.5)
    assert effort.seconds == pytest.approx(1.05**0.5)
    for _ in range(20):
        effort.learn(False, 100, has_solution=False)
    assert (effort.seconds, effort.stalled) == (pytest.approx(1.05**0.5 * 1.05**20), False)


def test_tiny_gains_neither_keep_steps_short_nor_put_off_a_stall():
    effort = after(Effort(1.0, fixed=False), *[0.01] * 12)
    assert effort.stalled and effort.seconds > 1.5


def test_ten_failures_in_a_row_are_a_stall_even_at_a_fixed_time():
    effort = after(Effort(1.0), *[False] * 9, True, *[False] * 9)
    assert not effort.stalled
    assert (after(effort, False).stalled, effort.seconds) == (True, 1)


def test_the_shortest_step_grows_with_the_run_unless_the_user_has_fixed_it():
    efforts = Effort(0.1, fixed=False), Effort(0.1)
    for effort in efforts:
        effort.raise_least(0.3)
    assert [after(effort, True).seconds for effort in efforts] == [0.3, 0.1]
