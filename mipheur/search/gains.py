"""Which gains are large enough to steer by."""

_OF_GAP, _OF_VALUE = 0.02, 1e-3


def worthwhile_gain(value: float, bound: float) -> float:
    """A stream of smaller ones is polish: it must not keep larger moves or a proof waiting."""
    return max(min(_OF_GAP * (value - bound), _OF_VALUE * abs(value)), 1e-9)
