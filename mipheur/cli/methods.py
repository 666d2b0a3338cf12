"""``mipheur methods``."""

import dataclasses
import textwrap
from collections.abc import Iterator
from typing import Annotated

from mipheur.backends import SOLVERS
from mipheur.cli.help import PlainCommand, new_app
from mipheur.cli.options import argument
from mipheur.core.errors import unknown_name
from mipheur.run.methods import BASELINE_METHODS, METHOD_NAMES, METHODS, Method
from mipheur.run.settings import method_and_solver

_WIDTH, _NAME_WIDTH, _SETTING_WIDTH = 80, 20, 22
_PROBLEMS = {"GAP": "generalized assignment", "BMCP": "budgeted maximum coverage"}

app = new_app()


@app.command(cls=PlainCommand)
def methods(name: Annotated[str | None, argument(metavar="[NAME]")] = None) -> None:
    """List the methods, or show the parameters of one."""
    print("\n".join(_overview() if name is None else _details(method_and_solver(name, None)[0])))


def _overview() -> Iterator[str]:
    yield "For any model:"
    for name, method in METHODS["MIP"].items():
        if not name.endswith("-paper"):  # which another's summary names
            yield _entry(name, method.summary, _NAME_WIDTH)
    yield _entry(", ".join(SOLVERS), "The same as exact, on that solver.", _NAME_WIDTH)
    yield f"Your own solver, to compare with: {', '.join(BASELINE_METHODS)}"
    for kind, title in _PROBLEMS.items():
        yield f"For {title}, an auto of its own, and also:"
        yield "  " + ", ".join(name for name in METHODS[kind] if name not in METHODS["MIP"])
    yield ""
    yield "'mipheur methods NAME' gives a method's parameters."


def _details(name: str) -> Iterator[str]:
    if solver := BASELINE_METHODS.get(name):
        yield from (f"{name}, for any model: {solver.summary}", *_parameters(solver))
        return
    kinds = {kind: table[name] for kind, table in METHODS.items() if name in table}
    if not kinds:
        raise unknown_name("method", name, METHOD_NAMES)
    generic = kinds.get("MIP")
    for kind, method in kinds.items():
        if kind == "MIP" or generic is None or method.summary != generic.summary:
            yield textwrap.fill(f"{name}, for {_PROBLEMS.get(kind, 'any model')}: {method.summary}", _WIDTH)
            yield from list(_parameters(method)) or ["  It has no parameters."]
            yield ""
        elif extras := list(_parameters(method, inherited=generic.parameters)):
            yield from (f"For {_PROBLEMS[kind]}, the same with:", *extras, "")
    yield "Set one with --param KEY=VALUE, and an option of the solver's own with"
    yield "--param solver.OPTION=VALUE."


def _parameters(method: Method, inherited: tuple[type, ...] = ()) -> Iterator[str]:
    """A line for each parameter. Those of the ``inherited`` classes appear only if the method changes their default."""
    for group in method.parameters:
        for field in dataclasses.fields(group):
            if group not in inherited or field.name in method.defaults:
                default = str(method.defaults.get(field.name, field.default)).lower()
                yield _entry(f"{field.name}={default}", field.metadata["meaning"], _SETTING_WIDTH)


def _entry(term: str, meaning: str, width: int) -> str:
    lead = f"  {term} ".ljust(width)
    return textwrap.fill(
        meaning, _WIDTH, initial_indent=lead, subsequent_indent=" " * width, break_on_hyphens=False
    )
