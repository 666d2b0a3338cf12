"""The entry point of the ``mipheur`` command and of ``python -m mipheur``."""

import os
import sys

from mipheur.processes.environment import ONE_THREAD, lasting_objects


def main() -> None:
    os.environ.update(ONE_THREAD)
    try:
        with lasting_objects():
            from mipheur.cli.deferred_imports import defer_seldom_used_imports

            defer_seldom_used_imports()
            from mipheur.cli.app import run
        run()
    except KeyboardInterrupt:  # Ctrl-C during the imports; a running search handles it itself
        sys.exit(130)


if __name__ == "__main__":
    main()
