"""A project as a zip: its files as they are, so that they run from the command line, and one file more."""

import io
import json
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any

from pydantic import BaseModel

from station_abm.errors import InputError, at
from station_abm.files.archives import unpacked
from station_abm.files.document import read_document
from station_abm.files.source import Disk, File, Uploads
from station_abm.project.project import MAX_PROJECT_MB, PROJECT_FORMAT, Project, check_format, damaged
from station_abm.scenario.draft import KINDS
from station_abm.texts import Text

DESCRIPTION = "station_abm-project.json"


class _Description(BaseModel):
    format: int = PROJECT_FORMAT
    name: str
    scenarios: dict[str, str]
    notes: dict[str, Any]
    results: dict[str, str]


def zipped(files: Mapping[str, bytes]) -> bytes:
    """An archive of these files."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def project_archive(project: Project) -> bytes:
    """The project's download. It leaves the earlier versions out."""
    description = _Description(
        name=project.name,
        scenarios=dict(project.scenarios),
        notes=dict(project.notes),
        results={key: data.decode() for key, data in project.results.items()},
    )
    return zipped({**project.files, DESCRIPTION: description.model_dump_json(indent=1).encode()})


def project_from(uploads: Mapping[str, bytes]) -> Project:
    """The project in a download. Any other archive, or some loose files, make a new project of their own."""
    first_name = next(iter(uploads))
    files = unpacked(uploads, limit_mb=MAX_PROJECT_MB + 20)
    if DESCRIPTION not in files:
        return Project(PurePath(first_name).stem, files, scenarios_among(files))
    try:
        written = json.loads(files.pop(DESCRIPTION))
        check_format(written["format"], first_name)
        description = _Description.model_validate(written)
    except (ValueError, KeyError, TypeError, RecursionError):
        raise damaged(first_name) from None
    # Scenarios may have been added or removed by hand since the download.
    scenarios = {name: kind for name, kind in description.scenarios.items() if name in files}
    scenarios |= scenarios_among(files)
    results = {key: text.encode() for key, text in description.results.items()}
    return Project(description.name, files, scenarios, description.notes, results)


def scenario_file(path: Path) -> File:
    """A scenario on the disk, or in a download: `port.zip/day.yaml`, or `port.zip` if that holds only one."""
    if _is_archive(path.parent):
        project = _downloaded(path.parent)
        if path.name in project.scenarios:
            return Uploads(project.files).read(path.name)
        raise _which_scenario(path.parent, project)
    if not _is_archive(path):
        return Disk().read(path)
    project = _downloaded(path)
    if len(project.scenarios) != 1:
        raise _which_scenario(path, project)
    return Uploads(project.files).read(*project.scenarios)


def _is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and path.is_file()


def _downloaded(path: Path) -> Project:
    file = Disk().read(path)
    return project_from({file.name: file.data})


def _which_scenario(path: Path, project: Project) -> InputError:
    if not project.scenarios:
        return InputError(at(str(path), Text("the archive holds no scenario.")))
    paths = [str(path / name) for name in project.scenarios]
    return InputError(at(str(path), Text("name one of its scenarios: {paths}.", paths=paths)))


def is_yaml(name: str) -> bool:
    """Whether a file's name is that of a YAML file."""
    return name.lower().endswith((".yaml", ".yml"))


def scenarios_among(files: Mapping[str, bytes]) -> dict[str, str]:
    """The kind of each file that is a scenario."""
    kinds = {}
    for name in filter(is_yaml, files):
        with suppress(InputError):  # it is kept as a file, and whatever names it will say what is wrong
            kind = str(read_document(Uploads(files).read(name)).data.get("kind")).strip().lower()
            if kind in KINDS:
                kinds[name] = kind
    return kinds
