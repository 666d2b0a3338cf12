"""What the portfolio asks of a heuristic."""

from abc import ABC, abstractmethod

from mipheur.search.state.search_state import SearchState


class Heuristic(ABC):
    def __init__(self, state: SearchState, name: str) -> None:
        self.state = state
        self.name = name

    @property
    def ready(self) -> bool:
        return True

    @abstractmethod
    def step(self) -> None:
        """Work for about the state's ``seconds``, offering it what turns up."""
