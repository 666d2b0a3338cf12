"""Distances from a reference solution, and the stack of cuts that local branching makes of them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from mipheur.core.arrays import Floats, Mask
from mipheur.core.model import Model
from mipheur.core.transform import Row, with_rows


@dataclass(frozen=True)
class Distance:
    """The distance from a reference solution, as the linear function ``coefficients @ x + constant``."""

    coefficients: Floats
    constant: float

    @property
    def counted(self) -> Mask:
        """The columns that equal the reference wherever the distance is 0."""
        return self.coefficients != 0

    @property
    def largest(self) -> int:
        return int(self.counted.sum())

    def of(self, x: Floats) -> float:
        return float((self.coefficients * x).sum()) + self.constant

    def between(self, least: float, most: float) -> Row:
        return Row(self.coefficients, least - self.constant, most - self.constant)


def hamming(model: Model, reference: Floats, asymmetric: bool = False) -> Distance:
    """The number of binaries that flip, equation (7); or only of those that drop to 0, equation (8)."""
    ones = model.binary & (reference > 0.5)
    coefficients = np.where(ones, -1.0, 0.0 if asymmetric else model.binary)
    return Distance(coefficients, float(ones.sum()))


@dataclass(frozen=True)
class Cut:
    """``least <= distance <= most``. It is ``safe`` if it is proved to remove nothing better than the best."""

    distance: Distance
    least: float
    most: float
    safe: bool = False

    @property
    def row(self) -> Row:
        return self.distance.between(self.least, self.most)


class CutStack:
    """A model and the distance cuts on it. Only the last cut is ever changed."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.cuts: list[Cut] = []

    @property
    def model(self) -> Model:
        return with_rows(self._model, [cut.row for cut in self.cuts])

    @property
    def safe_model(self) -> Model:
        """The model under the safe cuts alone: a proof for it holds for the whole model."""
        return with_rows(self._model, [cut.row for cut in self.cuts if cut.safe])

    def add(self, distance: Distance, most: float, least: float = -math.inf) -> None:
        self.cuts.append(Cut(distance, least, most))

    def reverse(self) -> None:
        """Turn ``distance <= k`` into ``distance >= k + 1``, once the solver has exhausted the former."""
        last = self.cuts.pop()
        # The search that proved it never saw what an unsafe cut had removed.
        safe = all(cut.safe for cut in self.cuts)
        self.cuts.append(replace(last, least=last.most + 1, most=math.inf, safe=safe))

    def replace_by_tabu(self, refined: bool) -> None:
        """Turn the last cut into ``distance >= 1``: safe if the reference is the best point at distance 0."""
        self.cuts.append(replace(self.cuts.pop(), least=1, most=math.inf, safe=refined))

    def drop(self) -> None:
        self.cuts.pop()

    def clear(self) -> None:
        self.cuts.clear()
