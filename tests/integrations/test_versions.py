import importlib
import sys
import tomllib
from importlib import metadata

import pytest

from mipheur.integrations._versions import OLDEST
from tests.support import ROOT

ADAPTERS = {"gurobipy": "gurobi", "ortools": "pywraplp"}


@pytest.mark.parametrize("library", OLDEST)
def test_an_adapter_says_that_its_library_is_too_old(library, monkeypatch):
    pytest.importorskip(library)
    importlib.import_module(adapter := f"mipheur.integrations.{ADAPTERS.get(library, library)}")
    monkeypatch.delitem(sys.modules, adapter)
    monkeypatch.setattr(metadata, "version", lambda name: "0.9.1rc1")
    with pytest.raises(ImportError, match=rf"needs {library} [\d.]+ or newer, and 0.9.1rc1 is installed"):
        importlib.import_module(adapter)


@pytest.mark.parametrize("library", OLDEST)
def test_the_extras_and_the_manual_state_the_same_oldest_version(library):
    oldest = ".".join(map(str, OLDEST[library]))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["optional-dependencies"][library] == [f"{library}>={oldest}"]
    assert f"| {library} | {oldest} |" in (ROOT / "docs/libraries.md").read_text(encoding="utf-8").lower()
