"""The entry point of the ``mipheur`` command and of ``python -m mipheur``."""

import os
import sys


def main() -> None:
    # Before numpy loads: its idle BLAS threads would spin on cores that --threads has not granted.
    os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"))
    try:
        from mipheur.cli.app import run

        run()
    except KeyboardInterrupt:  # before there is a search to end
        sys.exit(130)


if __name__ == "__main__":
    main()
