"""``Workers``: a fork server that has every method loaded."""

import mipheur.methods  # noqa: F401
from mipheur.runtime.fork_server import ForkServer
from mipheur.search.portfolio.table import load_kernels


class Workers(ForkServer):
    """Makes many small solves cheap: ``with Workers() as workers: solve(model, workers=workers)``.

    Making it takes about a second. Calls from several threads may share it. Elsewhere than on Linux, and in a
    process other than the one that made it, each solve starts new workers as usual.
    """

    def __init__(self) -> None:
        super().__init__()
        self.compile([_import_methods, load_kernels])


def _import_methods() -> None:
    """To call this, the server must import this module, and with it the methods."""
