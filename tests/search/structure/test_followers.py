import numpy as np
import pytest

from mipheur import Model
from mipheur.search.methods.branching.brancher import Brancher, BranchingParameters
from mipheur.search.structure.followers import find_followers
from tests.search.support import state_at
from tests.support import RecordedRun

# Two customers take one of three sites each, and the last three columns open those sites.
SITES = Model(
    [1, 2, 3, 3, 2, 1, 5, 5, 5],
    np.block([[np.kron(np.eye(2), np.ones(3)), np.zeros((2, 3))], [np.eye(6), -np.tile(np.eye(3), (2, 1))]]),
    row_lower=[1, 1, *[-np.inf] * 6],
    row_upper=[1, 1, *[0] * 6],
    upper=1,
    integer=True,
)


def test_a_sub_mip_has_the_flags_that_its_decisions_drive():
    x = np.array([1.0, 0, 0, 1, 0, 0, 1, 0, 0])
    assert state_at(SITES, x).sub_mip(np.arange(9) < 2, x).columns.tolist() == [0, 1, 6, 7]


def test_a_set_up_that_follows_a_continuous_flow_stays_a_decision():
    assert find_followers(SITES.replace(integer=np.arange(9) > 5)) is None


@pytest.mark.parametrize(("parameters", "counted"), [({}, 6), ({"counts": "all"}, 9), ({"paper": True}, 9)])
def test_cuts_count_only_the_decisions_by_default(parameters, counted):
    brancher = Brancher(SITES, RecordedRun(SITES), BranchingParameters(**parameters), "test")
    assert np.flatnonzero(brancher.columns).tolist() == list(range(counted))
