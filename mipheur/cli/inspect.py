"""The commands that do not search: ``check``, ``info`` and ``convert``."""

import dataclasses
import json
import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import numpy as np

from mipheur.api.files import read_solution, write
from mipheur.cli.help import PlainCommand, new_app
from mipheur.cli.options import (
    DEFAULT_MAX_SIZE,
    FILE_HELP,
    IndexOption,
    JsonOption,
    MaxSizeOption,
    ModelArgument,
    SenseOption,
    argument,
    option,
    read_problem,
    refuse_overwriting,
)
from mipheur.cli.text import print_facts, say
from mipheur.core.check import Violation
from mipheur.core.check import check as check_point
from mipheur.core.display import number, printable
from mipheur.core.problem import Problem, model_of
from mipheur.core.structure import ObjectiveFacts, Structure, describe
from mipheur.formats.atomic import ensure_writable
from mipheur.numerics.risks import risks
from mipheur.problems.gap.instance import Gap
from mipheur.reformulations.soft_rows import SoftRows

_VIOLATIONS_SHOWN = 10

app = new_app()


@app.command(
    cls=PlainCommand, epilog=f"{FILE_HELP} SOLUTION is from mipheur, MIPLIB or any of the usual solvers."
)
def check(
    file: ModelArgument,
    solution: Annotated[Path, argument(metavar="SOLUTION")],
    tolerance: Annotated[
        float | None,
        option(
            metavar="T",
            help="By how much a row, a bound or integrality may be violated.",
            show_default="1e-6, less for small data",
        ),
    ] = None,
    as_json: JsonOption = False,
    sense: SenseOption = None,
    index: IndexOption = None,
    max_size: MaxSizeOption = DEFAULT_MAX_SIZE,
) -> None:
    """Check a solution, and name the rows that it violates most.

    Columns that the solution does not name count as 0. The exit status is 0 if it is feasible, 1 if it is
    not, and 2 for bad input.
    """
    problem = read_problem(file, sense, index, max_size)
    given = read_solution(solution, problem)
    verdict = check_point(model_of(problem), np.nan_to_num(given.values), tolerance)
    if given.unknown_names:
        names = ", ".join(given.unknown_names[:5])
        say(
            f"warning: {solution} has {len(given.unknown_names)} name(s) that the model lacks, such as {names}"
        )
    if given.objective is not None and not math.isclose(
        given.objective, verdict.objective, rel_tol=1e-6, abs_tol=1e-6
    ):
        say(
            f"warning: {solution} states the objective {number(given.objective)}, which its values do not give"
        )
    if as_json:
        violations = [violation.as_record() for violation in verdict.violations]
        largest = verdict.largest_violation if math.isfinite(verdict.largest_violation) else None
        record = {"feasible": verdict.feasible, "objective": verdict.objective, "largest_violation": largest}
        missed = [each.as_record() for each in verdict.missed]
        print(
            json.dumps(
                record | {"violations": violations, "objectives": verdict.objectives, "missed": missed}
            )
        )
    else:
        status = "feasible" if verdict.feasible else "infeasible"
        print_facts([("status", status), ("objective", number(verdict.objective))])
        print_facts(("", f"{name}: {number(value)}") for name, value in verdict.objectives.items())
        count = len(verdict.violations) or "none beyond the tolerance"
        if verdict.largest_violation:
            print_facts(
                [("violations", f"{count}; the largest violation is {verdict.largest_violation:.3g}")]
            )
        _print_worst(verdict.violations)
        if verdict.missed:
            print_facts([("soft rows", f"{len(verdict.missed)} missed")])
            _print_worst(verdict.missed)
    sys.exit(0 if verdict.feasible else 1)


def _print_worst(violations: Sequence[Violation]) -> None:
    for violation in violations[:_VIOLATIONS_SHOWN]:
        print(printable(f"  {violation}"))


