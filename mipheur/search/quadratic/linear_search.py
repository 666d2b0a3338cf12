"""``linearised``: the whole linear portfolio, on a linearisation of the model."""

import math

from mipheur.backends.protocol import Call
from mipheur.core.arrays import Floats
from mipheur.core.model import num_products
from mipheur.core.solution import Solution
from mipheur.core.transform import movable
from mipheur.numerics.risks import is_risky
from mipheur.reformulations.linearisation import MOST_PRODUCTS, Linearisation
from mipheur.search.portfolio.loop import Portfolio
from mipheur.search.portfolio.roles import Role
from mipheur.search.portfolio.scheduler import Bid
from mipheur.search.portfolio.table import LnsParameters
from mipheur.search.quadratic.subsolver import QuadraticSubsolver, has_continuous
from mipheur.search.reformulated_run import ReformulatedRun
from mipheur.search.run import Bounded, Message, Run
from mipheur.search.tree_search import search_tree

NAME = "linearised"
_WEIGHT, _WEIGHT_IN_LEAD, _WEIGHT_IF_SEPARABLE = 1.5, 20.0, 60.0
_PRODUCTS_PACE = 1e4  # a second: how fast the solver gets through its root on an exact form
_FIRST_PLANE_SECONDS = 1.0  # each later one gets twice the time of the last
_EARLY_ROOT = 100.0  # a factor on the weight of the tree, until it is through its root
_REFIT_SHARE = 0.15  # of the time


class LinearSearch(QuadraticSubsolver):
    """It finds the first solution on a tangent plane, which adds nothing to the rows.

    It then turns to the exact form, if there is one, and may prove the optimum there. If not, each plane gives way to
    that at the incumbent, as in the Frank-Wolfe method. Convex squares keep their tangents throughout.
    """

    def __init__(self, run: Run, parameters: LnsParameters, role: Role, weight: float) -> None:
        super().__init__(run)
        self._parameters, self._role, self._weight = parameters, role._replace(lenders=0, lender=0), weight
        self._products = num_products(run.model)
        self._inner: _LinearisedRun | None = None
        self._portfolio: Portfolio | None = None
        self._followed: Solution | None = None
        self._centre: Solution | None = None
        self._own_best: Solution | None = None
        self._forms, self._seconds = 0, 0.0  # how many it has made, and the time on the last

    @property
    def proves(self) -> bool:
        """Whether it works on an exact form."""
        return self._inner is not None and self._inner.proves

    def bid(self) -> Bid | None:
        run, inner = self.run, self._inner
        if inner is not None and not inner.active and run.incumbent is self._centre:
            return None
        if run.incumbent is None:
            return Bid(NAME, _WEIGHT_IF_SEPARABLE, seeks_gains=False)
        if not movable(run.model).any():  # a refit does better
            return None
        if inner is not None and not inner.form.has_plane and not inner.proves:
            return Bid(NAME, self._weight * _WEIGHT_IF_SEPARABLE, seeks_gains=False)
        set_up = min(self._products, MOST_PRODUCTS) / _PRODUCTS_PACE if self._is_outdated else 0.0
        weight = _WEIGHT_IN_LEAD if run.incumbent is self._own_best else _WEIGHT
        return Bid(NAME, self._weight * weight, set_up, seeks_gains=False)

    def step(self, seconds: float) -> None:
        if self._is_outdated:
            self._begin()
        inner, timer = self._inner, self.run.budget.part(math.inf)
        assert inner is not None
        if (incumbent := self.run.incumbent) is not None and incumbent is not self._followed:
            self._followed, y = incumbent, inner.form.project(incumbent.x)
            inner.receive(Solution(y, inner.model.objective(y)))
        if self._portfolio is None:
            search_tree(inner, NAME, Call())
            inner.is_over = True
        elif inner.active:
            self._portfolio.step()
        inner.refit_latest()
        if self.run.incumbent is not incumbent and self.run.incumbent is not self.run.last_received:
            self._own_best = self.run.incumbent
        self._seconds += timer.elapsed

    def stop(self) -> None:
        if self._inner is not None and self._portfolio is not None:
            self._inner.is_over = True
            self._portfolio.search()  # which now only ends its long calls

    @property
    def _is_outdated(self) -> bool:
        inner = self._inner
        if inner is None or self.run.incumbent is self._centre:
            return inner is None
        turn = _FIRST_PLANE_SECONDS * 2 ** min(self._forms, 10)
        has_had_its_time = self._centre is None or self._seconds > turn
        return not inner.active or (inner.form.has_plane and has_had_its_time)

    def _begin(self) -> None:
        self.stop()
        run = self.run
        self._centre, self._followed, self._seconds = run.incumbent, None, 0.0
        if run.incumbent is None:
            form = Linearisation(run.model, run.hint, most_products=0)
        else:
            form = Linearisation(run.model, run.incumbent.x, tangents=4 + 4 * min(self._forms, 2))
        self._inner, self._forms = _LinearisedRun(run, form), self._forms + 1
        # Tangents make for a tight LP, from which the solver's root finds better solutions than local changes do.
        is_tight = not (form.has_plane or form.keeps_bounds)
        role = self._role._replace(root=max(self._role.root, _EARLY_ROOT)) if is_tight else self._role
        self._portfolio = (
            Portfolio(self._inner, self._parameters, role) if movable(form.model).any() else None
        )


class _LinearisedRun(ReformulatedRun):
    """The run's back end does not know of risky numbers that only the form has, so such a form proves nothing."""

    def __init__(self, outer: Run, form: Linearisation) -> None:
        super().__init__(outer, form, outer.backend, int(outer.rng.integers(2**30)))
        self.form, self.is_over = form, False
        self.lazy = outer.lazy.extended_to(form.model, form.lift)
        self.hint = None if outer.hint is None else form.project(outer.hint)
        self._is_safe = not is_risky(form.model)
        self.proves = form.keeps_bounds and self._is_safe
        self._needs_refits = has_continuous(outer.model) and not form.keeps_bounds
        self._latest: tuple[Floats, str] | None = None
        self._refit_at = 0.0

    @property
    def active(self) -> bool:
        return super().active and not self.is_over

    @property
    def leading_value(self) -> float:
        return super().leading_value if self.form.keeps_bounds else self.incumbent_value

    @property
    def leading_bound(self) -> float:
        return super().leading_bound if self.form.keeps_bounds else min(self.bound, self.incumbent_value)

    def refit_latest(self) -> None:
        """Give its last solution the continuous values that are best for the true objective, if there is time."""
        outer, now = self._outer, self.budget.elapsed
        if self._latest is not None and (now >= self._refit_at or not self.active):
            (x, source), self._latest = self._latest, None
            if (refit := outer.refit(x, math.inf)) is not None:
                outer.submit(refit, source)
            self._refit_at = now + (self.budget.elapsed - now) / _REFIT_SHARE

    def _pass_on(self, message: Message) -> None:
        if not isinstance(message, Bounded) or self.proves:
            super()._pass_on(message)
        elif message.bound == math.inf and self._is_safe and self.form.keeps_solutions:
            self._outer.prove_bound(math.inf)

    def _hand_in(self, y: Floats, source: str) -> None:
        super()._hand_in(y, source)
        if self._needs_refits:
            self._latest = self.form.lift(y), source
