"""A user's own solver alone on the whole model."""

from collections.abc import Sequence
from dataclasses import dataclass

from mipheur.backends.baselines import BASELINES
from mipheur.backends.protocol import Call
from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.parameters import key_and_value, parameter
from mipheur.search.run import Logged, Run, Trying
from mipheur.search.tree_search import search_tree


@dataclass(frozen=True)
class BaselineParameters:
    options: str = parameter("", "the solver's own, as NAME=VALUE, separated by commas")

    def __post_init__(self) -> None:
        self.by_name()

    def by_name(self) -> dict[str, str]:
        return dict(key_and_value(each, "options") for each in self.options.split(",") if each.strip())


def baseline(model: Model, run: Run, name: str, threads: int, parameters: BaselineParameters) -> None:
    def on_log(x: Floats | None, improvements: Sequence[tuple[float, float]]) -> None:
        now, value = run.budget.elapsed, run.incumbent_value
        solution = None if x is None else run.submit(x, name)
        if solution is None and improvements:
            run.warn(
                f"the log of {name} shows a solution, but it handed over none in time that passes the check"
            )
        elif solution and solution.objective < value:
            run.send(Logged(name, [(now - ago, each) for ago, each in improvements]))

    if run.incumbent is None:
        run.send(Trying(name))
    solver = BASELINES[name].solver(threads, parameters.by_name())
    search_tree(run, name, Call(on_log=on_log), solver=solver)