@app.command(cls=PlainCommand, epilog=FILE_HELP)
def info(
    file: ModelArgument,
    as_json: JsonOption = False,
    sense: SenseOption = None,
    index: IndexOption = None,
    max_size: MaxSizeOption = DEFAULT_MAX_SIZE,
) -> None:
    """Show a model's size, its kinds of columns and rows, the structure recognised in it, and risky numbers."""
    from mipheur.search.structure.summary import recognised

    problem = read_problem(file, sense, index, max_size)
    searched = SoftRows(model_of(problem)).model  # as the search first sees it
    searched = searched.replace(objectives=()) if searched.objectives else searched
    found = risks(searched)
    searched = searched.replace(quadratic=None)  # the structure is that of the rows
    if as_json:
        facts = (
            problem.facts()
            if isinstance(problem, Problem)
            else {"problem": "MIP"}
            | dataclasses.asdict(describe(problem))
            | {"recognised": recognised(searched)}
        )
        print(json.dumps(facts | {"risks": [risk._asdict() for risk in found]}))
        return
    if isinstance(problem, Problem):
        print_facts(
            (key.replace("_", " "), f"{v:.12g}" if isinstance(v, float) else v)
            for key, v in problem.facts().items()
        )
    else:
        _print_model(describe(problem))
        print_facts(("recognised", f"{kind}: {text}") for kind, text in recognised(searched).items())
    print_facts(("risk", str(risk)) for risk in found)


def _objective_line(each: ObjectiveFacts) -> str:
    return (
        f"{each.name}: priority {each.priority}, weight {number(each.weight)}, {each.terms} terms, "
        f"constant {number(each.offset)}, abs_tol {each.abs_tol:g}, rel_tol {each.rel_tol:g}"
    )


def _print_model(facts: Structure) -> None:
    def by_kind(total: int, kinds: dict[str, int]) -> str:
        parts = ", ".join(f"{count} {kind.replace('_', ' ')}" for kind, count in kinds.items() if count)
        return f"{total} ({parts})" if parts else str(total)

    sizes = ", ".join(f"{part} {span[0]:g} to {span[1]:g}" for part, span in facts.magnitudes.items() if span)
    sets = sum(facts.set_kinds.values())
    step = f", in steps of {facts.objective_step:g}" if facts.objective_step else ""
    print_facts(
        [
            ("name", facts.name),
            (
                "objective",
                f"{facts.sense}, {facts.objective_terms} terms, constant {number(facts.offset)}{step}",
            ),
            *([("quadratic", f"{facts.quadratic_terms} terms")] if facts.quadratic_terms else []),
            *(("", _objective_line(each)) for each in facts.objectives),
            ("columns", by_kind(facts.columns, facts.column_kinds)),
            ("rows", by_kind(facts.rows, facts.row_kinds)),
            *([("soft rows", facts.soft_rows)] if facts.soft_rows else []),
            *([("sets", by_kind(sets, facts.set_kinds))] if sets else []),
            ("nonzeros", facts.nonzeros),
            ("blocks", f"{facts.blocks} (groups of rows that share no column)"),
            ("magnitudes", sizes or "-"),
        ]
    )


@app.command(
    cls=PlainCommand,
    epilog=f"{FILE_HELP} OUT ends in .mps or .lp (for GAP and BMCP also .csv or .txt), and maybe .gz, .bz2 or .xz.",
)
def convert(
    file: ModelArgument,
    out: Annotated[Path, argument(metavar="OUT")],
    sense: SenseOption = None,
    index: IndexOption = None,
    max_size: MaxSizeOption = DEFAULT_MAX_SIZE,
) -> None:
    """Write a problem as MPS or LP."""
    refuse_overwriting(out, file)
    ensure_writable(out)
    problem = read_problem(file, sense, index, max_size)
    write(problem, out)
    if isinstance(problem, Gap):  # a GAP file may state no sense, so show the one that was written
        say(str(problem))
