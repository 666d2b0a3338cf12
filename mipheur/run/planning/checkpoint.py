"""Keeping a run's standings on disk, so that it can go on after a kill.

The file is a NumPy archive of the solutions and of one JSON text. Nothing in it is a pickle.
"""

import io
import json
import os
import zipfile
import zlib
from dataclasses import astuple
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError
from mipheur.core.status import Improvement
from mipheur.formats.atomic import ensure_writable, write_atomically
from mipheur.run.planning.ranking import Proof, are_within
from mipheur.run.planning.standings import Standings
from mipheur.search.portfolio.scheduler import Record, Records
from mipheur.search.run import SharedInfo
from mipheur.search.state.sizes import KnownSizes, Size

FORMAT = "mipheur-checkpoint"
VERSION = 1
FILE_NAME = "checkpoint.npz"

_PAUSE = 0.5  # seconds between two writes that bring no new solution
_WRITING_SHARE = 0.05  # of the time, at most
_DAMAGE = (ValueError, KeyError, TypeError, AttributeError, EOFError, zipfile.BadZipFile, zlib.error)


class _Saved(NamedTuple):
    points: Floats
    trace: list[Improvement]
    history: list[tuple[float, ...]]
    proofs: dict[int, Proof]
    learnt: list[SharedInfo]
    statistics: dict[str, dict[str, float]]
    seconds: float
    time_limit: float
    time_left: float | None  # None if the run has come to its end


class Checkpoint:
    """Making it reads the folder, and refuses a checkpoint that has another ``fingerprint``."""

    def __init__(self, folder: str | os.PathLike[str], fingerprint: str, standings: Standings) -> None:
        self._path, self._fingerprint, self._standings = Path(folder) / FILE_NAME, fingerprint, standings
        self._steps_saved, self._saved_at, self._writing_seconds = 0, 0.0, 0.0
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._saved = self._read() if self._path.exists() else None
        except OSError as error:
            cause = "it is a file" if isinstance(error, FileExistsError) else str(error.strerror).lower()
            raise InputError(f"{folder}: cannot be the folder of a checkpoint: {cause}") from None
        ensure_writable(self._path)

    def resume(self) -> None:
        """Every solution is checked again. A run that was cut short gets the rest of its time limit."""
        standings, saved = self._standings, self._saved
        if saved is None:
            return
        standings.earlier_seconds = saved.seconds
        if saved.time_left is not None and saved.time_limit == standings.settings.time_limit:
            standings.budget.seconds = min(standings.budget.seconds, saved.time_left)
        for x in saved.points:
            standings.offer(x, "checkpoint")
        if saved.history and standings.history and are_within(standings.history[-1], saved.history[-1]):
            last = saved.trace[-1]._replace(objective=standings.trace[-1].objective)
            standings.trace[:] = [*saved.trace[:-1], last]
            standings.history[:] = [*saved.history[:-1], standings.history[-1]]
        standings.ranking.proofs |= saved.proofs
        standings.learnt |= {(info.form, type(info.content)): info for info in saved.learnt}
        standings.statistics |= saved.statistics
        standings.count("checkpoint", {"resumed": 1}, replace=False)

    def update(self) -> None:
        standings = self._standings
        pause = self._writing_seconds / _WRITING_SHARE + _PAUSE * (len(standings.trace) == self._steps_saved)
        if standings.budget.elapsed >= self._saved_at + pause:
            self.save(has_ended=False)

    def save(self, has_ended: bool) -> None:
        """A failure never ends the search."""
        standings, began = self._standings, self._standings.budget.elapsed
        points = np.reshape(standings.known_points, (-1, max(standings.model.num_columns, 1)))
        archive = io.BytesIO()
        np.savez(archive, record=np.frombuffer(self._record(has_ended).encode(), np.uint8), points=points)
        try:
            write_atomically(self._path, archive.getvalue())
        except InputError as error:
            standings.warn(f"the checkpoint is not up to date: {error}")
        self._steps_saved, self._saved_at = len(standings.trace), standings.budget.elapsed
        self._writing_seconds = self._saved_at - began

    def _record(self, has_ended: bool) -> str:
        standings = self._standings
        record = {
            "format": FORMAT,
            "version": VERSION,
            "fingerprint": self._fingerprint,
            "seconds": standings.seconds,
            "time_limit": standings.settings.time_limit,
            "time_left": None if has_ended else standings.budget.remaining,
            "trace": standings.trace,
            "history": standings.history,
            # Under lazy constraints they rest on a function, which may be another next time.
            "proofs": [] if standings.lazy else list(standings.ranking.proofs.items()),
            "statistics": standings.statistics,
            "sizes": self._learnt(KnownSizes, tuple),
            "records": self._learnt(Records, astuple),
        }
        return json.dumps(record, default=np.generic.item)

    def _learnt(self, kind: type[dict[str, Any]], numbers: Any) -> list[object]:
        return [
            (form, {name: numbers(each) for name, each in content.items()})
            for form, content in self._standings.learnt.values()
            if isinstance(content, kind)
        ]

    def _read(self) -> _Saved:
        way_out = "remove it, or choose another folder"
        try:
            with self._path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
                record = json.loads(archive["record"].tobytes())
                if record["format"] != FORMAT or record["version"] != VERSION:
                    raise InputError(
                        f"{self._path} has version {record['version']}; upgrade mipheur to read it"
                    )
                if record["fingerprint"] != self._fingerprint:
                    raise InputError(
                        f"{self._path} is the checkpoint of another model, or of other changes, fixings or prices: "
                        f"{way_out}"
                    )
                return _saved(record, archive["points"])
        except InputError:
            raise
        except _DAMAGE:
            raise InputError(f"{self._path} is damaged, or is no checkpoint: {way_out}") from None


def _saved(record: dict[str, Any], points: Floats) -> _Saved:
    sizes = [(form, KnownSizes({k: Size(*v) for k, v in each.items()})) for form, each in record["sizes"]]
    records = [(form, Records({k: Record(*v) for k, v in each.items()})) for form, each in record["records"]]
    return _Saved(
        points=points,
        trace=[Improvement(*step) for step in record["trace"]],
        history=list(map(tuple, record["history"])),
        proofs={level: Proof(tuple(limits), *rest) for level, (limits, *rest) in record["proofs"]},
        learnt=[SharedInfo(*each) for each in (*sizes, *records)],
        **{name: record[name] for name in ("statistics", "seconds", "time_limit", "time_left")},
    )
