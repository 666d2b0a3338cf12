"""``mipheur compare`` and ``mipheur report``."""

import contextlib
import math
import os
import re
import shlex
import signal
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from mipheur.cli.help import GroupedCommand, PlainCommand, new_app
from mipheur.cli.options import (
    SchedulerOption,
    SenseOption,
    argument,
    input_option,
    output_option,
    search_option,
    stop_option,
)
from mipheur.cli.text import say
from mipheur.core.errors import InputError
from mipheur.core.model import Sense
from mipheur.core.result import Result
from mipheur.formats.decoding import read_text
from mipheur.formats.models import stem
from mipheur.formats.numbers import parse_number
from mipheur.run.methods import METHOD_NAMES

if TYPE_CHECKING:
    from mipheur.experiments.planning import StudyProgress

app = new_app()


class _CompareCommand(GroupedCommand):
    """Rewrites "--method a b" as "--method a --method b", since typer gives an option only one value."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        rewritten: list[str] = []
        for word in args:
            if _ends_with_method(rewritten) and _is_method(word):
                rewritten.append("--method")
            rewritten.append(word)
        return super().parse_args(ctx, rewritten)


def _ends_with_method(words: list[str]) -> bool:
    return bool(words) and (words[-2:-1] == ["--method"] or words[-1].startswith("--method="))


def _is_method(word: str) -> bool:
    """A plain word that names no file counts even if it is misspelt, so that the error lists the known methods."""
    name = word.split(" ")[0]
    if name in METHOD_NAMES:
        return not os.path.isfile(word)  # noqa: PTH113, since Path.is_file raises on a very long name
    return bool(re.fullmatch("[a-z][a-z-]*", name)) and not os.path.lexists(word)


@app.command(cls=_CompareCommand, epilog="FILE... are models or folders of them, or one TOML study file.")
def compare(
    files: Annotated[list[Path], argument(metavar="FILE...")],
    out: Annotated[
        Path | None,
        output_option(
            metavar="DIR", help="Where each run is stored as it ends.", show_default="a folder in runs/"
        ),
    ] = None,
    method: Annotated[
        list[str] | None,
        search_option(
            metavar="NAME...",
            help='One or more methods, each with any settings: highs auto "vnsbra k_step=5". '
            "The first is the baseline.",
            show_default="the solver alone, and auto",
        ),
    ] = None,
    time_limit: Annotated[
        list[float] | None, stop_option(metavar="S...", help="One or more time limits.", show_default="60")
    ] = None,
    seeds: Annotated[
        int | None, search_option(metavar="N", help="Runs of each method on each instance.", show_default="1")
    ] = None,
    threads: Annotated[
        int | None,
        search_option(metavar="N", help="Cores for each run.", show_default="all, up to 8; 1 on a cluster"),
    ] = None,
    solver: Annotated[
        str | None,
        search_option(metavar="highs|scip", help="For the methods that name none.", show_default="highs"),
    ] = None,
    gap: Annotated[
        float | None,
        stop_option(metavar="G", help="The relative gap that counts as optimal.", show_default="0.0001"),
    ] = None,
    best_known: Annotated[
        Path | None,
        input_option(
            metavar="FILE",
            help="Best-known objective values, as a CSV or .solu file.",
            show_default="the best found",
        ),
    ] = None,
    starts: Annotated[
        Path | None,
        input_option(
            metavar="DIR", help="A folder with NAME.sol for each instance, from which every method starts."
        ),
    ] = None,
    jobs: Annotated[
        int | None,
        search_option(metavar="N", help="Runs at once.", show_default="as many as the cores allow"),
    ] = None,
    extend: Annotated[
        bool, output_option("--extend", help="Add instances, methods, limits or seeds to the study in DIR.")
    ] = False,
    sense: SenseOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Run methods on instances under time limits, and say which is better.

    After Ctrl-C or a kill, the same command goes on where it stopped. 'mipheur report DIR' makes a page of it.
    """
    from mipheur.experiments import planning

    # An option takes one value, so in "--time-limit 10 60" the second arrives among the files.
    more_limits = {file: parse_number(bytes(file)) for file in files if time_limit and not file.exists()}
    more_limits = {file: limit for file, limit in more_limits.items() if not math.isnan(limit)}
    instances = [file for file in files if file not in more_limits]
    if extend and out is None:
        raise InputError("--extend needs --out, the folder of the study to add to")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    design = planning.design_study(
        instances,
        cast(Sense | None, sense),
        scheduler,
        methods=method or None,
        time_limits=[*time_limit, *more_limits.values()] if time_limit else None,
        seeds=seeds,
        threads=threads,
        solver=solver,
        gap=gap,
        best_known=best_known,
        starts=starts,
    )
    # The digest in the name lets the same study resume, and keeps different studies apart.
    out = out or Path("runs", f"{stem(instances[0].resolve().name)[:40]}-{design.study.digest[:8]}")
    try:
        with _progress_view() as show:
            comparison = planning.carry_out(design, out, extend, jobs, scheduler, show)
    except KeyboardInterrupt:
        say(f"interrupted; the finished runs are in {out}, and the same command goes on from there")
        sys.exit(130)
    print(comparison, flush=True)
    say(f"for a page with plots: mipheur report {shlex.quote(str(out))}")


@app.command(
    cls=PlainCommand, epilog="DIR is the --out of a comparison, or a result from solve --output NAME.json."
)
def report(folder: Annotated[Path, argument(metavar="DIR")]) -> None:
    """Write a comparison's tables, tests and plots into its folder, as report.html and CSV files.

    For a single result NAME.json it writes NAME-report.html: the curve, where the time went, and what to try next.
    """
    from mipheur.experiments.comparison import Comparison

    if folder.is_file():
        _report_result(folder)
        return
    comparison = Comparison(folder)
    say(f"written to {comparison.report()}, with the tables beside it as CSV")
    print(comparison)


def _report_result(file: Path) -> None:
    from mipheur.experiments.report import write_result_report
    from mipheur.experiments.single_run import summary

    try:
        result = Result.from_json(read_text(file).data)
    except InputError as error:
        raise InputError(
            f"{file}: {error}; report takes the folder of a comparison, or a result from solve --output NAME.json"
        ) from None
    name = file.name.partition(".json")[0]
    write_result_report(result, name, page := file.with_name(f"{name}-report.html"))
    say(f"written to {page}")
    print(summary(result))


@contextlib.contextmanager
def _progress_view() -> Iterator[Callable[["StudyProgress"], None]]:
    """Yields a callback that says how long the study will take, then shows a bar, or in a log a line for each 5%."""
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}"),
    )
    bar = bars.Progress(
        *columns, console=Console(stderr=True), refresh_per_second=2, disable=not sys.stderr.isatty()
    )

    def show(progress: "StudyProgress") -> None:
        done, total, left = progress.done, progress.total, _duration(progress.seconds_left)
        text = f"about {left} left at most" + f", {progress.failed} failed" * bool(progress.failed)
        if not bar.tasks:
            stored = f", of which {done} are stored already" * bool(done)
            say(
                f"{total} runs{stored}" + f"; expect about {left}, or less if runs end early" * (done < total)
            )
            bar.add_task("", total=total)
            bar.start()
        elif bar.disable and 20 * done // total > 20 * (done - 1) // total:
            say(f"{done} of {total} runs done" + f", {text}" * (done < total))
        bar.update(bar.task_ids[0], completed=done, description=text * (done < total))

    try:
        yield show
    finally:
        if not bar.disable:
            bar.stop()


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
