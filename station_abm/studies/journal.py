"""A file that takes each outcome as it comes, so that a study that was killed goes on where it was.

It is JSON, a line for each run. A run is known by a digest of its scenario, its files and the program's
release, so a changed study never takes a stale result, and a longer one takes all that still fit.
Each line ends with a digest of its own, so that one that was changed is not believed.
"""

import codecs
import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from station_abm.errors import InputError, at, too_large
from station_abm.files.source import File
from station_abm.files.writing import unwritable
from station_abm.scenario.draft import Draft, Parcel
from station_abm.studies.trial import Outcome, Trial
from station_abm.texts import Plural, Text

MAX_JOURNAL_MB = 500
_HEADER = b'{"station_abm": "journal", "format": 1}'


class Journal:
    """The outcomes in a journal's file. The file is made if it is not there."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.warnings: list[str] = []
        self._lines: dict[str, bytes] = {}
        self._digests: WeakKeyDictionary[Draft, str] = WeakKeyDictionary()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and path.stat().st_size:
                self._read()
            else:
                path.write_bytes(_HEADER)
        except OSError as error:
            raise unwritable(self.path, error) from None

    def find(self, trial: Trial) -> Outcome | None:
        """The saved outcome of a trial, if there is a sound one."""
        with suppress(LookupError, ValueError, TypeError, AttributeError):  # a spoilt line is run again
            saved = json.loads(self._lines[self._key(trial)], object_hook=_loaded)
            if all(isinstance(figure, int | float) for figure in saved["kpis"].values()):
                return Outcome._make(saved[name] for name in Outcome._fields)
        return None

    def add(self, results: Iterable[tuple[Trial, Outcome]]) -> None:
        """Save outcomes. A line starts with its line end, so one that is cut short can't spoil the next."""
        lines = []
        for trial, outcome in results:
            row = {"run": self._key(trial), **_saved(outcome._asdict())}
            row = json.loads(json.dumps(row, default=_plain))  # as it will be read
            lines.append("\n" + json.dumps({**row, "check": _check_of(row)}))
        try:
            with self.path.open("ab") as stream:
                stream.write("".join(lines).encode())
        except OSError as error:
            raise unwritable(self.path, error) from None

    def _read(self) -> None:
        if self.path.stat().st_size > MAX_JOURNAL_MB * 2**20:
            raise too_large(str(self.path), MAX_JOURNAL_MB)
        with self.path.open("rb") as stream:
            header = stream.readline(200).strip().removeprefix(codecs.BOM_UTF8)
            if header != _HEADER:
                cause = Text("this is not a journal of this release, and it is kept. Name a new file.")
                raise InputError(at(str(self.path), cause))
            changed_numbers = []
            for number, line in enumerate(stream, 2):
                if line.strip() and not self._take(line):
                    changed_numbers.append(number)
        if changed_numbers:
            cause = Plural(
                "line {lines} is damaged or changed, so its run is not taken from there.",
                "lines {lines} are damaged or changed, so their runs are not taken from there.",
                n=len(changed_numbers),
                lines=changed_numbers,
            )
            self.warnings.append(at(str(self.path), cause))

    def _take(self, line: bytes) -> bool:
        """Keep a line's outcome if it is as it was written, and tell whether nothing is wrong with it."""
        try:
            row = json.loads(line)
            if "check" not in row:
                return "run" in row  # release 1 wrote it, and its runs are not ours
            if row.pop("check") != _check_of(row):
                return False
            self._lines[row["run"]] = line
        except (LookupError, ValueError, TypeError, AttributeError, RecursionError):
            return False
        return True

    def _key(self, trial: Trial) -> str:
        if trial.draft not in self._digests:
            self._digests[trial.draft] = _digest(trial.draft)
        key = f"{self._digests[trial.draft]}-{trial.replication}"
        if trial.audit:
            key += "-audited"
        return key


def _check_of(row: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(row).encode()).hexdigest()[:16]


def _digest(draft: Draft) -> str:
    given = {key: _contents(file) for key, file in draft.given.items()}
    files = [_named_contents(draft.file), given]
    overridden = sorted(map(repr, draft.document.overridden))
    facts = (version("station-abm"), draft.document.data, overridden, files)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:24]


def _contents(file: File) -> list[Any]:
    """The digest of a file, and then those of the files that are packed with it."""
    return [hashlib.sha256(file.data).hexdigest(), *_named_contents(file)]


def _named_contents(file: File) -> list[Any]:
    if not isinstance(file.folder, Parcel):
        return []
    return [_contents(named) for named in file.folder.files.values() if isinstance(named, File)]


def _saved(value: Any) -> Any:
    """A text keeps its template, so that it can still be translated."""
    if isinstance(value, Plural):
        return {"$plural": [value.one, value.many], "values": _saved(value.values)}
    if isinstance(value, Text):
        return {"$text": value.template, "values": _saved(value.values)}
    if isinstance(value, dict):
        return {key: _saved(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_saved(inner) for inner in value]
    return value


def _plain(value: Any) -> Any:
    if hasattr(value, "item"):  # one of numpy's numbers
        return value.item()
    return str(value)


def _loaded(saved: dict[str, Any]) -> Any:
    if "$plural" in saved:
        return Plural(*saved["$plural"], **saved["values"])
    if "$text" in saved:
        return Text(saved["$text"], **saved["values"])
    return saved
