"""One run of ``mipheur solve``, timed from the start of its process."""

import re
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from mipheur import Result
from scripts.screen.setting import Setting

_IMPROVEMENT = re.compile(r" *(\d+\.\d\d) s ")


def run_command(checkout: Path, setting: Setting, file: Path) -> Result:
    """The command's own clock starts later. The first improvement that it shows tells by how much."""
    method, *params = shlex.split(setting.method)
    options = {
        "method": method,
        "time-limit": setting.time_limit,
        "threads": setting.threads,
        "seed": setting.seed,
    }
    command = [sys.executable, "-m", "mipheur", "solve", str(file.resolve()), "--json"]
    command += [
        *(f"--{name}={value}" for name, value in options.items()),
        *(f"--param={each}" for each in params),
    ]
    started, delays = time.monotonic(), []
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen(
            command, cwd=checkout, stdout=output, stderr=subprocess.PIPE, text=True
        ) as process:
            for shown in filter(None, map(_IMPROVEMENT.match, process.stderr or ())):
                delays.append(time.monotonic() - started - float(shown[1]))
        output.seek(0)
        result = Result.from_json(output.read())
    delay = delays[0] if delays else 0.0
    trace = tuple(step._replace(seconds=step.seconds + delay) for step in result.trace)
    return replace(result, trace=trace, seconds=result.seconds + delay)
