import highspy
import numpy as np
import pytest

import mipheur
from mipheur import InputError
from mipheur.integrations.highs import to_model
from tests.quadratic_models import random_quadratic
from tests.support import DATA, needs_data

EXPECTED = [[4, -3], [-3, 1]]
GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
MPS = "NAME\nROWS\n N cost\n L cap\nCOLUMNS\n x cost 1 cap 1\n y cap 1\nRHS\n rhs cap 4\n{}ENDATA\n"


def lp(objective, x="x", y="y", head=""):
    return f"{head}Minimize\n {objective}\nSubject To\n cap: {x} + {y} <= 4\nEnd\n"


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "model").write_text(text, encoding="utf-8")
        return mipheur.read(tmp_path / "model")

    return from_text


@pytest.mark.parametrize(
    "text",
    [
        lp("obj: x + [ 4 x ^ 2 - 6 x * y + y ^ 2 ] / 2"),
        lp("x+[4x^2-6x*y+y^2]/2"),
        lp("[ 4 * x * x - 2 y * x - 4 x * y + 1e0 y ^2 ]/ 2.0 + x"),
        lp("obj:[2 x^2]/2 + x - [ -2 x^2 + 6 x*y \N{MINUS SIGN} y^2 ]/2"),
        lp("obj:\n+1 x\n+ [\n+4 x ^ 2 \\ was [ 5 x ^ 2 ] / 2\n-6 x * y\n+1 y ^ 2\n] / 2"),
        lp("x[1,a] + [ 4 x[1,a]^2 - 6 x[1,a] * y(2) + y(2)^2]/2", "x[1,a]", "y(2)"),
        lp("a-b + [ 4 a-b ^2 - 6 a-b * 1st + 1st ^2 ] / 2", "a-b", "1st", GUROBI).replace(
            "End", "Bounds\n 1st <= 9\nEnd"
        ),
        lp("x + [ 4 x ^ 2 - 6 x * bin +\n bin ^ 2 ] / 2", y="bin"),
        MPS.format("QUADOBJ\n x x 4\n y x -3\n y y 1\n"),
        MPS.format("QUADOBJ\n x x 4 y -3\n y y 1 $ a comment\n"),
        MPS.format("QSECTION cost\n x x 4\n x y -3\n y y 1\n"),
        MPS.format("QMATRIX\n x x 4\n x y -3\n y x -3\n y y 1\n"),
        MPS.format("ENDATA\nNAME again\nQMATRIX\n x x 4\n x y -3\n y x -3\n y y 1\n"),
    ],
)
@pytest.mark.filterwarnings("ignore::mipheur.ReadWarning")
def test_every_spelling_gives_the_same_model(text, read):
    model = read(text)
    assert model.quadratic.toarray().tolist() == EXPECTED
    assert (model.cost.tolist(), model.offset, model.matrix.toarray().tolist()) == ([1, 0], 0, [[1, 1]])


def test_empty_brackets_leave_a_linear_model(read):
    assert read(lp("x + [ ] / 2")).is_linear


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lp("x + [ x ^ 2 ]"), "line 2: expected / 2"),
        (lp("x + [ x ^ 2 ] / 20"), "line 2: expected / 2"),
        (lp("x + [ x ^ 2\n + y ^ 3 ] / 2"), "line 3: quadratic terms must have the form"),
        (lp("x + [ x ^ 2 + y ] / 2"), "line 2: quadratic terms must"),
        (lp("x + [ x * y * y ] / 2"), "line 2: quadratic terms must"),
        (lp("x + 3 [ x ^ 2 ] / 2"), "line 2: quadratic terms must"),
        (lp("x + [ x ^ 2 ] / 2 * 3"), "line 2: quadratic terms must"),
        (lp("x + y ^ 2"), "line 2: quadratic terms must"),
        (lp("x + [ 1e30 x ^ 2 ] / 2"), "line 2: the coefficient"),
        (lp("[ x ^ 2\n ] / 2", y="[ y ^ 2 ]"), "line 5: quadratic constraints"),
        (lp("x", y="[ y ^ 2 ] / 2"), "line 4: quadratic constraints"),
        (
            lp("2 1st + [ 1st ^ 2 ] / 2", "3 1st", "a-b").replace("End", "Generals\n 1st a-b\nEnd"),
            "line 2: '1st' is ambig",
        ),
        (MPS.format("QUADOBJ\n x y 1\n y x 1\n"), "line 12: this pair of columns has an entry already"),
        (MPS.format("QMATRIX\n x x 1\n x y 1\n"), "line 12: QMATRIX must have the same entry"),
        (MPS.format("QUADOBJ\n x z 1\n"), "line 11: unknown column 'z'"),
        (MPS.format("QUADOBJ\n x y\n"), "line 11: expected two columns and a number"),
        (MPS.format("QUADOBJ\n x y 1\nQMATRIX\n x x 1\n"), "line 12: the objective has a quadratic section"),
        (MPS.format("QSECTION cap\n x y 1\n"), "line 10: quadratic constraints"),
        (
            MPS.format("QUADOBJ\n x y 1\n").replace("N cost", "N cost 1 1 0 0"),
            "line 10: .* several objectives",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::mipheur.ReadWarning")
def test_what_is_doubtful_or_not_in_the_objective_is_refused(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text)


def read_by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    return to_model(highs)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("changes", [{"sense": "max"}, {"row_penalty": [np.inf, 3]}])
def test_a_written_model_comes_back_and_means_the_same_to_highs(suffix, changes, tmp_path):
    model, path = random_quadratic(3).replace(**changes), tmp_path / f"model.{suffix}"
    mipheur.write(model, path)
    back, x = mipheur.read(path), np.arange(5.0)
    assert (back.objective(x), back.has_soft_rows) == (model.objective(x), model.has_soft_rows)
    assert (read_by_highs(path).quadratic[:5, :5] != model.quadratic).nnz == 0


@needs_data
def test_a_public_model_is_read_as_highs_reads_it():
    path = DATA / "quadratic" / "QPLIB_10042.lp.gz"
    assert (mipheur.read(path).quadratic != read_by_highs(path).quadratic).nnz == 0
