"""From the options that a library's users write to the arguments of ``solve``."""

import dataclasses
import inspect
from collections.abc import Collection, Mapping
from typing import Any

from mipheur.api.solving import solve
from mipheur.backends import SOLVERS
from mipheur.core.errors import InputError, unknown_name
from mipheur.core.model import Model
from mipheur.core.parameters import convert
from mipheur.run.methods import METHODS

_ARGUMENTS = [name for name in inspect.signature(solve).parameters if name != "problem"]
# What HiGHS, SCIP, CBC, GLPK, Gurobi, CPLEX and PuLP call them, in lower case and without underscores.
_SPELLINGS = {
    "time_limit": ("timelimit", "sec", "seconds", "tmlim", "limits/time"),
    "gap": ("miprelgap", "mipgap", "relgap", "gaprel", "ratio", "ratiogap", "limits/gap"),
    "abs_gap": ("absgap", "mipabsgap", "mipgapabs", "absmipgap", "gapabs", "allowablegap", "limits/absgap"),
    "node_limit": ("nodelimit", "maxnodes", "mipmaxnodes", "limits/totalnodes"),
    "threads": ("threads",),
    "seed": ("seed", "randomseed"),
    "log_file": ("logfile", "logpath", "logfn"),
}
_NAMES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings}
# Stop rules that only a solver's branch and bound has, with each solver's option for them.
_TREE_LIMITS = {
    "abs_gap": {"highs": "solver.mip_abs_gap", "scip": "solver.limits/absgap"},
    "node_limit": {"highs": "solver.mip_max_nodes", "scip": "solver.limits/totalnodes"},
}


def merged(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """The options under mipheur's names. A later one overrides an earlier one, and None means not given."""
    return {
        _NAMES.get(str(key).lower().replace("_", ""), key): value
        for layer in layers
        for key, value in layer.items()
        if value is not None
    }


def is_lp(model: Model) -> bool:
    return model.is_linear and not model.integer.any()


def is_continuous(model: Model) -> bool:
    """Whether it is an LP or a QP, for which a library's users expect duals."""
    return not (model.has_special_constraints or model.integer.any())


def named_solver(options: Mapping[str, Any]) -> str | None:
    """The solver that the options ask for: as ``solver``, or as a ``method`` that is a solver's name."""
    method = options.get("method")
    return options.get("solver") or (method if isinstance(method, str) and method in SOLVERS else None)


def with_duals(options: Mapping[str, Any], expected: bool) -> dict[str, Any]:
    """Ask for duals where they are ``expected``, unless the options say otherwise or rule them out."""
    return merged({"duals": True} if expected and options.get("lazy") is None else {}, options)


def arguments_of(
    model: Model, options: Mapping[str, Any], own: Collection[str]
) -> tuple[dict[str, Any], list[str]]:
    """The arguments of ``solve`` and warnings about them. ``own`` are the options that the adapter took out."""
    given = dict(options)
    if "duals" in given:  # it may have come as text
        given["duals"] = convert("duals", given["duals"], bool)
    if given.get("threads") in (0, "0"):  # which other solvers read as "choose for me"
        del given["threads"]
    warnings = _apply_tree_limits(model, given)
    arguments = {key: given.pop(key) for key in _ARGUMENTS if key in given}
    _refuse_unknown(given, arguments.get("method", "auto"), own)
    return arguments | {"params": {**arguments.get("params", {}), **given}}, warnings


def _apply_tree_limits(model: Model, given: dict[str, Any]) -> list[str]:
    if "abs_gap" in given and convert("the absolute gap", given["abs_gap"], float, least=0) == 0:
        del given["abs_gap"]  # 0 is the same as no limit
    names = [name for name in _TREE_LIMITS if name in given]
    if not names or is_lp(model):  # an LP has no tree, so they are only checked
        for name in names:
            convert(name, given.pop(name), float, least=0)
        return []
    listed = " and ".join(names)
    solver = given["solver"] = named_solver(given) or ("highs" if model.is_linear else "scip")
    if solver == "highs" and not model.is_linear:
        special = "SOS, indicator or semi-continuous constraints"
        feature = special if model.has_special_constraints else "a quadratic objective"
        raise InputError(f"with {feature}, {listed} needs the solver scip")
    for name in names:
        limit = given.pop(name)
        if solver in _TREE_LIMITS[name]:  # otherwise solve refuses the solver
            given[_TREE_LIMITS[name][solver]] = limit
    if "method" not in given:
        given["method"] = "exact"
        return [f"the solver ran alone, as the method exact, since only its own tree can stop on {listed}"]
    if given["method"] not in ("exact", solver):
        return [f"under this method, {listed} can end a call of the solver, but not the run"]
    return []


def _refuse_unknown(others: Collection[str], method: object, own: Collection[str]) -> None:
    if isinstance(method, str) and method in SOLVERS:
        method = "exact"
    if not others or (isinstance(method, str) and method not in METHODS["MIP"]):
        return  # solve refuses an unknown method, with a better message
    groups = METHODS["MIP"][method].parameters if isinstance(method, str) else ()
    parameters = [field.name for group in groups for field in dataclasses.fields(group)]
    for name in others:
        if name not in parameters and not str(name).startswith("solver."):
            choices = [*own, *_ARGUMENTS, *_SPELLINGS, *parameters, "solver.OPTION"]
            raise unknown_name("option", name, dict.fromkeys(choices))
