"""Importing scipy.sparse touches every part of numpy. The command loads those that it seldom needs on first use."""

import importlib.util
import sys

import numpy

_SELDOM_USED = ("f2py", "polynomial", "testing")


def defer_seldom_used_imports() -> None:
    """It changes numpy for the whole process, so it is only for a process of our own."""
    for name in _SELDOM_USED:
        spec = None if f"numpy.{name}" in sys.modules else importlib.util.find_spec(f"numpy.{name}")
        if spec is not None and spec.loader is not None:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)
