import datetime
import itertools

import numpy as np
import pytest

import mipheur
from mipheur import InputError

NURSES, DAYS, SHIFTS = ["ann", "bob", "cy"], [1, 2, 3, 4], ["E", "N"]
NUMBERS = np.arange(24.0).reshape(3, 4, 2)
POINT = NUMBERS.ravel()


def ward(**options):
    plan = mipheur.ModelBuilder(**options)
    return plan, plan.binaries("x", NURSES, DAYS, SHIFTS)


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        (lambda x: x["bob"], NUMBERS[1]),
        (lambda x: x[..., "N"], NUMBERS[..., 1]),
        (lambda x: x[["cy", "ann"], :, "E"], NUMBERS[[2, 0], :, 0]),
        (lambda x: x["ann":"bob", np.newaxis], NUMBERS[:2, np.newaxis]),
        (lambda x: x["bob":"ann":-1], NUMBERS[1::-1]),
        (lambda x: x[:, 1], NUMBERS[:, 1]),
        (lambda x: x["cy", 1:], NUMBERS[2, 1:]),
        (lambda x: x["cy", -1], NUMBERS[2, -1]),
        (lambda x: x.loc[:, 1], NUMBERS[:, 0]),
        (lambda x: x.loc["bob", 2:3, "N"], NUMBERS[1, 1:3, 1]),
        (lambda x: x.loc[["cy", "ann"], [4, 1]], NUMBERS[[2, 0]][:, [3, 0]]),
        (lambda x: x.loc[[True, False, True], ..., "E"], NUMBERS[::2, :, 0]),
        (lambda x: (2 * x[::-1, 1:]).sum(2).T.loc[2, "cy"], 2 * NUMBERS[2, 1].sum()),
    ],
)
def test_labels_select(selection, expected):
    np.testing.assert_array_equal(selection(ward()[1]).value(POINT), expected, strict=True)


ITEMS = [
    0,
    -1,
    slice(None),
    slice(1, None),
    slice(None, None, -2),
    [1, 0],
    [],
    np.array([[0], [1]]),
    None,
    ...,
]


def test_every_index_of_positions_gives_what_numpy_gives_and_keeps_true_labels():
    x, names = ward()[1], np.array(ward()[0].build().column_names).reshape(3, 4, 2)
    masks = [(NUMBERS[..., 0] > 7,), (np.array([True, False, True]), 1), (..., NUMBERS[0] > 2), (True,)]
    apart = [(slice(None), 0, None, [1, 0]), (None, [2, 0], slice(None), 1)]
    for key in [*itertools.product(ITEMS, repeat=3), *masks, *apart]:
        try:
            expected = NUMBERS[key]
        except IndexError:
            with pytest.raises(IndexError):
                x[key]
            continue
        chosen = x[key]
        assert tuple(map(len, chosen.labels)) == expected.shape, key
        np.testing.assert_array_equal(chosen.value(POINT), expected)
        for place, name in np.ndenumerate(names[key]):
            given = {
                str(axis.labels[at])
                for axis, at in zip(chosen.axes, place, strict=True)
                if not axis.is_counted
            }
            assert given <= set(name.split("_")), key


def test_labels_of_any_kind():
    plan, day = mipheur.ModelBuilder(), datetime.date(2030, 1, 1)
    built, flow = plan.variables("built", [2030, 2040]), plan.variables("flow", [(0, 1), (1, 0)], [day])
    point = np.arange(4.0)
    assert [each.value(point) for each in (built[2040], built[0], sum(built))] == [1, 0, 1]
    assert flow.loc[(1, 0), day].value(point) == flow[:, day][1, 0].value(point) == 3
    assert flow[(1, 0), 0].value(point).tolist() == [3, 2]
    with pytest.raises(InputError, match="both a label and a list of positions"):
        flow[(1, 0), day]


def test_a_position_past_the_end_is_not_taken_for_a_label():
    with pytest.raises(IndexError):
        ward()[1][:, 4]
    assert len(list(mipheur.ModelBuilder().variables("y", [2, 3]))) == 2


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda x: x["anne"], "no label 'anne' .did you mean 'ann'"),
        (lambda x: x["ann", 2], "2 is both a position and the label at position 1"),
        (lambda x: x["ann", [0, 1]], "both a position and the label"),
        (lambda x: x.loc["ann", 0], "no label 0 on the axis of 1, 2, 3, 4"),
        (lambda x: x.loc["ann", 1, "E", "E"], "do not fit"),
        (lambda x: x[[0, 0]]["ann"], "twice"),
    ],
)
def test_slips_are_named(slip, cause):
    with pytest.raises(InputError, match=cause):
        slip(ward()[1])


@pytest.mark.parametrize(
    ("label_rows", "expected"),
    [
        (False, "cover_0_0 rest_0_0 spare_0 twice_0 mixed_0_0 all"),
        (True, "cover_1_E rest_ann_2 spare_ann twice_0 mixed_0_1 all"),
    ],
)
def test_rows_are_named_by_positions_or_by_labels(label_rows, expected):
    plan, x = ward(label_rows=label_rows)
    plan.require("cover", np.ones((4, 2)) <= x.sum(axis=0))
    plan.require("rest", x[:, 1:, "E"] + x[:, :-1, "N"] <= 1)
    plan.require("spare", plan.variables("spare", 3) >= x.sum((-1, 1)))
    plan.require("twice", x[[0, 0], 0, 0] <= 1)
    plan.require("mixed", np.ones((2, 3)) @ x[..., 0].previous() <= 1)
    plan.require("all", x.sum() <= 9)
    blocks = itertools.groupby(plan.build().row_names, lambda name: name.split("_")[0])
    assert [next(names) for _, names in blocks] == expected.split()


def test_tables_have_the_labels():
    x = ward()[1]
    assert x.table(POINT).loc[("bob", 3), "N"] == NUMBERS[1, 2, 1]
    assert x[..., "E"].table(POINT).loc["cy"].to_dict() == {1: 16, 2: 18, 3: 20, 4: 22}
    assert x.sum((0, 1)).table(POINT).to_dict() == {"E": 132, "N": 144}
    assert x.sum().table(POINT).item() == 276
