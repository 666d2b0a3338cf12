import subprocess
import sys

COMMAND = [sys.executable, "-m", "mipheur"]


def mipheur(*arguments):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False)
