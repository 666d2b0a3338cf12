import pytest

from mipheur.core.name_families import name_families


@pytest.mark.parametrize(
    ("names", "families"),
    [
        (["cover_10_E", "ill_3_10", "ill_17_10"], {"ill_*_10": [1, 2], "cover_10_E": [0]}),
        (["rest_late_1", "rest_night_1", "rest_night_2"], {"rest_night_*": [1, 2], "rest_late_1": [0]}),
        (["flow(a,b)", "flow(a,c)", "R1", "R22"], {"flow(a,*)": [0, 1], "R*": [2, 3]}),
        (["load_ann", "load_bob_mon", "", "7"], {"load*": [0, 1], "*": [2, 3]}),
        ([f"one_{name}_1" for name in "abcdefghijklmnopqrstuvwxyz"], {"one_*_1": list(range(26))}),
    ],
)
def test_names_are_summed_up_by_what_they_share(names, families):
    assert list(name_families(names).items()) == list(families.items())
