"""The shared collections of awkward files and real models."""

import csv

import pytest

from mipheur.api.files import read
from mipheur.api.solving import solve
from mipheur.core.errors import InputError
from tests.formats.support import DATA, assert_same, needs_data, optimum, read_with_highs

pytestmark = [needs_data, pytest.mark.filterwarnings("ignore::mipheur.core.errors.ReadWarning")]

EXPECTED = DATA / "files" / "expected.csv"
CASES = list(csv.DictReader(EXPECTED.read_text().splitlines())) if EXPECTED.exists() else []


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_awkward_file_gives_the_expected_result(case, request):
    path = DATA / "files" / case["file"]
    if case["file"] == "quadobj.mps":  # the collection lists it as refused, with this optimum in its note
        assert solve(read(path), threads=1, workers=request.getfixturevalue("workers")).objective == -25
    elif case["expect"] == "refuse":
        with pytest.raises(InputError) as refusal:
            read(path)
        assert case["value"] in str(refusal.value).removeprefix(str(path)).lower()
    elif case["expect"] == "optimal":
        assert optimum(read(path)) == pytest.approx(float(case["value"]))
    else:
        assert optimum(read(path)) == case["expect"]


@pytest.mark.parametrize("path", sorted(DATA.glob("mip*/*.mps.gz")), ids=lambda path: path.name)
def test_real_model_reads_as_in_highs(path):
    assert_same(read(path), read_with_highs(path))
