"""Importing this package registers ``SolverFactory("mipheur")``, in Pyomo's classic interface and in its new one."""

from mipheur.integrations._versions import require

require("pyomo")  # before the imports that an older one fails

from mipheur.integrations.pyomo.solver import MipHeur  # noqa: E402

__all__ = ["MipHeur"]
