"""A file that takes each outcome as it comes, so that a study that was killed goes on where it was.

It is JSON, a line for each run. A run is known by a digest of its scenario, its files and the program's
release, so a changed study never takes a stale result, and a longer one takes all that still fit.
"""

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from station_abm.errors import InputError, at
from station_abm.files.source import File
from station_abm.scenario.draft import Draft, Parcel
from station_abm.studies.trial import Outcome, Trial
from station_abm.texts import Plural, Text

MAX_JOURNAL_MB = 500
_HEADER = b'{"station_abm": "journal", "format": 1}'


class Journal:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._lines: dict[str, bytes] = {}
        self._digests: WeakKeyDictionary[Draft, str] = WeakKeyDictionary()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and path.stat().st_size:
                self._read()
            else:
                path.write_bytes(_HEADER)
        except OSError as error:
            raise self._unwritable(error) from None

    def find(self, trial: Trial) -> Outcome | None:
        with suppress(LookupError, ValueError, TypeError, AttributeError):  # a spoilt line is run again
            saved = json.loads(self._lines[self._key(trial)], object_hook=_loaded)
            if all(isinstance(figure, int | float) for figure in saved["kpis"].values()):
                return Outcome(*(saved[name] for name in Outcome._fields))
        return None

    def add(self, results: Iterable[tuple[Trial, Outcome]]) -> None:
        """Each line starts with its line end, so one that a kill cut short can't spoil the next."""
        rows = ({"run": self._key(trial), **_saved(outcome._asdict())} for trial, outcome in results)
        try:
            with self.path.open("ab") as stream:
                stream.write("".join(f"\n{json.dumps(row, default=_plain)}" for row in rows).encode())
        except OSError as error:
            raise self._unwritable(error) from None

    def _read(self) -> None:
        if self.path.stat().st_size > MAX_JOURNAL_MB * 2**20:
            cause = Text("the file is over the limit of {mb} MB. Split or crop it.", mb=MAX_JOURNAL_MB)
            raise InputError(at(str(self.path), cause))
        with self.path.open("rb") as stream:
            if stream.readline(200).strip().removeprefix(b"\xef\xbb\xbf") != _HEADER:
                cause = Text("this is not a journal of this release, and it is kept. Name a new file.")
                raise InputError(at(str(self.path), cause))
            for line in stream:
                with suppress(LookupError, ValueError, TypeError, RecursionError):
                    self._lines[json.loads(line)["run"]] = line

    def _key(self, trial: Trial) -> str:
        draft = trial.draft
        if draft not in self._digests:
            files = [_contents(draft.file)[1:], {key: _contents(file) for key, file in draft.given.items()}]
            overridden = sorted(map(repr, draft.document.overridden))
            facts = version("station-abm"), draft.document.data, overridden, files
            self._digests[draft] = hashlib.sha256(repr(facts).encode()).hexdigest()[:24]
        return f"{self._digests[draft]}-{trial.replication}{'-audited' * trial.audit}"

    def _unwritable(self, error: OSError) -> InputError:
        cause = Text(
            "the file can't be written ({reason}). Close it if it is open, or write somewhere else.",
            reason=error.strerror,
        )
        return InputError(at(str(self.path), cause))


def _contents(file: File) -> list[Any]:
    named = file.folder.files.values() if isinstance(file.folder, Parcel) else ()
    return [hashlib.sha256(file.data).hexdigest(), *(_contents(f) for f in named if isinstance(f, File))]


def _saved(value: Any) -> Any:
    """A text keeps its template, so that it can still be translated."""
    if isinstance(value, Plural):
        return {"$plural": [value.one, value.many], "values": _saved(value.values)}
    if isinstance(value, Text):
        return {"$text": value.template, "values": _saved(value.values)}
    if isinstance(value, dict):
        return {key: _saved(inner) for key, inner in value.items()}
    return [_saved(inner) for inner in value] if isinstance(value, list | tuple) else value


def _plain(value: Any) -> Any:
    return value.item() if hasattr(value, "item") else str(value)  # numpy's numbers


def _loaded(saved: dict[str, Any]) -> Any:
    if "$plural" in saved:
        return Plural(*saved["$plural"], **saved["values"])
    if "$text" in saved:
        return Text(saved["$text"], **saved["values"])
    return saved
