import json
from unittest import mock

import pytest

from mipheur import InputError, __version__, write
from mipheur.run.settings import Settings
from tests.cli.command import in_process as mipheur
from tests.search.formulations import flow_shop
from tests.support import workshop


@pytest.fixture
def model(tmp_path):
    write(workshop(), tmp_path / "workshop.mps")
    return tmp_path / "workshop.mps"


def test_solve_writes_a_solution_that_checks_and_restarts(model, tmp_path):
    solved = mipheur("solve", model, "--output", tmp_path / "best.sol")
    assert solved.returncode == 0
    assert "optimal" in solved.stdout
    assert (tmp_path / "best.sol").read_text() == "=obj= 40\ntables 5\n"
    assert mipheur("check", model, tmp_path / "best.sol").stdout.split() == [
        "status",
        "feasible",
        "objective",
        "40",
    ]
    assert (
        "start accepted, with objective 40"
        in mipheur("solve", model, "--start", tmp_path / "best.sol").stderr
    )


def test_json_is_all_of_stdout_and_a_json_output_holds_the_same(model, tmp_path):
    result = json.loads(
        mipheur("solve", model, "--json", "--output", tmp_path / "r.json", "--solver", "scip").stdout
    )
    assert result == json.loads((tmp_path / "r.json").read_text())
    assert [result[key] for key in ("status", "stop_reason", "objective", "bound", "gap")] == [
        "optimal",
        "proved",
        40,
        40,
        0,
    ]
    assert (result["version"], result["values"]) == (1, {"tables": 5})
    assert set(result["trace"][-1]) == {"seconds", "objective", "source"}
    assert mipheur("check", model, tmp_path / "r.json").returncode == 0


@pytest.mark.parametrize(("options", "passed"), [([], None), (["--solver", "highs"], "highs")])
def test_the_solver_is_passed_on_only_if_it_was_given(model, options, passed):
    with mock.patch.object(Settings, "choose", side_effect=InputError("far enough")) as choose:
        mipheur("solve", model, "--method", "scip", *options)
    assert choose.call_args.kwargs.get("solver") == passed


def test_a_method_may_name_the_solver(model):
    result = json.loads(mipheur("solve", model, "--method", "scip", "--json").stdout)
    assert (result["method"], result["solver"], result["objective"]) == ("exact", "scip", 40)


def test_sense_overrides_the_file(model):
    assert json.loads(mipheur("solve", model, "--json", "--sense", "min").stdout)["objective"] == 0


def test_without_a_solution_the_status_is_1_and_an_old_output_stays(tmp_path):
    write(workshop(row_lower=[5.2, 0], row_upper=[5.8, 45]), tmp_path / "none.lp")
    (tmp_path / "old.sol").write_text("precious")
    solved = mipheur("solve", tmp_path / "none.lp", "--json", "--output", tmp_path / "old.sol")
    result = json.loads(solved.stdout)
    assert (solved.returncode, result["status"], result["objective"], result["bound"]) == (
        1,
        "infeasible",
        None,
        None,
    )
    assert (tmp_path / "old.sol").read_text() == "precious"


def test_check_names_the_broken_rows_and_doubts_a_wrong_objective(model, tmp_path):
    (tmp_path / "bad.sol").write_text("=obj= 1\ntables 6\n")
    checked = mipheur("check", model, tmp_path / "bad.sol")
    assert checked.returncode == 1
    assert "row wood is 54, above its limit 45" in checked.stdout
    assert "states the objective 1" in checked.stderr


def test_info_says_what_was_recognised(tmp_path):
    write(flow_shop(0), file := tmp_path / "shop.mps")
    assert "choices: 5 groups, 1 line" in mipheur("info", file).stdout
    assert json.loads(mipheur("info", file, "--json").stdout)["recognised"]["dependents"] == "15 columns"


def test_convert_keeps_what_info_shows(model, tmp_path):
    assert mipheur("convert", model, tmp_path / "workshop.lp.gz").returncode == 0
    before, after = (
        json.loads(mipheur("info", file, "--json").stdout) for file in (model, tmp_path / "workshop.lp.gz")
    )
    assert before | {"name": ""} == after | {"name": ""}
    assert "2 (2 general integer)" in mipheur("info", model).stdout


