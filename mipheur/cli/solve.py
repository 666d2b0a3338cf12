"""``mipheur solve``."""

import math
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from mipheur.cli.head_start import HeadStart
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
    numbers_by_name,
    output_option,
    planning_option,
    read_problem,
    refuse_overwriting,
    search_option,
    stop_option,
)
from mipheur.cli.text import say
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.core.parameters import key_and_value
from mipheur.core.problem import Problem
from mipheur.core.result import Result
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
        list[Path] | None,
        search_option(metavar="FILE", help="A whole or partial solution to start from. Repeatable."),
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
    previous: Annotated[
        Path | None,
        planning_option(
            metavar="FILE", help="The plan to stay close to: by default, with the fewest changes."
        ),
    ] = None,
    max_changes: Annotated[
        int | None, planning_option(metavar="N", help="The most integer columns that may differ from it.")
    ] = None,
    change_cost: Annotated[
        float | None, planning_option(metavar="C", help="The price of each that does.")
    ] = None,
    fix: Annotated[
        list[str] | None,
        planning_option(metavar="NAME", help="Columns that keep their previous values. Repeatable."),
    ] = None,
    soft: Annotated[
        list[str] | None,
        planning_option(
            metavar="NAME=PRICE", help="Rows that may be missed, at this price a unit. Repeatable."
        ),
    ] = None,
    alternatives: Annotated[
        int | None, planning_option(metavar="K", help="Find K solutions that differ, the best included.")
    ] = None,
    min_distance: Annotated[
        int | None,
        planning_option(metavar="D", help="Any two differ in D or more integer columns.", show_default="1"),
    ] = None,
    within: Annotated[
        float | None,
        planning_option(metavar="G", help="Each is within this relative gap of the best."),
    ] = None,
    checkpoint: Annotated[
        Path | None, planning_option(metavar="DIR", help="Keep the run's state here, and go on from it.")
    ] = None,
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
        is_plain = method == "auto" and not (param or start or previous or checkpoint)
        head_start.begin(file, threads, seed if is_plain else None)
    with lasting_objects():
        from mipheur.api.earlier import read_previous, read_starts
        from mipheur.api.solving import source_for
        from mipheur.cli.output import OutputFile, PlotFile
        from mipheur.cli.progress import SolveProgress
        from mipheur.run.planning.options import PlanningOptions
        from mipheur.run.progress import Progress
        from mipheur.run.request import Request
        from mipheur.run.session import Plan, Session
        from mipheur.run.settings import Settings

    clock = Budget(math.inf)
    params = dict(key_and_value(text, "--param") for text in param or ())
    for written in filter(None, (output, plot)):
        refuse_overwriting(written, file)
    output_file, plot_file = OutputFile(output), PlotFile(plot)

    planning = PlanningOptions(
        previous=previous,
        max_changes=max_changes,
        change_cost=change_cost,
        fix=fix or None,
        soft=numbers_by_name(soft, "--soft", "PRICE"),
        alternatives=alternatives,
        min_distance=min_distance,
        within=within,
        checkpoint=checkpoint,
    )

    def read_files() -> tuple[Model | Problem, Request]:
        problem, point = head_start.load()
        request = Request(
            distance_columns=distance_columns or None, duals=duals, jumped_to=point, planning=planning
        )
        session.tasks_for(problem, request)
        output_file.read(problem)
        starts, values = read_starts(start, problem), read_previous(previous, problem)
        return problem, replace(request, starts=lambda: starts, previous=lambda: values)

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
                problem, request = loaded
                with SolveProgress(problem, settings) as progress:

                    def watch(board: Progress) -> None:
                        output_file.update(board)
                        progress.update(board)

                    session.observer.watch = watch
                    result = session.follow_up(session.search(problem, request))
            output_file.finish(result)

    output_file.show(result, as_json)
    plot_file.draw(result, file.name)
    sys.exit(2 if output_file.failed else 1 if result.x is None else 0)
