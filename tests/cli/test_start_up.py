"""What a new process of the command loads, and how it gets its workers."""

import json
import subprocess
import sys

import pytest

from mipheur import write
from mipheur.processes.cores import default_threads
from tests.support import workshop

# Runs the command, then prints the loaded modules and the number of threads at each fork.
WATCHED = """
import json, os, sys
from mipheur.__main__ import main
threads = []
os.register_at_fork(before=lambda: threads.append(len(os.listdir("/proc/self/task"))))
try:
    main()
finally:
    print(json.dumps([list(sys.modules), threads]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the command forks only on Linux")
def test_solve_loads_no_other_command_and_forks_before_it_has_threads(tmp_path):
    write(workshop(), file := tmp_path / "workshop.mps")
    line = [sys.executable, "-c", WATCHED, "solve", file, "--threads", "2"]
    finished = subprocess.run(line, capture_output=True, text=True, check=True)
    modules, threads = json.loads(finished.stdout.splitlines()[-1])
    assert threads == [1] * (3 if default_threads() > 1 else 2)  # a second core gives a head start
    unwanted = {"mipheur.cli.compare", "mipheur.cli.generate", "click", "rich", "pandas", "matplotlib"}
    assert "mipheur.cli.solve" in modules and not unwanted & set(modules)
