"""Runs in a process whose streams, signals, interpreter or HiGHS are not as usual."""

import asyncio
import os
import runpy
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cloudpickle
import highspy
import pytest

import mipheur
from mipheur.backends import load_backend
from mipheur.backends.own_thread import on_own_thread
from mipheur.backends.protocol import Call
from mipheur.plugins.portable import Portable
from mipheur.processes import interpreter
from mipheur.processes.local import reap
from mipheur.processes.pyinstaller import hook_folders
from tests.support import ROOT, brute_force, knapsack, market_split, workshop

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses POSIX signals and shell scripts")

UNUSUAL_HOST = """
import os, signal, socket, sys
import mipheur
from mipheur.processes.local import LocalProcess

report = open(sys.argv[1], "w")
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
socket.setdefaulttimeout(1e-3)
os.closerange(0, 3)

def still_closed(incumbent):
    assert not any(os.path.exists(f"/proc/self/fd/{number}") for number in range(3))

def own_parent(model, search):
    search.submit([1, int(os.getppid() != host)])

host, model = os.getpid(), mipheur.Model([5, 8], [[1, 1], [5, 9]], row_upper=[6, 45], integer=True, sense="max")
with mipheur.Workers() as workers:
    for each in (None, workers, workers):
        result = mipheur.solve(model, method=own_parent, threads=1, workers=each, on_solution=still_closed)
        print(result.objective, result.warnings, file=report)
dead = LocalProcess.spawn()
dead.kill()
dead._child.wait()
dead.warm_up(print)
print(dead.close(), signal.getsignal(signal.SIGCHLD).name, file=report, flush=True)
"""


def test_closed_streams_odd_signals_and_a_talkative_start_change_nothing(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('hello\\nthere', end='', flush=True); print('later')")
    environment = os.environ | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}"}
    subprocess.run(
        [sys.executable, "-c", UNUSUAL_HOST, tmp_path / "report"], env=environment, capture_output=True
    )
    # The objective is 13 where the template, and not the host, has started the worker.
    assert (tmp_path / "report").read_text().splitlines() == ["5.0 ()", "13.0 ()", "13.0 ()", "None SIG_IGN"]


def test_a_child_that_another_has_waited_for_has_no_status():
    with subprocess.Popen(["true"]) as child:
        child.wait()
    assert reap(child.pid) is None


@pytest.fixture
def press_ctrl_c():
    before, pressed = signal.signal(signal.SIGINT, signal.default_int_handler), []

    def press_once(*arguments):
        if not pressed:
            pressed.append(os.kill(os.getpid(), signal.SIGINT))

    yield press_once
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_in_a_coroutine_returns_the_best_solution(press_ctrl_c, workers):
    async def main():
        handler = signal.getsignal(signal.SIGINT)
        result = mipheur.solve(market_split(), on_solution=press_ctrl_c, time_limit=20, workers=workers)
        assert signal.getsignal(signal.SIGINT) is handler
        await asyncio.sleep(0)
        return result

    result = asyncio.run(main())
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")


def test_ctrl_c_ends_a_search_in_a_thread_of_asyncio(press_ctrl_c, workers):
    results = []

    def search():
        results.append(
            mipheur.solve(market_split(), on_solution=press_ctrl_c, time_limit=20, workers=workers)
        )

    with pytest.raises(KeyboardInterrupt):
        asyncio.run(asyncio.to_thread(search))
    assert (results[0].status, results[0].stop_reason) == ("feasible", "interrupted")


@pytest.mark.usefixtures("quick_studies")
def test_ctrl_c_in_a_coroutine_ends_a_study(press_ctrl_c, tmp_path):
    async def main():
        mipheur.compare([workshop()], ["exact"], out=tmp_path, threads=1, on_progress=press_ctrl_c)

    with pytest.raises(KeyboardInterrupt):
        asyncio.run(main())
    assert list((tmp_path / "runs").iterdir()) == []


