"""The solver alone on the whole model."""

from dataclasses import dataclass
from typing import Literal

from mipheur.backends.protocol import Call, Emphasis
from mipheur.core.model import Model
from mipheur.core.parameters import parameter
from mipheur.search.run import Run, Trying
from mipheur.search.tree_search import search_tree


@dataclass(frozen=True)
class ExactParameters:
    emphasis: Literal["default", "feasibility"] = parameter(
        "default", "'feasibility' spends the solver's effort on heuristics"
    )


def exact(
    model: Model, run: Run, parameters: ExactParameters = ExactParameters(), source: str = "exact"
) -> None:
    """Run the solver until it has a proof or the time is up, passing it every better solution found elsewhere."""
    if run.incumbent is None:
        run.send(Trying(source))
    search_tree(run, source, Call(emphasis=Emphasis[parameters.emphasis.upper()]))
