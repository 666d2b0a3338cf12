import contextlib
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

import mipheur
from tests.short_steps import shorten_steps

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Once for all test processes, so that no test depends on what the cache holds."""
    if not hasattr(session.config, "workerinput"):
        subprocess.run([sys.executable, "-m", "mipheur", "prepare", "--this-machine"], check=True)


@pytest.fixture(scope="session")
def workers():
    with mipheur.Workers() as workers:
        yield workers


@pytest.fixture(scope="session")
def brisk_workers():
    """Workers whose heuristics take very short steps.

    A step that gains nothing uses all its time, however small the model. With the usual length, a test spends seconds
    in the portfolio before the method under test has a turn.
    """
    with mipheur.Workers() as workers:
        workers.warm_up(shorten_steps)
        yield workers


@pytest.fixture
def quick_studies(workers, monkeypatch):
    """A study uses the workers that are up already, and does not wait to see whether the machine is busy."""
    from mipheur.experiments import crowding, running

    monkeypatch.setattr(running, "Workers", lambda: contextlib.nullcontext(workers))
    monkeypatch.setattr(crowding, "idle_cores", lambda: None)
