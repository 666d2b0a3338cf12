"""``compare``: from a user's arguments to a stored study."""

import contextlib
import logging
import math
import os
import random
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mipheur.api.earlier import read_starts
from mipheur.backends import check_backend
from mipheur.core.display import listed
from mipheur.core.errors import InputError, ReadWarning
from mipheur.core.fingerprint import fingerprint
from mipheur.core.model import Sense
from mipheur.core.parameters import convert
from mipheur.core.problem import model_of
from mipheur.experiments.best_known import read_best_known
from mipheur.experiments.comparison import Comparison
from mipheur.experiments.crowding import claimed
from mipheur.experiments.design import Contender, Instance, Study, Trial
from mipheur.experiments.kernels import kernel_loaders
from mipheur.experiments.running import LocalRunner, Order, Runner
from mipheur.experiments.sources import Source, sources_from
from mipheur.experiments.starts import starts_by_name
from mipheur.experiments.store import Store
from mipheur.experiments.study_file import read_study
from mipheur.formats.starts import start_values
from mipheur.processes.cores import default_threads
from mipheur.processes.signals import plain_ctrl_c
from mipheur.run.session import Plan
from mipheur.run.settings import DEFAULT_SECONDS, Settings

logger = logging.getLogger("mipheur")

FilePath = str | os.PathLike[str]


class StudyProgress(NamedTuple):
    """``seconds_left`` is what the waiting runs take if each uses its whole limit."""

    done: int
    total: int
    failed: int
    seconds_left: float


def compare(
    instances: Any,
    methods: Iterable[str | Mapping[str, Any]] | None = None,
    *,
    out: FilePath | None = None,
    time_limits: float | Iterable[float] | None = None,
    seeds: int | None = None,
    threads: int | None = None,
    solver: str | None = None,
    gap: float | None = None,
    sense: Sense | None = None,
    best_known: FilePath | Mapping[str, float] | None = None,
    jobs: int | None = None,
    extend: bool = False,
    scheduler: Any = None,
    on_progress: Callable[[StudyProgress], object] | None = None,
    starts: FilePath | Mapping[str, Any] | None = None,
) -> Comparison:
    """Run every method on every instance, at each time limit and seed, and store each run as it ends.

    Args:
        instances: files, folders and problems, in a list or by name; or a TOML study file, whose settings stand
            wherever an argument is not given.
        methods: such as ``"highs"`` and ``"vnsbra solver=scip k_step=5"``, or mappings with those keys. The first
            is the baseline. By default the solver alone, and ``auto``.
        out: the study's folder; by default a new temporary one. The same call goes on where it stopped.
        time_limits: in seconds; by default 60.
        seeds: runs for each instance, method and limit; by default 1.
        threads: the cores of each run; by default all that the process may use, up to 8, or 1 on a cluster.
        solver: for the methods that name none; by default ``highs``.
        gap: the relative gap within which a solution counts as optimal; by default 1e-4.
        sense: for files that state none, or the wrong one.
        best_known: values by instance name, or a CSV or ``.solu`` file of them; by default the best found.
        jobs: runs at once; by default as many as the cores allow.
        extend: add instances, methods, limits or seeds to the study that ``out`` holds.
        scheduler: the address of a Dask scheduler, or a ``Client``, whose workers are to make the runs.
        on_progress: called before the first run and after each, with ``done``, ``total``, ``failed`` and
            ``seconds_left``.
        starts: a folder with ``NAME.sol`` for the instance NAME, or starts by name. Every method begins from them.
    """
    design = design_study(
        instances,
        sense,
        scheduler,
        methods=methods,
        time_limits=time_limits,
        seeds=seeds,
        threads=threads,
        solver=solver,
        gap=gap,
        best_known=best_known,
        starts=starts,
    )
    return carry_out(design, out, extend, jobs, scheduler, on_progress)


@dataclass(frozen=True)
class Design:
    """A study, and what each of its runs needs."""

    study: Study
    orders: Mapping[Trial, Order]


def design_study(instances: Any, sense: Sense | None, scheduler: Any, **given: Any) -> Design:
    """``given`` are the arguments of ``prepare``. For one that is None the study file decides, or the default."""
    sources, settings = _sources_and_settings(instances, sense)
    settings.setdefault("threads", default_threads() if scheduler is None else 1)
    return prepare(sources, **settings | {key: value for key, value in given.items() if value is not None})


def carry_out(
    design: Design,
    out: FilePath | None,
    extend: bool,
    jobs: int | None,
    scheduler: Any,
    on_progress: Callable[[StudyProgress], object] | None,
) -> Comparison:
    with _runner(scheduler, design.study.threads, convert("jobs", jobs, int | None, least=1)) as runner:
        store = Store.begin(Path(out or tempfile.mkdtemp(prefix="mipheur-")), design.study, extend)
        with plain_ctrl_c():
            complete(store, design.orders, runner, on_progress)
    return Comparison(store.folder)


