"""``slopes``: dynamic slope scaling for fixed charges (Kim and Pardalos 1999).

An LP spreads a fixed charge over its switch's whole capacity, and so opens nearly everything a little. Here each
charge is spread over the flow that the switch last had. Small flows then become dear, and die out within a few LPs.
"""

import math
from functools import cached_property

import numpy as np
from scipy import sparse

from mipheur.backends.protocol import Basis
from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.objective import improves, relative_gap
from mipheur.search.structure.switches import find_switches
from mipheur.search.subsolver import LongCall

_LEAST_SHARE = 0.9  # of the integer columns must be charged switches
_MOST_SWITCHES = 2  # for each of them
_TRICKLE = 1e-7  # of a capacity: a smaller flow is none
_FIRST_FLOW = 0.2  # of a capacity
_PACES = (0.5, 0.8, 1.0)  # how far the first rounds move towards the new flows; the last is for all others
_SETTLED = 5e-4  # a round that changes the value by less than this share of it is the last
_MOST_ROUNDS = 40
_NEARLY = 0.02  # a plan this near the incumbent is worth an LP for its flows
_BEHIND = 0.08  # the factor on its promise while its plans are further off
_SHAKE = 0.5  # log-normal noise on the flows at a restart
_PATIENCE, _LONGEST_PATIENCE = (
    0.12,
    30.0,
)  # of the limit, and in seconds: so long without a gain halves its promise
_EAGER, _AFTER_FAILURE = 40.0, 0.05  # its first promise, and the factor for a series of LPs without a gain


class FixedCharges:
    """A model's charged binaries. Each is measured by its switch with the most columns."""

    def __init__(self, model: Model) -> None:
        self._model, switches = model, find_switches(model)
        by_length = np.argsort(-np.diff(switches.flows.indptr), kind="stable")
        chosen = by_length[np.unique(switches.binary[by_length], return_index=True)[1]]
        is_switch = np.zeros(model.num_columns)
        is_switch[switches.binary] = 1.0
        # A binary that is switched itself would have to follow two flows.
        chosen = chosen[(model.cost[switches.binary[chosen]] > 0) & (switches.flows[chosen] @ is_switch == 0)]
        self.binaries, self.capacity, self.flows = (
            switches.binary[chosen],
            switches.capacity[chosen],
            switches.flows[chosen],
        )
        self._is_own = np.zeros(model.num_rows, dtype=bool)
        self._is_own[switches.rows[np.isin(switches.binary, self.binaries)]] = True

    @cached_property
    def _open(self) -> Model:
        """The LP whose switches allow their whole capacity. Its other rows still have the binaries."""
        model, on = self._model, np.zeros(self._model.num_columns)
        on[self.binaries] = 1.0
        used = np.where(self._is_own, model.matrix @ on, 0.0)
        switched = sparse.diags_array(1.0 * self._is_own) @ model.matrix @ sparse.diags_array(on)
        return model.replace(
            matrix=model.matrix - switched,
            row_lower=model.row_lower - used,
            row_upper=model.row_upper - used,
            upper=np.where(on, 0.0, model.upper),
            integer=False,
        )

    def lp(self, expected: Floats) -> Model:
        """Each binary is replaced by its flow as a share of the ``expected`` one."""
        model, shares = self._open, sparse.diags_array(1 / expected) @ self.flows
        return model.replace(
            cost=model.cost + model.cost[self.binaries] @ shares,
            matrix=model.matrix + model.matrix[:, self.binaries] @ shares,
        )

    def switched_on(self, x: Floats) -> Floats:
        """The point with each binary at 1 if it has a flow."""
        point = x.copy()
        point[self.binaries] = self.flows @ x > _TRICKLE * self.capacity
        return point


class SlopeScaling(LongCall):
    """Its first series of LPs begins from nothing, and later ones from the incumbent."""

    _promise, _series, _gained_at = _EAGER, 0, 0.0
    _estimate = -math.inf  # the value of its latest plan, before an LP has refitted the flows
    _basis: Basis | None = None

    @cached_property
    def _charges(self) -> FixedCharges | None:
        state = self.state
        if state.model.integer.all() or (state.model.cost[state.movable] > 0).mean() < _LEAST_SHARE:
            return None
        charges = FixedCharges(state.model)
        # With several switches for each binary the LP is strong already, and dives do better.
        is_weak = len(find_switches(state.model).rows) <= _MOST_SWITCHES * len(charges.binaries)
        return charges if is_weak and len(charges.binaries) >= _LEAST_SHARE * state.movable.sum() else None

    @property
    def ready(self) -> bool:
        return self._charges is not None

    @property
    def promise(self) -> float:
        patience = self.state.run.budget.share(_PATIENCE, _LONGEST_PATIENCE)
        idle = self.seconds - self._gained_at if self.in_call else 0.0
        is_behind = self.in_call and not self._is_near(self._estimate)
        return (
            self._promise
            * self.state.lp_promise
            * (_BEHIND if is_behind else 1.0)
            / (1 + (idle / patience) ** 4)
        )

    def call(self) -> None:
        state, charges = self.state, self._charges
        assert charges is not None
        expected, last, self._gained_at = self._first_flows(charges), math.inf, 0.0
        for number in range(_MOST_ROUNDS):
            solution = state.run.backend.solve_lp(
                charges.lp(expected), lambda _: self.poll(), basis=self._basis
            )
            if solution.x is None or self.poll():
                break
            self._basis, point = solution.basis, charges.switched_on(solution.x)
            if self._offer(point):
                self._gained_at = self.seconds
            pace, flows = _PACES[min(number, len(_PACES) - 1)], charges.flows @ solution.x
            is_on = point[charges.binaries] == 1
            expected[is_on] = expected[is_on] ** (1 - pace) * flows[is_on] ** pace
            if abs(solution.objective - last) <= _SETTLED * abs(solution.objective):
                break
            last = solution.objective
        self._promise *= 0.5 if self._gained_at else _AFTER_FAILURE

    def _first_flows(self, charges: FixedCharges) -> Floats:
        state, expected = self.state, _FIRST_FLOW * charges.capacity
        if self._series and state.incumbent is not None:
            flows = charges.flows @ state.incumbent.x
            if (is_on := flows > _TRICKLE * charges.capacity).any():
                expected = np.where(
                    is_on, flows, np.median((flows / charges.capacity)[is_on]) * charges.capacity
                )
        if self._series or state.is_varied:
            expected *= state.rng.lognormal(sigma=_SHAKE, size=len(expected))
        self._series += 1
        return np.minimum(expected, charges.capacity)

    def _is_near(self, value: float) -> bool:
        return value <= self.state.value or relative_gap(value, self.state.value) < _NEARLY

    def _offer(self, point: Floats) -> bool:
        state, value = self.state, self.state.value
        self._estimate = state.model.objective(point)
        if (
            self._is_near(self._estimate)
            and (refitted := state.run.refit(point, 3 * state.effort.full_seconds)) is not None
        ):
            state.offer(refitted, self.name)
        return improves(state.value, value)