def test_a_handler_of_the_callers_is_left_alone(press_ctrl_c, workers):
    cancel = threading.Event()
    signal.signal(signal.SIGINT, lambda *_: cancel.set())
    result = mipheur.solve(market_split(), on_solution=press_ctrl_c, cancel=cancel, workers=workers)
    assert result.stop_reason == "cancelled"


@pytest.mark.parametrize("start", [lambda: mipheur.solve(workshop()), mipheur.Workers])
@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("frozen", True, "PyInstaller"),
        ("executable", "", "plain Python"),
        ("executable", "/", "started with /"),
    ],
)
def test_a_program_that_cannot_start_workers_is_refused(start, name, value, cause, monkeypatch):
    monkeypatch.setattr(sys, name, value, raising=False)
    with pytest.raises(mipheur.InputError, match=cause):
        start()


def program_that_ignores_its_arguments(folder, source):
    (folder / "program.py").write_text(source)
    (folder / "program").write_text(f'#!/bin/sh\nPYTHONPATH="{ROOT}" exec "{sys.executable}" "$0.py"\n')
    (folder / "program").chmod(0o755)
    return str(folder / "program")


def test_a_frozen_programs_workers_never_reach_its_script(tmp_path, monkeypatch):
    folder = Path(*hook_folders())
    (hook,) = eval((folder / "rthooks.dat").read_text())["mipheur"]
    source = (folder / "rthooks" / hook).read_text() + f"open({str(tmp_path / 'reached')!r}, 'w')"
    monkeypatch.setattr(sys, "executable", program_that_ignores_its_arguments(tmp_path, source))
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(interpreter, "_diverts_workers", False)
    runpy.run_path(str(folder / "rthooks" / hook))
    assert mipheur.solve(workshop(), method="exact", threads=1).objective == 40
    assert not (tmp_path / "reached").exists()


def test_a_host_that_was_started_as_a_worker_starts_no_more(tmp_path, monkeypatch):
    source = "from mipheur.processes.interpreter import require_interpreter; require_interpreter()"
    program = program_that_ignores_its_arguments(tmp_path, source)
    monkeypatch.setattr(sys, "executable", program)
    assert subprocess.run([program]).returncode == 0
    assert interpreter.start_python(print, subprocess.DEVNULL, subprocess.DEVNULL).wait() == 1


def run_highs(threads=3):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk


@pytest.fixture
def sent_by_value():
    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    yield
    cloudpickle.unregister_pickle_by_value(sys.modules[__name__])


@pytest.mark.usefixtures("sent_by_value")
def test_a_users_method_may_run_highs_before_and_after_ours(workers):
    def method(model, search):
        assert threading.current_thread() is threading.main_thread()
        search.submit([1, 0])
        run_highs()
        assert search.solve(free=["tables"]).objective == 37
        run_highs()
        search.solve()

    result = mipheur.solve(workshop(), method=method, threads=1, workers=workers)
    assert (result.status, result.objective, result.warnings) == ("optimal", 40, ())


@pytest.mark.usefixtures("sent_by_value")
@pytest.mark.parametrize("method", ["auto", "lns"])
def test_a_users_start_and_neighbourhood_may_run_highs(method, workers):
    def some_columns(model, x, share, rng):
        run_highs()
        raise KeyError("it ran")

    with pytest.raises(KeyError, match="it ran") as raised:
        mipheur.solve(
            market_split(),
            method=method,
            start=lambda model, rng: run_highs(),
            neighbourhoods=[some_columns],
            threads=1,
            workers=workers,
        )
    assert raised.value.result.warnings == ()


def test_a_users_function_that_our_solve_calls_back_gets_another_thread():
    function = Portable(threading.get_ident)
    ours, theirs = on_own_thread(lambda: (threading.get_ident(), function()), pool_size=1)
    assert ours != theirs


def test_the_callers_thread_may_run_highs_before_and_after_ours():
    def host():
        run_highs()
        objectives = [
            load_backend("highs", threads).solve(knapsack(), Call()).objective for threads in (1, 2)
        ]
        run_highs()
        return objectives

    with ThreadPoolExecutor(1) as pool:  # so that the test's own thread keeps no pool of HiGHS
        assert pool.submit(host).result() == [brute_force(knapsack())] * 2