def prepare(
    sources: Sequence[Source],
    threads: int,
    methods: Any = None,
    time_limits: Any = DEFAULT_SECONDS,
    seeds: int = 1,
    solver: str = "highs",
    gap: float = 1e-4,
    best_known: FilePath | Mapping[str, float] | None = None,
    starts: Any = None,
) -> Design:
    """Read every instance and try every method's settings on it, so that a mistake shows before the first run."""
    check_backend(solver, {})
    methods = (solver, "auto") if methods is None else methods
    contenders = [Contender.parse(method, solver) for method in _as_list(methods)]
    limits = [convert("a time limit", limit, float, least=1e-3, most=1e9) for limit in _as_list(time_limits)]
    common = Settings(threads=threads, gap=gap)
    plans = [
        Plan(replace(common, method=each.method, solver=each.solver), each.params) for each in contenders
    ]
    known = _best_known(best_known, [source.name for source in sources])
    starts = starts_by_name(starts, [source.name for source in sources])

    instances, parts = [], {}
    for source in sources:
        problem = source.load()
        given, digest = read_starts(starts.get(source.name), problem), fingerprint(problem)
        # With other starts it is another study.
        values = [
            np.nan_to_num(start_values(each, problem, lambda _: None)[0], nan=math.inf) for each in given
        ]
        instance = Instance(
            source.name,
            fingerprint(problem, *values) if values else digest,
            model_of(problem).sense,
            known.get(source.name),
            source.family,
            source.size,
        )
        instances.append(instance)
        for contender, plan in zip(contenders, plans, strict=True):
            try:
                plan.tasks(problem)  # which refuses settings that do not suit the problem
            except InputError as error:
                raise InputError(f"{contender.name} on {source.name}: {error}") from None
            kernels = kernel_loaders(problem, contender.method)
            parts[source.name, contender.name] = source, digest, plan, kernels, given

    seeds = convert("seeds", seeds, int, least=1, most=10**6)
    study = Study(
        tuple(instances), tuple(contenders), tuple(sorted(limits)), seeds, common.threads, common.gap
    )
    orders = {}
    for trial in study.trials:
        source, digest, plan, kernels, given = parts[trial[:2]]
        orders[trial] = Order(
            trial, source, digest, plan.changed(time_limit=trial.time_limit, seed=trial.seed), kernels, given
        )
    return Design(study, orders)


def complete(
    store: Store,
    orders: Mapping[Trial, Order],
    runner: Runner,
    on_progress: Callable[[StudyProgress], object] | None,
) -> None:
    """Make the runs that the store lacks, in random order, so that a slow spell of the machine favours no method."""
    waiting = store.waiting()
    random.Random().shuffle(waiting)
    total, seconds = len(orders), sum(trial.time_limit for trial in waiting)
    progress = StudyProgress(total - len(waiting), total, 0, seconds / runner.slots)
    report = on_progress or (lambda progress: None)
    report(progress)
    if not waiting:
        return
    runs = runner.run([orders[trial] for trial in waiting])
    with claimed(store.folder), contextlib.closing(runs) as finished:
        for trial, outcome in finished:
            store.add(trial, outcome)
            seconds -= trial.time_limit
            failure = outcome[0]["failure"]
            if failure:
                logger.warning("%s failed on %s: %s", trial.contender, trial.instance, failure)
            progress = StudyProgress(
                progress.done + 1, total, progress.failed + bool(failure), max(seconds, 0) / runner.slots
            )
            report(progress)


@contextlib.contextmanager
def _runner(scheduler: Any, threads: int, jobs: int | None) -> Iterator[Runner]:
    if scheduler is None:
        yield LocalRunner(threads, jobs)
    else:
        from mipheur.experiments.cluster_running import ClusterRunner
        from mipheur.processes.cluster import Cluster

        with Cluster(scheduler) as cluster:
            yield ClusterRunner(cluster, threads, jobs)


def _sources_and_settings(instances: Any, sense: Sense | None) -> tuple[list[Source], dict[str, Any]]:
    alone = instances[0] if isinstance(instances, list | tuple) and len(instances) == 1 else instances
    if not isinstance(alone, str | os.PathLike) or Path(alone).suffix.lower() != ".toml":
        return sources_from(instances, sense), {}
    sources, settings = read_study(Path(alone))
    return sources_from([replace(source, sense=sense or source.sense) for source in sources]), settings


def _best_known(given: FilePath | Mapping[str, float] | None, names: list[str]) -> dict[str, float]:
    if given is None:
        return {}
    if not isinstance(given, str | os.PathLike | Mapping):
        raise InputError(f"best_known must be a file, or values by name, not {given!r}")
    values = given if isinstance(given, Mapping) else read_best_known(given)
    if missing := [name for name in names if name not in values]:
        message = f"no best known value is given for {listed(missing)}; the best found stands in"
        warnings.warn(message, ReadWarning, stacklevel=2)
    largest = math.nextafter(math.inf, 0)
    return {
        name: convert(f"the best known value of {name}", values[name], float, -largest, largest)
        for name in names
        if name in values
    }


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | Mapping) else [value]
