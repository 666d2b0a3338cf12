"""``mipheur solve``."""

import math
import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from mipheur.api.files import read_solution
from mipheur.cli.head_start import HeadStart, Loaded
from mipheur.cli.help import GroupedCommand, new_app
from mipheur.cli.options import (
    DEFAULT_MAX_SIZE,
    FILE_HELP,
    IndexOption,
    JsonOption,
    MaxSizeOption,
    ModelArgument,
    SchedulerOption,
    SenseOption,
    TimeLimitOption,
    output_option,
    read_problem,
    refuse_overwriting,
    search_option,
    stop_option,
)
from mipheur.cli.text import say
from mipheur.core.budget import Budget
from mipheur.core.parameters import key_and_value
from mipheur.core.result import Result
from mipheur.formats.solutions import SolutionFile
from mipheur.processes.environment import lasting_objects
from mipheur.processes.new_processes import NewProcesses

app = new_app()


@app.command(cls=GroupedCommand, epilog=FILE_HELP)
def solve(
    context: typer.Context,
    file: ModelArgument,
    method: Annotated[
        str,
        search_option(
            metavar="NAME", help="auto, highs, scip, lns, locbra, vnsbra and more: see 'mipheur methods'."
        ),
    ] = "auto",
    solver: Annotated[
        str | None,
        search_option(
            metavar="highs|scip", help="The MIP solver that the method calls.", show_default="highs"
        ),
    ] = None,
    time_limit: TimeLimitOption = None,
    threads: Annotated[
        int | None, search_option(metavar="N", help="Cores to keep busy.", show_default="all, up to 8")
    ] = None,
    seed: Annotated[int, search_option(metavar="N", help="Seeds the method and the solver.")] = 0,
    start: Annotated[
        Path | None, search_option(metavar="FILE", help="A whole or partial solution to start from.")
    ] = None,
    output: Annotated[
        Path | None,
        output_option(metavar="FILE", help="Keep the incumbent here; with a .json name, the whole result."),
    ] = None,
    param: Annotated[
        list[str] | None,
        search_option(
            metavar="KEY=VALUE",
            help="A parameter from 'mipheur methods NAME', or solver.OPTION=VALUE. Repeatable.",
        ),
    ] = None,
    as_json: JsonOption = False,
    gap: Annotated[float, stop_option(metavar="G", help="The relative gap that counts as optimal.")] = 1e-4,
    target: Annotated[float | None, stop_option(metavar="V", help="Stop at a solution this good.")] = None,
    stall: Annotated[
        float | None, stop_option(metavar="S", help="Stop S seconds after the last improvement.")
    ] = None,
    work_limit: Annotated[
        float | None,
        stop_option(
            metavar="W", help="A repeatable run on one thread, for roughly W seconds' worth of work."
        ),
    ] = None,
    distance_columns: Annotated[
        list[str] | None,
        search_option(
            metavar="NAME",
            help="Columns that count in the distance between solutions; * stands for any text. Repeatable.",
        ),
    ] = None,
    plot: Annotated[
        Path | None, output_option(metavar="FILE", help="Draw the run, as .png, .svg or .pdf.")
    ] = None,
    duals: Annotated[
        bool,
        output_option("--duals", help="Also give duals and reduced costs, with the integer columns fixed."),
    ] = False,
    scheduler: SchedulerOption = None,
    sense: SenseOption = None,
    index: IndexOption = None,
    max_size: MaxSizeOption = DEFAULT_MAX_SIZE,
) -> None:
    """Find the best checked solution within a time limit.

    Progress goes to stderr, and Ctrl-C ends the search with the incumbent. The exit status is
    0 with a solution, 1 without one, and 2 for bad input.
    """
    head_start = context.with_resource(HeadStart(partial(read_problem, file, sense, index, max_size)))
    if work_limit is None and scheduler is None:
        is_plain = method == "auto" and not (param or start)
        head_start.begin(file, threads, seed if is_plain else None)
    with lasting_objects():
        from mipheur.api.solving import source_for
        from mipheur.cli.output import OutputFile, PlotFile
        from mipheur.cli.progress import SolveProgress
        from mipheur.run.scoreboard import Scoreboard
        from mipheur.run.session import Plan, Session
        from mipheur.run.settings import Settings

    clock = Budget(math.inf)
    params = dict(key_and_value(text, "--param") for text in param or ())
    for written in filter(None, (output, plot)):
        refuse_overwriting(written, file)
    output_file, plot_file = OutputFile(output), PlotFile(plot)

    def read_files() -> tuple[Loaded, SolutionFile | None]:
        read = head_start.load()
        plan.tasks(read.problem)  # raises if the method does not take this kind of problem
        return read, None if start is None else read_solution(start, read.problem)

    with source_for(scheduler, NewProcesses(fork=True)) as source:
        settings = Settings.choose(
            source.cores,
            time_limit,
            threads,
            work_limit,
            method=method,
            solver=solver,
            seed=seed,
            gap=gap,
            target=target,
            stall=stall,
        )
        plan = Plan(settings, params)
        with Session(plan, clock, source) as session:
            loaded = session.load(read_files)
            if isinstance(loaded, Result):
                result = loaded
                for warning in result.warnings:
                    say(f"warning: {warning}")
            else:
                (problem, point), given = loaded
                with SolveProgress(problem, settings) as progress:

                    def watch(board: Scoreboard) -> None:
                        output_file.update(board)
                        progress.update(board)

                    session.observer.watch = watch
                    result = session.search(
                        problem,
                        lambda: given,
                        distance_columns=distance_columns or None,
                        duals=duals,
                        jumped_to=point,
                    )
                    result = session.follow_up(result)
            output_file.finish(result)

    output_file.show(result, as_json)
    plot_file.draw(result, file.name)
    sys.exit(2 if output_file.failed else 1 if result.x is None else 0)
