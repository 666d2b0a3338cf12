"""``mipheur solve``."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from mipheur.cli.options import (
    DEFAULT_MAX_SIZE,
    IndexOption,
    JsonOption,
    MaxSizeOption,
    ModelFile,
    SenseOption,
    read_problem,
    refuse_overwriting,
)
from mipheur.cli.output import OutputFile
from mipheur.cli.progress import Progress
from mipheur.cli.text import number, percent, print_facts, say
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.problem import Problem
from mipheur.core.result import Result
from mipheur.files import read_solution
from mipheur.formats.solutions import SolutionFile
from mipheur.problems.bmcp.instance import BmcpResult
from mipheur.runtime.scoreboard import Scoreboard
from mipheur.runtime.settings import Settings, default_threads
from mipheur.solving import Session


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
        float, typer.Option(metavar="S", help="Seconds of wall time, reading included.")
    ] = 60,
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
    sense: SenseOption = None,
    index: IndexOption = 1,
    max_size: MaxSizeOption = DEFAULT_MAX_SIZE,
) -> None:
    """Find the best checked solution within a time limit.

    Progress goes to stderr, and Ctrl-C ends the search with the best solution so far. The exit status is
    0 with a solution, 1 without one, and 2 for bad input.
    """
    settings = Settings(
        method=method,
        solver=solver,
        time_limit=time_limit,
        threads=default_threads() if threads is None else threads,
        seed=seed,
        gap=gap,
        target=target,
        stall=stall,
    )
    params = dict(map(_key_and_value, param or []))
    if output is not None:
        refuse_overwriting(output, file)
    keeper = OutputFile(output)

    def read_files() -> tuple[Model | Problem, SolutionFile | None]:
        problem = read_problem(file, sense, index, max_size)
        session.tasks_for(problem)  # refuses a method that is not for this kind of problem
        return problem, None if start is None else read_solution(start, problem)

    # This process is new and has no threads, so it may fork. Elsewhere than on Linux, system libraries mind.
    session = Session(settings, params, fork=sys.platform == "linux")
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

                result = session.run(problem, given, watch)
        keeper.finish(result)

    if as_json:
        print(result.to_json())
    else:
        _print_summary(result, keeper.written)
    raise typer.Exit(2 if keeper.failed else 1 if result.x is None else 0)


def _key_and_value(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--param takes KEY=VALUE, not {text!r}")
    return key.strip(), value


def _print_summary(result: Result, written: Path | None) -> None:
    facts: list[tuple[str, object]] = [
        ("status", result.status),
        ("objective", number(result.objective)),
        ("bound", number(result.bound)),
        ("gap", percent(result.gap)),
        ("stopped", f"{result.stop_reason.replace('_', ' ')}, after {result.seconds:.2f} s"),
    ]
    if isinstance(result, BmcpResult) and result.item_names is not None:
        more = f" and {len(result.item_names) - 30} more" if len(result.item_names) > 30 else ""
        facts += [
            ("cost", number(result.cost)),
            ("items", ", ".join(result.item_names[:30]) + more or "none"),
        ]
    print_facts([*facts, ("written to", written)] if written else facts)
