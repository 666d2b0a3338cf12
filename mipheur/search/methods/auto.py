"""The methods that run the portfolio: ``lns``, and the solver's side of ``auto``."""

from mipheur.backends.protocol import Call, Emphasis
from mipheur.core.model import Model, num_products
from mipheur.core.transform import SubMip, movable
from mipheur.search.methods.exact import exact
from mipheur.search.portfolio.roles import ALONE, FOLLOWER, Role
from mipheur.search.portfolio.table import LnsParameters
from mipheur.search.quadratic.portfolio import portfolio_for
from mipheur.search.run import Run

# Many models of so few nonzeros are solved before a heuristic has had a step.
_TINY, _TINY_SECONDS = 1500, 0.08
_LARGEST_RACE = 2_000_000  # nonzeros


def lns(model: Model, run: Run, parameters: LnsParameters = LnsParameters(), role: Role = ALONE) -> None:
    if not movable(model).any() and model.quadratic is None:
        exact(model, run)
        return
    portfolio_for(run, parameters, role).search()


def short_try(model: Model, run: Run) -> None:
    call = Call(
        seconds=_TINY_SECONDS,
        start=run.incumbent.x if run.incumbent else None,
        gap=run.gap,
        emphasis=Emphasis.LEAN,
    )
    whole = run.lazy.added_to(SubMip.of_all(model, model.num_columns))
    run.conclude(run.solve(whole, call), "exact")


def exact_then_lns(model: Model, run: Run, parameters: LnsParameters, source: str = "exact") -> None:
    """The solver with the core to itself, and the portfolio if it gives up or meets a limit of the user's."""
    exact(model, run, source=source)
    if run.active and movable(model).any():
        lns(model, run, parameters, FOLLOWER)


def race(model: Model, run: Run, parameters: LnsParameters) -> None:
    """The other solver. On a huge model it would take gigabytes, and seldom get through its first LP."""
    if not movable(model).any():
        return
    if model.num_nonzeros <= _LARGEST_RACE and model.quadratic is None:
        exact_then_lns(model, run, parameters, source="race")
    else:
        lns(model, run, parameters, FOLLOWER)


def auto(model: Model, run: Run, parameters: LnsParameters, role: Role) -> None:
    """A portfolio whose ``role`` includes the solver's tree."""
    if movable(model).any() and model.num_nonzeros + 10 * num_products(model) <= _TINY:
        short_try(model, run)
    if run.active:
        lns(model, run, parameters, role)
