import json

import numpy as np
import pytest

import mipheur
from mipheur import Result
from tests.support import ROOT, knapsack, workshop

PROBLEMS = {
    "model": (workshop(), {"chairs": 1}),
    "rejected start": (workshop(), [9, 9]),
    "infeasible": (workshop(row_lower=50), None),
    "gap": (mipheur.Gap([[1, 2], [2, 4]], 1, 1), None),
    "bmcp": (mipheur.Bmcp([[1, 0], [1, 1]], budget=1), None),
}


@pytest.mark.parametrize("case", PROBLEMS)
def test_a_result_comes_back_from_json_as_it_was(case, workers):
    problem, start = PROBLEMS[case]
    result = mipheur.solve(problem, start=start, workers=workers)
    back = Result.from_json(result.to_json())
    assert (type(back), back.to_json(), str(back)) == (type(result), result.to_json(), str(result))
    assert (back.values, back.trace, back.start) == (result.values, result.trace, result.start)
    assert [each.x.tolist() for each in back.pool] == [each.x.tolist() for each in result.pool]


@pytest.mark.parametrize(
    "name", ["result-first-release.json", "bmcp-first-release.json", "result-planning.json"]
)
def test_a_result_of_an_earlier_release_opens_whole(name):
    text = (ROOT / "tests" / "stored" / name).read_text()
    stored, again = json.loads(text), json.loads(Result.from_json(text).to_json())
    assert {key: again[key] for key in stored} == stored


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "invalid JSON"),
        ("[]", "not a result"),
        ('{"format": "mipheur-result", "version": 2}', "upgrade"),
        ('{"format": "mipheur-result", "version": 1}', "damaged"),
    ],
)
def test_other_json_is_refused(text, cause):
    with pytest.raises(mipheur.InputError, match=cause):
        Result.from_json(text)


def test_the_pool_holds_checked_solutions_with_the_best_first(workers):
    model = knapsack(30)
    result = mipheur.solve(model.replace(cost=-model.cost, sense="max"), start=np.zeros(30), workers=workers)
    values = [each.objective for each in result.pool]
    assert len(values) > 1
    assert values == [step.objective for step in reversed(result.trace)][:10]
    assert all(mipheur.check(model, each.x).objective == -each.objective for each in result.pool)


def test_names_stay_text_in_a_notebook_and_a_terminal(workers):
    result = mipheur.solve(mipheur.Gap([[1]], 1, 1, agent_names=["<b>\x1b[2J"]), workers=workers)
    assert "&lt;b&gt;" in result._repr_html_()
    assert "\x1b" not in str(result)
