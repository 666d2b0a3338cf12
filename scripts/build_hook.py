"""Compiles the heuristics while the package is installed, so that the first run is as good as any other."""

import compileall
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileKernels(BuildHookInterface):  # type: ignore[misc]
    """It never fails a build: without the cache, mipheur compiles as it goes."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = tempfile.TemporaryDirectory()
        if os.environ.get("MIPHEUR_SKIP_COMPILING"):
            return
        if version == "editable":  # it runs here, and reads the cache in the checkout
            self._prepare("--this-machine")
            # pip compiles only what it copies. Where Python may write no bytecode, each start would take 0.3 s more.
            compileall.compile_dir(Path(self.root, "mipheur"), quiet=2)
            return
        # A wheel may go to another machine, and must hold nothing stale from the checkout.
        self._prepare(NUMBA_CACHE_DIR=self._folder.name)
        for file in Path(self._folder.name).glob("mipheur-*/*.nb[ci]"):
            build_data["force_include"][str(file)] = f"mipheur/__pycache__/{file.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()

    def _prepare(self, *options: str, **variables: str) -> None:
        command = [sys.executable, "-m", "mipheur", "prepare", *options]
        if subprocess.run(command, cwd=self.root, env=os.environ | variables, check=False).returncode:
            self.app.display_warning(
                "the heuristics were not compiled: run 'mipheur prepare' after installing"
            )
