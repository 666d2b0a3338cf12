"""``mipheur solve``."""

import math
from pathlib import Path
from typing import Annotated

import typer

from mipheur.cli.options import (
    DEFAULT_MAX_SIZE,
    IndexOption,
    JsonOption,
    MaxSizeOption,
    ModelFile,
    SchedulerOption,
    SenseOption,
    read_problem,
    refuse_overwriting,
)
from mipheur.cli.output import OutputFile, PlotFile
from mipheur.cli.progress import Progress
from mipheur.cli.text import say
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.core.parameters import key_and_value
from mipheur.core.problem import Problem
from mipheur.core.result import Result
from mipheur.files import read_solution
from mipheur.formats.solutions import SolutionFile
from mipheur.runtime.launching import NewProcesses
from mipheur.runtime.observer import Observer
from mipheur.runtime.scoreboard import Scoreboard
from mipheur.runtime.settings import Settings
from mipheur.session import Plan, Session
from mipheur.solving import launcher_for


def solve(
    file: ModelFile,
    method: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="auto, exact, lns, locbra, vnsbra and more: see 'mipheur methods'."
        ),
    ] = "auto",
    solver: Annotated[str, typer.Option(metavar="highs|scip", help="The solver under the method.")] = "highs",
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds of wall time, reading included.  [default: 60]")
    ] = None,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Cores to keep busy.  [default: all, up to 8]")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seeds the method and the solver.")] = 0,
    start: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A whole or partial solution to start from.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Keep the best solution here; with a .json name, the whole result."
        ),
    ] = None,
    param: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUE",
            help="A parameter from 'mipheur methods', or solver.OPTION=VALUE. Repeatable.",
        ),
    ] = None,
    as_json: JsonOption = False,
    gap: Annotated[float, typer.Option(metavar="G", help="The relative gap that counts as optimal.")] = 1e-4,
    target: Annotated[float | None, typer.Option(metavar="V", help="Stop at a solution this good.")] = None,
    stall: Annotated[
        float | None, typer.Option(metavar="S", help="Stop S seconds after the last improvement.")
    ] = None,
    work_limit: Annotated[
        float | None,
        typer.Option(
            metavar="W", help="A repeatable run on one thread, for roughly W seconds' worth of work."
        ),
    ] = None,
    distance_columns: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Columns that distance cuts count; * stands for any text. Repeatable."
        ),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the run, as .png, .svg or .pdf.")
    ] = None,
    duals: Annotated[
        bool,
        typer.Option("--duals", help="Also give duals and reduced costs, with the integer columns fixed."),
    ] = False,
    scheduler: SchedulerOption = None,
    sense: SenseOption = None,
    index: IndexOption = None,
    max_size: MaxSizeOption = DEFAULT_MAX_SIZE,
) -> None:
    """Find the best checked solution within a time limit.

    Progress goes to stderr, and Ctrl-C ends the search with the best solution so far. The exit status is
    0 with a solution, 1 without one, and 2 for bad input.
    """
    clock = Budget(math.inf)
    params = dict(key_and_value(text, "--param") for text in param or [])
    for written in filter(None, (output, plot)):
        refuse_overwriting(written, file)
    keeper, drawing = OutputFile(output), PlotFile(plot)

    def read_files() -> tuple[Model | Problem, SolutionFile | None]:
        problem = read_problem(file, sense, index, max_size)
        plan.tasks(problem)  # refuses a method that is not for this problem
        return problem, None if start is None else read_solution(start, problem)

    with launcher_for(scheduler, NewProcesses(fork=True)) as launcher:
        settings = Settings.choose(
            launcher.cores,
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
        session = Session(plan, clock, launcher)
        with session.coordinator as coordinator:
            loaded = coordinator.load(read_files)
            if isinstance(loaded, Result):
                result = loaded
                for warning in result.warnings:
                    say(f"warning: {warning}")
            else:
                problem, given = loaded
                with Progress(problem, settings) as progress:

                    def watch(board: Scoreboard) -> None:
                        keeper.update(board)
                        progress.update(board)

                    result = session.run(problem, given, Observer(watch), (), distance_columns or None, duals)
                    result = session.coordinator.follow_up(result)
            keeper.finish(result)

    keeper.show(result, as_json)
    drawing.draw(result, file.name)
    raise typer.Exit(2 if keeper.failed else 1 if result.x is None else 0)
