"""Making a study's runs, here or on a cluster. Each yields the runs as they finish."""

import math
import threading
import warnings
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from typing import Protocol

from mipheur.api.workers import Workers
from mipheur.core.budget import Budget
from mipheur.core.errors import InputError, ReadWarning
from mipheur.core.fingerprint import fingerprint
from mipheur.core.status import StopReason
from mipheur.experiments.crowding import warn_if_busy
from mipheur.experiments.design import Trial
from mipheur.experiments.sources import Source
from mipheur.experiments.store import RunOutcome, outcome_of
from mipheur.formats.starts import StartLike
from mipheur.processes.cores import usable_cores
from mipheur.run.observer import Flag, Observer
from mipheur.run.request import Request
from mipheur.run.session import Plan, Session

Finishing = Generator[tuple[Trial, RunOutcome], None, None]


@dataclass(frozen=True)
class Order:
    """All that a run needs. ``kernels`` are loaded before its clock starts, so that no run pays for compiling."""

    trial: Trial
    source: Source
    fingerprint: str
    plan: Plan
    kernels: tuple[Callable[[], object], ...]
    starts: Sequence[StartLike] = ()


class Runner(Protocol):
    @property
    def slots(self) -> int:
        """How many runs go at once."""

    def run(self, orders: Sequence[Order]) -> Finishing: ...


def perform(order: Order, workers: Workers, cancel: Flag) -> RunOutcome | None:
    """What to store of the run, or None if it was cut short. Whatever goes wrong is stored as its failure."""
    try:
        workers.compile(order.kernels)
        clock = Budget(math.inf)
        problem = order.source.load()
        with Session(order.plan, clock, workers, Observer(cancel=cancel), problem) as session:
            result = session.search(problem, Request(starts=lambda: order.starts))
        if result.stop_reason in (StopReason.CANCELLED, StopReason.INTERRUPTED):
            return None
        if fingerprint(problem) != order.fingerprint:
            return outcome_of(None, "the instance has changed since the study began")
    except Exception as error:
        return outcome_of(None, f"{type(error).__name__}: {error}")
    return outcome_of(result, result.warnings[-1] if result.stop_reason is StopReason.FAILED else None)


class LocalRunner:
    def __init__(self, threads: int, jobs: int | None) -> None:
        cores = usable_cores()
        if threads * (jobs or 1) > cores:
            raise InputError(
                f"{jobs or 1} run(s) of {threads} thread(s) need more than the {cores} cores here, "
                "and timings on shared cores mean little"
            )
        self.slots, self._threads = jobs or cores // threads, threads

    def perform(self, order: Order, workers: Workers, cancel: Flag) -> RunOutcome | None:
        return perform(order, workers, cancel)

    def run(self, orders: Sequence[Order]) -> Finishing:
        stop = threading.Event()
        remarks = {"busy": True} if warn_if_busy(min(self.slots, len(orders)) * self._threads) else {}
        with warnings.catch_warnings(), Workers() as workers, ThreadPoolExecutor(self.slots) as pool:
            warnings.simplefilter("ignore", ReadWarning)  # they were given when the study was checked
            workers.compile(kernel for order in orders for kernel in order.kernels)
            futures = {pool.submit(self.perform, order, workers, stop): order.trial for order in orders}
            try:
                for future in as_completed(list(futures)):
                    if (outcome := future.result()) is None:
                        raise KeyboardInterrupt  # it reached the run, but not this thread
                    yield futures.pop(future), (outcome[0] | remarks, outcome[1])
            finally:
                stop.set()
                pool.shutdown(cancel_futures=True)
