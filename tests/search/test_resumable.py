import pytest

from mipheur.search.resumable import Resumable


def counter(limit):
    counted = []

    def count():
        while len(counted) < limit and not resumable.must_end:
            counted.append(len(counted))
            resumable.pause()
        counted.append("end")

    return (resumable := Resumable(count)), counted


def test_it_runs_from_one_pause_to_the_next_and_only_when_it_is_resumed():
    resumable, counted = counter(2)
    seen = [list(counted)]
    while not resumable.has_ended:
        resumable.resume()
        seen.append(list(counted))
    assert seen == [[], [0], [0, 1], [0, 1, "end"]]


@pytest.mark.parametrize(("steps", "expected"), [(0, []), (1, [0, "end"])])
def test_ending_it_unwinds_a_function_that_has_begun(steps, expected):
    resumable, counted = counter(100)
    for _ in range(steps):
        resumable.resume()
    resumable.end()
    assert counted == expected


def test_its_exception_reaches_the_owner():
    with pytest.raises(ZeroDivisionError):
        Resumable(lambda: 1 / 0).resume()