def test_version_and_help():
    assert mipheur("--version").stdout == f"mipheur {__version__}\n"
    assert "--time-limit" in mipheur("solve", "--help").stdout


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--method", "vns"], "auto, exact, lns, locbra, vnsbra"),
        (["--method", "locbra", "--param", "radius=3"], "k, dv_max"),
        (["--param", "k"], "KEY=VALUE"),
        (["--output", "{folder}/missing/best.sol"], "best.sol"),
        (["--output", "{folder}"], "folder|directory"),
        (["--output", "{model}"], "the model's own file"),
        (["--start", "{folder}/missing.sol"], "missing.sol"),
        (["--max-size", "20"], "--max-size"),
        (["--max-size", "big"], "500M"),
        (["--index", "2"], "one model"),
        (["--sense", "up"], "min, max"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(model, options, cause):
    refused = mipheur(
        "solve", model, *(option.format(folder=model.parent, model=model) for option in options)
    )
    assert (refused.returncode, refused.stdout, len(refused.stderr.splitlines())) == (2, "", 1)
    assert any(word in refused.stderr for word in cause.split("|"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "Commands:"),
        ("slove", "slove"),
        ("solve", "FILE"),
        ("solve m.mps --seed many", "--seed"),
        ("solve m.mps --no-duals", "--no-duals"),
        ("generate", "Commands:"),
        ("generate gap --tasks 0", "--tasks"),
    ],
)
def test_bad_usage_gets_plain_text_and_status_2(line, cause):
    refused = mipheur(*line.split())
    assert (refused.returncode, refused.stdout) == (2, "")
    assert refused.stderr.startswith("Usage: mipheur") and refused.stderr.isascii()
    assert cause in refused.stderr.rpartition("Error:")[2]


def test_ctrl_c_outside_a_search_is_status_130(model):
    with mock.patch("mipheur.cli.inspect.read_problem", side_effect=KeyboardInterrupt):
        assert mipheur("info", model).returncode == 130


def test_control_characters_in_names_do_not_reach_the_terminal(tmp_path):
    (tmp_path / "m.mps").write_text("NAME a\x1b[2Jb\nROWS\n N c\nCOLUMNS\n x c 1\nRHS\nENDATA\n")
    shown = mipheur("info", tmp_path / "m.mps")
    assert "\x1b" not in shown.stdout + shown.stderr
    assert "[2Jb" in shown.stdout + shown.stderr or shown.returncode == 2


def test_check_shows_the_largest_violation_and_info_names_the_risks(tmp_path):
    model, solution = tmp_path / "m.lp", tmp_path / "m.sol"
    model.write_text(
        "Maximize\n a + b\nSubject To\n budget: 4000004 a + 6000005 b <= 1e7\nBinaries\n a b\nEnd\n"
    )
    solution.write_text("a 1\nb 1\n")
    strict = mipheur("check", model, solution, "--json")
    assert (strict.returncode, json.loads(strict.stdout)["largest_violation"]) == (1, 9)
    lenient = mipheur("check", model, solution, "--tolerance", "10")
    assert (lenient.returncode, "the largest violation is 9" in lenient.stdout) == (0, True)
    assert "in row budget, so use" in mipheur("info", model).stdout


def test_a_quadratic_objective_is_shown_converted_solved_and_checked(tmp_path):
    write(workshop(quadratic=[[0, 0], [0, -4]]), lp := tmp_path / "workshop.lp")
    assert json.loads(mipheur("info", lp, "--json").stdout)["quadratic_terms"] == 1
    mipheur("convert", lp, mps := tmp_path / "workshop.mps")
    mipheur("solve", mps, "--output", best := tmp_path / "best.sol")
    assert best.read_text() == "=obj= 31\nchairs 5\ntables 1\n"
    assert json.loads(mipheur("check", lp, best, "--json").stdout)["objective"] == 31
