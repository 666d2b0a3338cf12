import json
import shlex

import pytest

from mipheur import Objective, Result, write
from tests.cli.command import in_process
from tests.support import workshop

BEST, POOR = "=obj= 40\ntables 5\n", "=obj= 5\nchairs 1\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(workshop(), "shop.lp")
    (tmp_path / "poor.sol").write_text(POOR)
    (tmp_path / "best.sol").write_text(BEST)
    return lambda line: in_process(*shlex.split(line))


def test_the_summary_shows_changes_misses_and_alternatives(run):
    shown = run(
        "solve shop.lp --threads 1 --previous poor.sol --max-changes 1 --change-cost 2 --fix 'ch*' --soft wood=0.5 "
        "--alternatives 2 --min-distance 1 --within 0.5"
    ).stdout
    assert "objective     40.5\n" in shown
    assert "misses        row wood is 50, above its limit 45\n" in shown
    assert "change        tables: 0 -> 5\n" in shown
    assert "alternative   2: 35, 1 change(s) from the best\n" in shown


def test_levels_are_shown_as_they_gain_and_at_the_end(run):
    write(workshop(objectives=[Objective([1, 1], "pieces", 1), Objective([5, 8], "profit")]), "ranked.mps")
    finished = run("solve ranked.mps --threads 1 --start poor.sol --start best.sol")
    assert "start (pieces 5, profit 40)\n" in finished.stderr
    assert "level         profit: 39, bound 39, gap 0%\n" in finished.stdout


def test_explain_takes_protected_and_weighted_rows(run):
    write(workshop(row_lower=[6, 0], row_upper=[6, 20]), "short.lp")
    why = json.loads(run("explain short.lp --json --protect hours --weight 'w*=3'").stdout)
    assert (why["relaxation"]["total"], why["relaxation"]["weighted_total"]) == (10, 30)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--soft wood", "--soft takes NAME=PRICE"),
        ("--soft wood=dear", "the price of 'wood' must be a number"),
        ("--fix chairs", "fix needs previous"),
        ("--previous missing.sol", "missing.sol"),
        ("--previous poor.sol --fix stools", "no column is called 'stools'"),
    ],
)
def test_bad_options_end_with_one_message(options, cause, run):
    finished = run(f"solve shop.lp {options}")
    assert (finished.returncode, finished.stdout, finished.stderr.count("error:")) == (2, "", 1)
    assert cause in finished.stderr


@pytest.mark.parametrize("name", ["out.sol", "out.json", "out.json.gz"])
@pytest.mark.parametrize("start", ["--start poor.sol", ""])
def test_the_output_keeps_a_better_solution(name, start, run, tmp_path):
    run(f"solve shop.lp --time-limit 0 --start best.sol --output {name}")
    before = (tmp_path / name).read_bytes()
    finished = run(f"solve shop.lp --time-limit 0 {start} --output {name}")
    assert (tmp_path / name).read_bytes() == before
    assert f"{name} is kept: it holds a better solution, with objective 40" in finished.stderr
    assert "written to" not in finished.stdout


@pytest.mark.parametrize(
    ("held", "options"),
    [
        ("=obj= 0\n", ""),
        ("=obj= 48\ntables 6\n", ""),  # infeasible
        ("=obj= 45\ntables 5\n", ""),  # of other costs
        ("=obj= 40\ntables 5\nstools 1\n", ""),
        (BEST, "--sense min"),
        (BEST, "--previous poor.sol"),
        (BEST, "--previous poor.sol --max-changes 1"),
    ],
)
def test_the_output_replaces_what_is_worse_or_of_another_model(held, options, run, tmp_path):
    (tmp_path / "out.sol").write_text(held)
    run(f"solve shop.lp --time-limit 0 --start poor.sol --output out.sol {options}")
    assert (tmp_path / "out.sol").read_text() == POOR


def test_a_stored_result_has_all_that_planning_adds(run, tmp_path):
    run("solve shop.lp --threads 1 --previous poor.sol --soft wood=0.5 --alternatives 2 --output out.json")
    text = (tmp_path / "out.json").read_text()
    result = Result.from_json(text)
    assert f"{result.to_json()}\n" == text
    assert (result.changes, [level.name for level in result.levels]) == ({}, ["changes", "objective"])
    assert result.alternatives[1].values == {"chairs": 1, "tables": 5}
    assert result.alternatives[1].changes == {"tables": (0, 5)}
