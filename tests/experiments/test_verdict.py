import math

import pytest
from typer.testing import CliRunner

import mipheur
from mipheur import InputError, Result, Status, StopReason
from mipheur.cli.compare import app
from mipheur.core.status import Improvement
from mipheur.experiments import crowding, single_run
from tests.experiments.support import made_up
from tests.support import knapsack


def seven_to_one(trial):
    if trial.contender == "old":
        return [(1, 400), (0.8 * trial.time_limit, 125)]
    return [(1, 200, "jump")] + [(2, 125, "rins"), (3, 100, "vnsbra")] * (trial.instance != "model0")


def test_the_verdict_leads_with_the_sizes_and_then_the_price(tmp_path):
    comparison = made_up(tmp_path, seven_to_one, bounds={"old": 99, "new": 90})
    mean = 100 * (math.exp((7 * math.log(0.001) + math.log(0.501)) / 8) - 0.001)
    assert comparison.verdict.splitlines()[0] == (
        f"At 10 s, new ends with a mean gap of {mean:.2f}%, against 20.00% for old. "
        "It is better on 7 of 8 instance(s), and worse on 1. "
        "It reaches the final value of old in 7 of 8 run(s): after a median of 2 s, where old takes 8 s. "
        "The price: its bounds are 10.00% off, against 1.00%."
    )
    assert comparison.summary["bound_gap"].tolist() == pytest.approx([0.01, 0.1])


def test_a_further_limit_leaves_the_tests_as_they_were_and_is_compared_with_the_longest(tmp_path):
    one, two = (made_up(tmp_path / str(each), seven_to_one, limits=each) for each in ((10.0,), (10.0, 60.0)))
    assert two.tests[two.tests["time_limit"] == 10]["p_holm"].tolist() == one.tests["p_holm"].tolist()
    assert (
        "With only 10 s, new ends with a mean gap of 0.12%, against 20.00% for old with 60 s" in two.verdict
    )


def test_gains_are_credited_to_their_sources_and_not_to_the_methods_name(tmp_path):
    comparison = made_up(tmp_path, seven_to_one, methods=("old", "vnsbra"))
    assert "Only 7 of the 22 improvements of vnsbra came from its own cuts" in comparison.verdict
    rows = [line.split() for line in str(comparison).splitlines()]
    steps = 7 * math.log(0.201 / 0.001), 7 * math.log(0.501 / 0.201), 8 * math.log(1.001 / 0.501)
    assert ["vnsbra", "vnsbra", "7", f"{100 * steps[0] / sum(steps):.0f}", "7"] in rows
    assert ["vnsbra", "jump", "8", f"{100 * steps[2] / sum(steps):.0f}", "1"] in rows


def test_every_method_gets_the_start_and_the_page_tells_of_it_and_of_a_busy_machine(
    quick_studies, tmp_path, monkeypatch
):
    monkeypatch.setattr(crowding, "idle_cores", lambda: 0.0)
    (starts := tmp_path / "starts").mkdir()
    (starts / "bag.sol").write_text("x3 1\n")
    model, settings = knapsack(), {"out": tmp_path / "study", "threads": 1, "time_limits": 0.3}
    with pytest.warns(RuntimeWarning, match="busy"):
        comparison = mipheur.compare({"bag": model}, ["highs", "vnsbra-paper"], starts=starts, **settings)
    page = comparison.report().read_text()
    assert "2 run(s) were given a start" in page and "The machine was busy when 2 of the runs" in page
    assert {run["result"]["trace"][0]["objective"] for run in comparison._store.runs().values()} == {
        model.cost[3]
    }

    with pytest.raises(InputError, match="a different study"):
        mipheur.compare({"bag": model}, ["highs", "vnsbra-paper"], starts={"bag": {"x4": 1}}, **settings)
    with pytest.raises(InputError, match="bog"):
        mipheur.compare({"bag": model}, starts={"bog": {"x4": 1}}, **settings)
    with pytest.raises(InputError, match=r"such as other\.sol"):
        mipheur.compare({"other": model}, starts=starts, **settings)


def result_with(last_gain, gap, **statistics):
    trace = Improvement(0.1, 200.0, "jump"), Improvement(last_gain, 100.0, "<rins>")
    return Result(
        **{
            "status": Status.FEASIBLE,
            "stop_reason": StopReason.TIME_LIMIT,
            "objective": 100.0,
            "seconds": 10.0,
        },
        **{"method": "auto", "solver": "highs", "seed": 0, "threads": 2},
        **{"bound": 100 * (1 - gap), "gap": gap, "trace": trace, "statistics": statistics},
    )


@pytest.mark.parametrize(
    ("last_gain", "gap", "words"),
    [(9.5, 0.01, ["more time"]), (1, 0.01, ["--stall"]), (5, 0.6, ["bound's fault"]), (5, 0.01, ["--seed"])],
)
def test_the_advice_follows_from_when_the_gains_ended_and_from_the_gap(last_gain, gap, words):
    lines = single_run.advice(result_with(last_gain, gap))
    assert all(word in line for word, line in zip(words, lines, strict=True))


def test_report_takes_a_single_result(tmp_path):
    result = result_with(9.5, 0.6, slopes={"calls": 3, "seconds": 4.25}, anneal={"calls": 1, "seconds": 0.1})
    (file := tmp_path / "monday.json").write_text(result.to_json())
    shown = CliRunner().invoke(app, ["report", str(file)]).stdout
    page = (tmp_path / "monday-report.html").read_text()
    for text in (shown, page):
        assert "fixed charges" in text and "4.25" in text and "more time" in text and "sequences" not in text
    assert "&lt;rins&gt;" in page and "<rins>" not in page and "data:image/svg+xml" in page

    file.write_text("=obj= 1\n")
    assert "a result from solve --output" in str(CliRunner().invoke(app, ["report", str(file)]).exception)
