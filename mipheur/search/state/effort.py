"""How long a step may take."""

_LONGEST_STEP = 60.0  # seconds; the next three are factors on a step's time
_AFTER_GAIN = 0.75
_AFTER_FAILURE = 1.05  # for a step that has used all its time
_WITHOUT_SOLUTION = 1.05
_STALLED_AFTER = 10  # steps without gain


class Effort:
    """Steps stay short while they gain, and grow while they do not, unless their time is ``fixed``."""

    def __init__(self, seconds: float, fixed: bool = True, full: float = 0.0) -> None:
        self._full = 0.0 if fixed else full
        self.seconds = self.least = seconds
        self.fixed = fixed
        self._most = seconds if fixed else max(seconds, _LONGEST_STEP)
        self.failures = 0.0

    @property
    def full_seconds(self) -> float:
        """A step's time for work that comes to nothing in the short steps at the start of a run, such as a dive."""
        return max(self.seconds, self._full)

    @property
    def stalled(self) -> bool:
        return self.failures >= _STALLED_AFTER

    def learn(self, progress: float, seconds: float, has_solution: bool = True) -> None:
        """``progress`` is 0 for a step without a gain, and 1 or more for one with a worthwhile gain."""
        used, progress = min(seconds / self.seconds, 1.0), min(progress, 1.0)
        factor = _WITHOUT_SOLUTION**used
        if has_solution:
            factor = _AFTER_GAIN**progress * _AFTER_FAILURE ** (used * (1 - progress))
            self.failures = (self.failures + 1) * (1 - progress)
        self.seconds = min(max(self.seconds * factor, self.least), self._most)

    def raise_least(self, seconds: float) -> None:
        if not self.fixed and seconds > self.least:
            self.least, self.seconds = seconds, max(self.seconds, seconds)
            self._most = max(self._most, seconds)
