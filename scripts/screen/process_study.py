"""Making a screening's runs each in a process of its own: another solver, or the whole command."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from mipheur import Result
from mipheur.api.workers import Workers
from mipheur.experiments.design import Contender
from mipheur.experiments.planning import complete, prepare
from mipheur.experiments.running import LocalRunner, Order
from mipheur.experiments.sources import sources_from
from mipheur.experiments.store import RunOutcome, Store, outcome_of
from mipheur.run.observer import Flag
from scripts.peer_runners import RUNNERS
from scripts.screen.models import Entry
from scripts.screen.setting import Setting
from scripts.screen.study import show_progress


class ProcessRunner(LocalRunner):
    def __init__(self, run: Callable[[Path], Result], setting: Setting, jobs: int) -> None:
        super().__init__(setting.threads, jobs)
        self._run = run

    def perform(self, order: Order, workers: Workers, cancel: Flag) -> RunOutcome | None:
        file = order.source.content
        assert isinstance(file, Path)
        result = self._run(file)
        # A peer that is not installed must show as failed, and not merely as beaten.
        has_failed = result.method in RUNNERS and result.warnings and not result.trace
        failure = result.warnings[-1] if has_failed else None
        return None if cancel.is_set() else outcome_of(result, failure)


def run_process_study(
    run: Callable[[Path], Result], setting: Setting, entries: Sequence[Entry], out: Path, jobs: int
) -> None:
    peer, runner = setting.method.split()[0], ProcessRunner(run, setting, jobs)
    # It is planned as the solver alone would be, and then runs in its place.
    design = prepare(
        sources_from({each.name: each.file for each in entries}),
        setting.threads,
        f"exact name={peer}",
        setting.time_limit,
        best_known={each.name: each.best_known for each in entries},
    )
    store = Store.begin(out, replace(design.study, contenders=(Contender(peer, peer, peer),)), extend=True)
    complete(store, design.orders, runner, show_progress)
