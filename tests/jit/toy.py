"""A small package of kernels with a cache of its own. Each import of it stands for a new process."""

import importlib
import os
import sys

from mipheur.jit import compiling, fallback, store

SOURCES = {
    "__init__": "",
    "records": """
from typing import NamedTuple
STEP = 1
class Pair(NamedTuple):
    first: int
    second: int
""",
    "inner": """
from mipheur.jit.compiling import inner_kernel
from toy.records import STEP
@inner_kernel
def shifted(value):
    return value + STEP
""",
    "outer": """
from mipheur.jit.compiling import kernel
from toy import inner
@kernel
def answer(pair):
    return 10 * inner.shifted(pair.first)
""",
}


class Toy:
    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "__pycache__"
        self.cache.mkdir(parents=True)
        for name, source in SOURCES.items():
            (folder / f"{name}.py").write_text(source)

    def edit(self, name, old, new):
        file = self.folder / f"{name}.py"
        before = file.stat()
        file.write_text(file.read_text().replace(old, new))
        os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))  # as some installers do

    def forget(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]
        importlib.invalidate_caches()
        store._remove_leftovers.cache_clear()
        fallback._sources_digest.cache_clear()

    def answer(self, module="outer"):
        self.forget()
        pair = importlib.import_module("toy.records").Pair(1, 5)
        return importlib.import_module(f"toy.{module}").answer(pair)

    def cached_answer(self):
        with compiling.cached_only():
            return self.answer()

    def files(self):
        return sorted(file.name.partition("-")[0] + file.suffix for file in self.cache.iterdir())
