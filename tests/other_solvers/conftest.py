"""These tests need libraries that the extra ``test`` leaves out, and skip without them."""

from tests.integrations.conftest import shared_workers, solve_calls  # noqa: F401
