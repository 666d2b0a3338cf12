"""What a folder screens. It is stored there, since a study knows neither the code nor a seed of its own."""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path

from mipheur import InputError

_FILE = "screening.json"


@dataclass(frozen=True)
class Setting:
    method: str
    seed: int
    time_limit: float
    threads: int
    code: str
    variant: str = ""

    def claim(self, folder: Path) -> None:
        """Refuse to mix this setting's runs with another's."""
        if (folder / "study.json").exists():  # until then, a mistyped method may be corrected
            stored = json.loads((folder / _FILE).read_text()) if (folder / _FILE).exists() else {}
            if others := [key for key, own in asdict(self).items() if stored.get(key, "") != own]:
                raise InputError(
                    f"{folder} holds runs that differ in {', '.join(others)}: choose another folder"
                )
            return
        folder.mkdir(parents=True, exist_ok=True)
        (folder / _FILE).write_text(json.dumps(asdict(self)))


def code_digest(checkout: Path) -> str:
    """Of the sources, and not the commit, since a version under trial is seldom committed."""
    if not (checkout / "mipheur" / "__init__.py").is_file():
        raise InputError(f"{checkout} is no checkout of mipheur")
    digest = hashlib.sha256()
    for file in sorted((checkout / "mipheur").rglob("*.py")):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]
