"""What the machinery itself costs.

python -m scripts.overheads calls|pulp|study|report|coordinator|first|memory|tree
"""

import argparse
import random
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from pathlib import Path

import psutil

import mipheur
from mipheur.core.status import Improvement
from mipheur.experiments.design import Contender, Instance, Study
from mipheur.experiments.store import Store, outcome_of

SAMPLE = Path(__file__).parents[1] / "instances" / "lot-sizing.mps"
TINY = mipheur.Model([5, 8], [[1, 1], [5, 9]], row_upper=[6, 45], integer=True, sense="max")


def footprint() -> str:
    family = _family()
    megabytes = sum(each.memory_info().rss for each in family) / 2**20
    return (
        f"{len(family)} processes, {sum(each.num_fds() for each in family)} descriptors, {megabytes:.1f} MB"
    )


def calls() -> None:
    """1,000 solves of a model that takes the solver next to no time, so that all of it is overhead."""

    def timed(threads: int, workers: mipheur.Workers | None) -> float:
        started = time.perf_counter()
        mipheur.solve(TINY, threads=threads, workers=workers)
        return 1000 * (time.perf_counter() - started)

    print(f"the first call: {timed(2, None):.0f} ms")
    print(f"later ones: median {statistics.median(timed(2, None) for _ in range(250)):.1f} ms")
    with mipheur.Workers() as workers:
        for done in range(250, 1001, 250):
            threads = 1 if done <= 500 else 2
            times = [timed(threads, workers) for _ in range(250)]
            print(
                f"{threads} thread(s): median {statistics.median(times):.1f} ms, longest {max(times):.0f} ms"
            )
            print(f"  after {done} calls: {footprint()}")


def pulp() -> None:
    """The same model from PuLP, against the CBC that comes with it."""
    import pulp

    from mipheur.integrations.pulp import MipHeur

    for solver in (pulp.PULP_CBC_CMD(msg=False), MipHeur(msg=False)):
        times = []
        for _ in range(200):
            problem = pulp.LpProblem("workshop", pulp.LpMaximize)
            chairs, tables = (pulp.LpVariable(name, 0, cat="Integer") for name in ("chairs", "tables"))
            problem += 5 * chairs + 8 * tables
            problem += chairs + tables <= 6
            problem += 5 * chairs + 9 * tables <= 45
            started = time.perf_counter()
            problem.solve(solver)
            times.append(1000 * (time.perf_counter() - started))
        print(
            f"{solver.name}: first {times[0]:.0f} ms, then a median of {statistics.median(times[1:]):.1f} ms"
        )


def study() -> None:
    """The command's whole time beyond the time limits, on runs that use all of theirs."""
    with tempfile.TemporaryDirectory() as folder:
        options = "--method exact --method auto --time-limit 0.5 --seeds 20 --threads 2"
        seconds = _command("compare", str(SAMPLE), *options.split(), "--out", folder)
    print(f"40 runs of 0.5 s took {seconds:.1f} s: {seconds / 40 - 0.5:.3f} s of overhead a run")


def report() -> None:
    """10,000 made-up runs with 30 improvements each: 250 instances, 4 methods, 2 limits and 5 seeds."""
    rng, template = random.Random(0), mipheur.solve(TINY)
    instances = [Instance(f"model{at}", "", "min", None, "ABCDE"[at % 5], str(at // 50)) for at in range(250)]
    contenders = [Contender(name, "auto", "highs") for name in "wxyz"]
    with tempfile.TemporaryDirectory() as folder:
        store = Store.begin(
            Path(folder), Study(tuple(instances), tuple(contenders), (10.0, 60.0), 5, 1, 1e-4), False
        )
        for trial in store.study.trials:
            moments = sorted(rng.uniform(0, trial.time_limit) for _ in range(30))
            trace = tuple(Improvement(at, 100 + 50 / (1 + at), "made up") for at in moments)
            result = replace(template, trace=trace, objective=trace[-1].objective, seconds=moments[-1])
            store.add(trial, outcome_of(result))
        print(f"the report on 10,000 runs took {_command('report', folder):.1f} s")


def coordinator() -> None:
    """The processor time of the caller and of the scheduler during one solve on a loopback cluster."""
    from distributed import Client

    with tempfile.TemporaryDirectory() as folder:
        common = [
            "--host",
            "127.0.0.1",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            f"{folder}/at",
        ]
        commands = [["scheduler", "--port", "0"], *[["worker", "--nthreads", "1", "--no-nanny"]] * 2]
        cluster = [
            psutil.Popen([sys.executable, "-m", "dask", *each, *common], stderr=subprocess.DEVNULL)
            for each in commands
        ]
        try:
            with Client(scheduler_file=f"{folder}/at") as client:
                client.wait_for_workers(2)
                model, watched = (
                    mipheur.read(SAMPLE),
                    {"coordinator": psutil.Process(), "scheduler": cluster[0]},
                )
                for threads in (0, 1, 2):
                    before = {name: sum(each.cpu_times()[:2]) for name, each in watched.items()}
                    if threads:
                        result = mipheur.solve(
                            model, method="lns", time_limit=15, threads=threads, scheduler=client
                        )
                        print(f"{threads} worker(s), {len(result.trace)} improvements in 15 s")
                    else:
                        print("idle for 15 s")
                        time.sleep(15)
                    for name, each in watched.items():
                        print(f"  {name}: {(sum(each.cpu_times()[:2]) - before[name]) / 15:.1%} of a core")
        finally:
            for process in cluster:
                process.kill()


def first() -> None:
    """From starting the command to its first line with a solution."""
    times = []
    for _ in range(9):
        started = time.monotonic()
        command = [sys.executable, "-m", "mipheur", "solve", str(SAMPLE), "--target", "1e12"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
            assert process.stderr is not None
            process.stderr.readline(), process.stderr.readline()
            times.append(time.monotonic() - started)
            process.stderr.read()
    print(f"first solution after a median of {statistics.median(times):.2f} s, at most {max(times):.2f} s")


def memory() -> None:
    """Each process of a 10-minute run, each minute: the caller, and then the workers in the order of their start."""
    _watch_memory(10, method="auto", threads=2)


def tree() -> None:
    """The same for the solver alone, whose search tree grows."""
    _watch_memory(5, method="exact", threads=1)


def _watch_memory(minutes: int, method: str, threads: int) -> None:
    settings = {"method": method, "threads": threads, "time_limit": 60 * minutes, "gap": 0}
    run = threading.Thread(target=mipheur.solve, args=(mipheur.read(SAMPLE),), kwargs=settings)
    run.start()
    for minute in range(1, minutes + 1):
        time.sleep(59.5)
        sizes = ", ".join(f"{each.memory_info().rss / 2**20:.0f}" for each in _family())
        print(f"minute {minute}: {sizes} MB", flush=True)
    run.join()


def _family() -> list[psutil.Process]:
    return [psutil.Process(), *sorted(psutil.Process().children(recursive=True), key=lambda each: each.pid)]


def _command(*arguments: str) -> float:
    started = time.monotonic()
    subprocess.run([sys.executable, "-m", "mipheur", *arguments], check=True, capture_output=True)
    return time.monotonic() - started


def main() -> None:
    benchmarks = {
        each.__name__: each for each in (calls, pulp, study, report, coordinator, first, memory, tree)
    }
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("benchmarks", nargs="+", choices=benchmarks)
    for name in parser.parse_args().benchmarks:
        benchmarks[name]()


if __name__ == "__main__":
    main()
