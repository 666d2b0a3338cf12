import json
import shutil
import subprocess
import time

import numpy as np
import pytest

import mipheur
from mipheur.run.planning.stages import Stages
from mipheur.search.portfolio.scheduler import Records
from mipheur.search.state.sizes import KnownSizes
from tests.cli.command import COMMAND
from tests.support import ROOT, SAMPLE, market_split, workshop

STORED = ROOT / "tests" / "stored" / "checkpoint-1"


def record_in(folder):
    with np.load(folder / "checkpoint.npz") as archive:
        return json.loads(archive["record"].tobytes())


def rewrite(folder, **changes):
    with np.load(folder / "checkpoint.npz") as archive:
        points = archive["points"]
    record = np.frombuffer(json.dumps(record_in(folder) | changes).encode(), np.uint8)
    np.savez(folder / "checkpoint.npz", record=record, points=points)


def test_a_run_goes_on_with_its_pool_bound_trace_and_what_it_learnt(tmp_path, brisk_workers, monkeypatch):
    model = mipheur.read(SAMPLE)
    first = mipheur.solve(model, method="lns", work_limit=2.2, checkpoint=tmp_path, workers=brisk_workers)
    again = mipheur.solve(model, time_limit=0, checkpoint=tmp_path)
    assert first.bound > 0
    assert (again.objective, again.bound, again.trace) == (first.objective, first.bound, first.trace)
    assert [each.x.tolist() for each in again.pool] == [each.x.tolist() for each in first.pool]
    assert again.statistics == first.statistics | {"checkpoint": {"resumed": 1}}

    given, features_on = [], Stages._features_on
    monkeypatch.setattr(Stages, "_features_on", lambda *all: given.append(features_on(*all)) or given[-1])
    last = mipheur.solve(model, work_limit=0.05, checkpoint=tmp_path, workers=brisk_workers)
    assert {type(info.content) for info in given[0].learnt} == {KnownSizes, Records}
    assert (len(given[0].parents), last.warnings) == (len(first.pool) - 1, ())


def test_a_killed_command_goes_on_for_the_rest_of_its_time(tmp_path):
    mipheur.write(market_split(), file := tmp_path / "split.mps")
    command = [
        *COMMAND,
        "solve",
        file,
        "--time-limit",
        "600",
        "--threads",
        "1",
        "--json",
        "--checkpoint",
        tmp_path,
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not (
            (tmp_path / "checkpoint.npz").exists() and record_in(tmp_path)["trace"]
        ):
            time.sleep(0.02)
        process.kill()
    killed = record_in(tmp_path)
    assert killed["time_left"] == pytest.approx(600 - killed["seconds"], abs=0.1)
    rewrite(tmp_path, time_left=0.3)
    result = json.loads(subprocess.run(command, capture_output=True, check=True, timeout=50).stdout)
    assert [list(step.values()) for step in result["trace"]][: len(killed["trace"])] == killed["trace"]
    assert (result["stop_reason"], record_in(tmp_path)["time_left"]) == ("time_limit", None)


@pytest.fixture
def stored(tmp_path):
    """The workshop, proved optimal."""
    return shutil.copytree(STORED, tmp_path / "state")


def test_a_stored_checkpoint_opens_with_its_proof(stored):
    result = mipheur.solve(workshop(), time_limit=0, checkpoint=stored)
    assert (result.status, result.objective) == ("optimal", 40)


def test_under_lazy_constraints_its_solutions_are_judged_again_and_no_bounds_are_kept(stored, workers):
    def few_tables(x):
        return None if x[1] <= 2 else ([0, 1], None, 2)

    assert mipheur.solve(workshop(), lazy=few_tables, checkpoint=stored, workers=workers).objective == 36
    assert mipheur.solve(workshop(), checkpoint=stored, workers=workers).objective == 40


@pytest.mark.parametrize(
    ("model", "wishes"),
    [
        (workshop(row_upper=[6, 46]), {}),
        (workshop(column_names=["tables", "chairs"]), {}),
        (workshop(), {"soft": {"wood": 1}}),
        (workshop(), {"previous": [1, 1]}),
        (workshop(objectives=[mipheur.Objective([5, 8], priority=1), mipheur.Objective([1, 0])]), {}),
    ],
)
def test_it_is_refused_for_another_model_and_left_as_it_is(model, wishes, stored):
    with pytest.raises(mipheur.InputError, match="the checkpoint of another model"):
        mipheur.solve(model, checkpoint=stored, **wishes)
    assert record_in(stored) == record_in(STORED)


def test_a_later_version_damage_and_a_file_for_a_folder_are_named(stored):
    file = stored / "checkpoint.npz"
    rewrite(stored, version=2)
    with pytest.raises(mipheur.InputError, match="has version 2; upgrade"):
        mipheur.solve(workshop(), checkpoint=stored)
    for content in (file.read_bytes()[:300], b"", b"notes"):
        file.write_bytes(content)
        with pytest.raises(mipheur.InputError, match="is damaged"):
            mipheur.solve(workshop(), checkpoint=stored)
    with pytest.raises(mipheur.InputError, match="cannot be the folder of a checkpoint: it is a file"):
        mipheur.solve(workshop(), checkpoint=file)


def test_an_assignment_keeps_its_own_methods(tmp_path, workers):
    problem = mipheur.Gap([[1, 1, 1], [5, 6, 7]], 1, [2, 3])
    first = mipheur.solve(problem, method="mtg", checkpoint=tmp_path, workers=workers)
    assert (
        mipheur.solve(problem, time_limit=0, checkpoint=tmp_path).assignment == first.assignment == (1, 0, 0)
    )
