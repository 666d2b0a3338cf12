"""The command in a new process that believes it has two cores. A limit of 0 leaves only the head start's work."""

import json
import subprocess
import sys

import pytest

from mipheur import Model, check, write

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the command forks only on Linux")

PROGRAM = """
import os, sys
from mipheur.cli import head_start
from mipheur.run import waiting
head_start.default_threads = lambda: 2
waiting.within_limit.__defaults__ = (100.0,)  # the grace for reading, which a busy machine needs
{change}
from mipheur.__main__ import main
main()
"""
KNAPSACK = Model([3, 4, 5], [[2, 3, 4]], row_upper=5, upper=1, integer=True, sense="max")


def run(file, *options, change="", **streams):
    line = [sys.executable, "-c", PROGRAM.format(change=change), "solve", file, "--json", "--time-limit=0"]
    return subprocess.run([*line, *options], capture_output=True, text=True, check=False, **streams)


@pytest.fixture
def file(tmp_path):
    write(KNAPSACK, path := tmp_path / "knapsack.mps")
    return path


def test_the_first_solution_needs_no_worker(file):
    result = json.loads(run(file).stdout)
    assert [(step["source"], step["objective"]) for step in result["trace"]] == [("jump", 7)]
    assert check(KNAPSACK, result["values"]).objective == 7


@pytest.mark.parametrize("option", ["--threads=1", "--method=exact", "--param=without=jump"])
def test_it_keeps_to_the_cores_and_the_method_that_were_asked_for(file, option):
    assert json.loads(run(file, option).stdout)["trace"] == []


def test_its_point_is_checked(file):
    change = (
        "import numpy; from mipheur.search.heuristics.jump import first_point; "
        "first_point.first_point = lambda *_: numpy.ones(3)"
    )
    assert json.loads(run(file, change=change).stdout)["trace"] == []


def test_the_file_is_still_read_if_the_other_process_dies(file):
    finished = run(file, "--time-limit=60", change="head_start.Loaded.__reduce_ex__ = lambda *_: os._exit(1)")
    assert json.loads(finished.stdout)["objective"] == 7


def test_a_warning_about_the_file_is_shown_once(tmp_path):
    (file := tmp_path / "negative.mps").write_text(
        "NAME\nROWS\n N cost\nCOLUMNS\n x cost -1\nBOUNDS\n UP b x -2\nENDATA\n"
    )
    alone = [line for line in run(file, "--threads=1").stderr.splitlines() if "warning" in line]
    assert alone and [line for line in run(file).stderr.splitlines() if "warning" in line] == alone


@pytest.mark.parametrize("name", ["bad.mps", "-", "/dev/stdin"])
def test_an_error_in_the_file_is_reported_as_without_it(tmp_path, name):
    for each in ("bad.mps", "-"):
        (tmp_path / each).write_text(text := "NAME\nROWS\n Q cost\n")
    finished = run(name, input=text, cwd=tmp_path)
    assert finished.returncode == 2
    assert finished.stderr == run(name, "--threads=1", input=text, cwd=tmp_path).stderr
