"""What the scheduler knows of a part of the quadratic search."""

from abc import ABC, abstractmethod

from mipheur.core.model import Model
from mipheur.search.portfolio.scheduler import Bid
from mipheur.search.run import Run


class QuadraticSubsolver(ABC):
    def __init__(self, run: Run) -> None:
        self.run, self.model = run, run.model

    @abstractmethod
    def bid(self) -> Bid | None:
        """None while a step makes no sense."""

    @abstractmethod
    def step(self, seconds: float) -> None:
        """Work for about that long from where the last step ended, and hand each solution in to the run."""

    def stop(self) -> None:  # noqa: B027
        """Give up the work in hand."""


def has_continuous(model: Model) -> bool:
    return bool((~model.integer & (model.lower < model.upper)).any())
