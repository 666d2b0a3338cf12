"""The moves among gated columns: what each promises, and where it leads."""

import numpy as np

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import Model
from mipheur.core.quadratic import among
from mipheur.numerics.convexity import concavity
from mipheur.search.quadratic.active_set import DenseQp, Face
from mipheur.search.quadratic.gates import GatedColumns, find_gates

_MOST_ROWS = 300
_CANDIDATES, _TRIALS = 1000, 4  # moves: those whose integer rows are checked, and those whose QP is solved


class SwapMoves:
    """A move switches one gate off, or one on, or both. The other integer columns keep their values."""

    def __init__(self, model: Model, gates: GatedColumns) -> None:
        self._model = model
        has_continuous = abs(model.matrix) @ ~model.integer > 0
        self.gates, self._qp = gates, DenseQp(model, has_continuous & ~gates.rows)
        self._counting = model.matrix[~has_continuous]
        self._limits = model.row_lower[~has_continuous] - 1e-9, model.row_upper[~has_continuous] + 1e-9
        self._counts = np.pad(self._counting[:, gates.switches].toarray().T, ((0, 1), (0, 0)))

    @classmethod
    def of(cls, model: Model) -> "SwapMoves | None":
        gates = find_gates(model)
        curved = among(model.quadratic, np.flatnonzero(~model.integer))
        is_small = model.num_rows - gates.rows.sum() <= _MOST_ROWS
        is_convex = is_small and curved is not None and curved.nnz and concavity(curved) == 0
        return cls(model, gates) if len(gates.columns) and is_convex else None

    def face_at(self, x: Floats) -> Face | None:
        return self._solve(x, np.zeros(len(x), np.int64), np.zeros(len(self._qp.matrix), np.int64))

    def next_face(self, face: Face, is_tabu: Mask, rng: np.random.Generator | None) -> Face | None:
        """The best of the moves that promise most; or, given a generator, any."""
        gates, is_on = self.gates, face.x[self.gates.switches] > 0.5
        leaving, entering = np.flatnonzero(is_on & ~is_tabu), np.flatnonzero(~is_on & ~is_tabu)
        changes = self.estimates(face, leaving, entering)
        keys = (changes if rng is None else rng.random(changes.shape)).ravel()[:-1]  # the last is no move
        few = (
            np.argpartition(keys, _CANDIDATES)[:_CANDIDATES]
            if len(keys) > _CANDIDATES
            else np.arange(len(keys))
        )
        out, into = np.unravel_index(few[np.argsort(keys[few])], changes.shape)
        out, into = np.append(leaving, -1)[out], np.append(entering, -1)[into]
        counts = self._counting @ face.x + self._counts[into] - self._counts[out]
        allowed = ((counts >= self._limits[0]) & (counts <= self._limits[1])).all(axis=1)
        found: list[Face] = []
        for move in np.column_stack([out, into])[allowed][: 4 * _TRIALS]:
            x, at, changed = face.x.copy(), face.at.copy(), move[move >= 0]
            x[gates.switches[changed]], at[gates.columns[changed]] = ~is_on[changed], 0
            if trial := self._solve(x, at, face.tight):
                found.append(trial)
                if len(found) == _TRIALS:
                    break
        return min(found, key=lambda each: each.value, default=None)

    def _solve(self, x: Floats, at: Indices, tight: Indices) -> Face | None:
        model, gates = self._model, self.gates
        lower, upper = np.where(model.integer, x, [model.lower, model.upper])
        is_on = x[gates.switches] > 0.5
        lower[gates.columns], upper[gates.columns] = np.where(is_on, [gates.lower, gates.upper], 0.0)
        return self._qp.solve(lower, upper, at, tight)

    def estimates(self, face: Face, leaving: Indices, entering: Indices) -> Floats:
        """The change of the objective for each gate that leaves, or none, and each that enters, or none.

        It is exact as long as no other bound or row becomes active or slack: the free columns then follow by the
        inverse of the KKT matrix, and the objective is a parabola in the entering amount.
        """
        gates, qp, reduced = self.gates, self._qp, face.reduced_costs
        free, tight = np.flatnonzero(face.at == 0), np.flatnonzero(face.tight)
        out, into = gates.columns[leaving], gates.columns[entering]
        inverse = np.linalg.inv(qp.system(free, tight))
        pull_out, pull_in = (
            np.vstack([qp.quadratic[free][:, each], qp.matrix[tight][:, each]]) for each in (out, into)
        )
        follow_in, amounts = inverse @ pull_in, face.x[out]

        # A leaving column that is at a bound moves as an entering one does.
        own = qp.quadratic[out, out] - (pull_out * (inverse @ pull_out)).sum(axis=0)
        constant = amounts * (amounts * own / 2 - reduced[out])
        slope = -amounts[:, np.newaxis] * (qp.quadratic[out][:, into] - pull_out.T @ follow_in)
        curvature = np.zeros_like(slope)
        # One that is free is pushed to 0 against its stiffness.
        is_free = face.at[out] == 0
        places = np.searchsorted(free, out[is_free])
        stiffness = 1 / inverse[places, places].clip(1e-30)
        constant[is_free] = stiffness * amounts[is_free] ** 2 / 2
        slope[is_free] = -(stiffness * amounts[is_free])[:, np.newaxis] * follow_in[places]
        curvature[is_free] = stiffness[:, np.newaxis] * follow_in[places] ** 2

        none = (0, 1), (0, 0)
        slope = np.pad(slope, none) + reduced[into]
        curvature = np.pad(curvature, none) + qp.quadratic[into, into] - (pull_in * follow_in).sum(axis=0)
        amount = np.clip(-slope / curvature.clip(1e-30), gates.lower[entering], gates.upper[entering])
        entry = amount * (slope + curvature * amount / 2) + reduced[gates.switches[entering]]
        departure = np.append(constant - reduced[gates.switches[leaving]], 0.0)
        return np.pad(entry, none[::-1]) + departure[:, np.newaxis]
