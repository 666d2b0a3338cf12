"""Where results go when streams are closed or full, and what they never replace."""

import bz2
import gzip
import json
import lzma
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from mipheur import InputError, solve, write
from mipheur.cli.output import OutputFile, PlotFile
from mipheur.problems.bmcp.generator import uniform
from mipheur.problems.gap.generator import generate
from tests.cli.command import COMMAND
from tests.support import ROOT, workshop

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and a shell")

SOLVE = "solve workshop.mps --method exact --threads 1"
SOLUTION = "=obj= 40\ntables 5\n"


@pytest.fixture
def shell(tmp_path):
    """Runs the command with redirections, in a folder that also takes its temporary files."""
    write(workshop(), tmp_path / "workshop.mps")
    environment = os.environ | {"TMPDIR": str(tmp_path), "PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": ""}

    def run(line, before="", **options):
        return subprocess.run(
            ["sh", "-c", f'{before} exec "$@" {line}', "sh", *COMMAND],
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options,
            cwd=tmp_path,
            env=environment,
            text=True,
        )

    return run


@pytest.fixture(scope="module")
def result(workers):
    return solve(workshop(), method="exact", threads=1, workers=workers)


@linux_only
@pytest.mark.parametrize("streams", ["<&- >&- 2>&-", "2>/dev/full"])
def test_a_run_needs_no_streams_and_no_sigchld(shell, tmp_path, streams):
    finished = shell(
        f"{SOLVE} --output r.json {streams}", preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    )
    stored = json.loads((tmp_path / "r.json").read_text())
    assert (finished.returncode, stored["objective"], stored["warnings"]) == (0, 40, [])


@linux_only
@pytest.mark.parametrize("line", ["info workshop.mps", "--help"])
def test_a_full_stdout_is_one_message_and_status_2(shell, line):
    finished = shell(f"{line} >/dev/full")
    assert finished.returncode == 2
    assert finished.stderr == "error: standard output cannot be written: no space left on device\n"


@linux_only
def test_a_pipe_without_a_reader_is_one_message_and_status_2(shell):
    reading, writing = os.pipe()
    os.close(reading)
    finished = shell("generate gap --tasks 2000", stdout=writing)
    os.close(writing)
    assert finished.returncode == 2
    assert finished.stderr == "error: standard output cannot be written: broken pipe\n"


@linux_only
def test_a_result_that_stdout_does_not_take_goes_to_a_temporary_file(shell, tmp_path):
    finished = shell(f"{SOLVE} --json >/dev/full")
    (rescued,) = tmp_path.glob("mipheur-*/result.json")
    assert (finished.returncode, json.loads(rescued.read_text())["values"]) == (2, {"tables": 5})
    assert finished.stderr.endswith(f"the solution is in {rescued} instead\n")


@linux_only
@pytest.mark.parametrize(("redirection", "stream"), [("", "stdout"), (">/dev/full", "stderr")])
def test_where_no_file_can_grow_the_solution_is_printed(shell, tmp_path, redirection, stream):
    finished = shell(f"{SOLVE} --output best.sol {redirection}", before="ulimit -f 0;")
    assert finished.returncode == 2
    assert getattr(finished, stream).endswith(SOLUTION)
    assert "Traceback" not in finished.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["workshop.mps"]


@linux_only
def test_an_output_that_fails_goes_to_a_temporary_file(result, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    output = OutputFile(Path("/dev/full"))
    output.finish(result)
    assert (output.failed, output.written.parents[1], output.written.read_text()) == (
        True,
        tmp_path,
        SOLUTION,
    )


@pytest.mark.parametrize(("suffix", "module"), [(".gz", gzip), (".bz2", bz2), (".XZ", lzma)])
def test_the_name_chooses_the_compression(result, tmp_path, suffix, module):
    for name, text in (("best.sol", SOLUTION), ("best.json", f"{result.to_json()}\n")):
        for _ in range(2):  # its own file may be replaced
            OutputFile(tmp_path / f"{name}{suffix}").finish(result)
        assert module.decompress((tmp_path / f"{name}{suffix}").read_bytes()).decode() == text


@pytest.mark.parametrize(
    ("problem", "name"),
    [(workshop(), name) for name in ("m.mps", "m.lp", "m.mps.xz")]
    + [
        (each, name)
        for each in (generate("c", 2, 5), uniform(4, 4, 0.5, 9))
        for name in ("m.txt.gz", "m.csv")
    ],
)
def test_a_model_is_never_replaced_whatever_its_name(problem, name, tmp_path):
    write(problem, tmp_path / name)
    disguised = (tmp_path / name).rename(tmp_path / "best.png")
    for kind in (OutputFile, PlotFile):
        with pytest.raises(InputError, match="is a model file"):
            kind(disguised)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("quadratic", b"Minimize\n x\nSubject To\n [ x^2 ] <= 1\nEnd\n"),
        ("slip", b"agent,capacity\nann,lots\n"),
        ("lp_solve.lp", b"/* ours */ max: 3x;\n"),
        ("cut.mps.gz", gzip.compress(b"NAME\nROWS\n", mtime=0)[:15]),
    ],
)
def test_a_model_that_cannot_be_read_is_not_replaced_either(name, content, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match="is a model file"):
        OutputFile(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("empty.lp", b""),
        ("earlier.lp", b"=obj= 1\n"),
        ("m.mps.sol", b"# Objective value = 1\nx 1\n"),
        ("flags.txt", b"1 0 1 1 0 0 1\n"),
        ("binary.sol", b"\0\1\2\3\4"),
    ],
)
def test_other_files_are_replaced(name, content, result, tmp_path):
    (tmp_path / name).write_bytes(content)
    OutputFile(tmp_path / name).finish(result)
    assert (tmp_path / name).read_text() == SOLUTION
