"""``mipheur explain``."""

import math
import sys
from typing import Annotated

from mipheur.cli.help import PlainCommand, new_app
from mipheur.cli.options import (
    DEFAULT_MAX_SIZE,
    FILE_HELP,
    IndexOption,
    JsonOption,
    MaxSizeOption,
    ModelArgument,
    SenseOption,
    TimeLimitOption,
    numbers_by_name,
    option,
    read_problem,
)
from mipheur.cli.text import print_facts, say
from mipheur.core.budget import Budget
from mipheur.core.explanation import Explanation
from mipheur.core.problem import model_of
from mipheur.core.status import Status
from mipheur.processes.new_processes import NewProcesses
from mipheur.run.explaining import Explainer

app = new_app()


@app.command(cls=PlainCommand, epilog=FILE_HELP)
def explain(
    file: ModelArgument,
    solver: Annotated[str, option(metavar="highs|scip", help="The solver that tests feasibility.")] = "highs",
    time_limit: TimeLimitOption = None,
    protect: Annotated[
        list[str] | None,
        option(
            metavar="NAME",
            help="Rows that the relaxation must leave alone; * stands for any text. Repeatable.",
        ),
    ] = None,
    weight: Annotated[
        list[str] | None, option(metavar="NAME=W", help="Rows whose changes count W times. Repeatable.")
    ] = None,
    as_json: JsonOption = False,
    sense: SenseOption = None,
    index: IndexOption = None,
    max_size: MaxSizeOption = DEFAULT_MAX_SIZE,
) -> None:
    """Say why a model is infeasible: the rows and bounds that conflict, and the least relaxation.

    Ctrl-C ends the search with the smallest conflict so far. The exit status is 0 with a conflict or for a
    feasible model, 1 if neither was proved, and 2 for bad input.
    """
    clock, rows_shown = Budget(math.inf), math.inf
    weights = numbers_by_name(weight, "--weight", "W")

    def on_conflict(rows: int) -> None:
        nonlocal rows_shown
        if 2 * rows < rows_shown:  # a line each time that the conflict has halved
            rows_shown = rows
            say(f"{clock.elapsed:8.2f} s  a conflict within {rows:,} row{'s' * (rows != 1)}")

    with Explainer(solver, time_limit, clock, NewProcesses(fork=True)) as explainer:
        loaded = explainer.load(lambda: read_problem(file, sense, index, max_size))
        if isinstance(loaded, Explanation):
            explanation = loaded
        else:
            say(f"{loaded}; explain on {solver}, {explainer.settings.time_limit:g} s")
            explanation = explainer.run(model_of(loaded), protect, weights, on_conflict)
    for warning in explanation.warnings:
        say(f"warning: {warning}")
    if as_json:
        print(explanation.to_json())
    else:
        print_facts(explanation.facts())
    sys.exit(1 if explanation.status is Status.UNKNOWN else 0)
