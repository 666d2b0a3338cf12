import pytest

from mipheur.integrations import _common


@pytest.fixture
def solve_calls(monkeypatch):
    """The arguments with which the adapters call ``mipheur.solve``."""
    calls, solve = [], _common.solve

    def recording(model, **arguments):
        calls.append(arguments)
        return solve(model, **arguments)

    monkeypatch.setattr(_common, "solve", recording)
    return calls
