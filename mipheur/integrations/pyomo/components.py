"""Which components of a Pyomo model are carried over. All others are refused by name."""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent
from pyomo.core.kernel.base import ICategorizedObject

from mipheur.core.errors import InputError
from mipheur.integrations._common import unsupported

# By the name of their ctype, which spares importing the packages that define them.
_TRANSLATED = {"Block", "Constraint", "Objective", "Var"}
# These restrict nothing, unless a constraint or the objective uses them.
_PASSIVE = {
    *("BooleanVar", "BuildAction", "BuildCheck", "Connector", "ContinuousSet", "Expression"),
    *("ExternalFunction", "Param", "Port", "RangeSet", "Set", "SetOf", "Suffix"),
}
_KERNEL = {"IBlock", "IConstraint", "IExpression", "IObjective", "IParameter", "ISuffix", "IVariable"}
# Other exported suffixes may be part of the problem: sosno and ref, for example, declare SOS constraints.
_HINTS = {
    *("direction", "dual", "ipopt_zL_in", "ipopt_zL_out", "ipopt_zU_in", "ipopt_zU_out", "lazy"),
    *("priority", "rc", "scaling_factor", "slack", "sstatus"),
}


def refuse_unknown_components(model: Any) -> None:
    # Either would pass for a model without constraints.
    if not model.active:
        raise InputError(f"the model {model.name} is deactivated")
    if not _is_kernel(model) and not model.is_constructed():
        raise InputError(f"the model {model.name} is abstract; solve what its create_instance returns")
    for kind, component in _unknown_in_kernel(model) if _is_kernel(model) else _unknown(model):
        raise unsupported(f"{kind} components, such as {component.name},")
    for suffix in suffixes(model):
        if suffix.export_enabled() and len(suffix) and suffix.local_name not in _HINTS:
            raise InputError(
                f"the exported suffix {suffix.name} is not supported; deactivate it if it is no part of the problem"
            )


def suffixes(model: Any) -> list[Any]:
    if _is_kernel(model):
        return [each for each in model.components(active=True) if each.ctype.__name__ == "ISuffix"]
    return list(model.component_objects(pyo.Suffix, active=True))


def _is_kernel(model: Any) -> bool:
    return isinstance(model, ICategorizedObject)


def _unknown(model: Any) -> Iterator[tuple[str, Any]]:
    for component in model.component_objects(active=True):
        kind = component.ctype.__name__
        if kind not in _TRANSLATED and kind not in _PASSIVE and _is_in_force(component):
            yield kind, component


def _is_in_force(component: Any) -> bool:
    """An indexed component stays active when it is empty, or when its members are deactivated one by one."""
    if isinstance(component, ActiveComponent) and component.is_indexed():
        return any(member.active for member in component.values())
    return True


def _unknown_in_kernel(model: Any) -> Iterator[tuple[str, Any]]:
    for component in model.components(active=True):
        kind = component.ctype.__name__
        if kind == "ISOS":
            yield "piecewise SOS" if _is_in_piecewise(component) else "SOS", component
        elif kind not in _KERNEL:
            yield type(component).__name__, component


def _is_in_piecewise(component: Any) -> bool:
    parent = component.parent
    return parent is not None and (
        ".piecewise_library." in type(parent).__module__ or _is_in_piecewise(parent)
    )
