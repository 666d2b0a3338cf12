import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

import mipheur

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
