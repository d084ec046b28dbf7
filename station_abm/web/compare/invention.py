"""The task that is invented for a study's layouts, and how it is told from what the user has given."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from station_abm.files.document import dump_document, read_document
from station_abm.files.source import File, Uploads
from station_abm.project.project import Project
from station_abm.studies import layouts
from station_abm.studies.common_task import common_task
from station_abm.texts import Text
from station_abm.track.load import cached_layout
from station_abm.web.walkthrough.guessing import GUESSABLE
from station_abm.web.walkthrough.inputs import SortingInput

INVENTED_KEYS = "layout", "lead", "locomotives", "wagons", "goal"
ROLLING_KEYS = {"method": "best", "kicks": True, "effort": 10}  # each layout is worked in its own best way
ROLLING_NOTICE = Text(
    "A layout has a hump, which the classic method would not use. So each gets its best plan, with kicks."
)


@lru_cache(maxsize=4)
def invented_task(files: tuple[File, ...], files_digest: str) -> dict[str, Any]:
    """Its keys, as they will be once saved. The digest only tells apart shapefiles that differ in a part."""
    written = Uploads({"task": dump_document(common_task(files))}).read("task")
    return read_document(written).data


def has_a_hump(files: Sequence[File]) -> bool:
    """Whether cuts can roll from a crest in any of these layouts."""
    return any(layouts.has_a_hump(cached_layout(file, None)) for file in files)


def invention_notice(task: Mapping[str, Any]) -> str:
    """What the user is told of an invented task."""
    train = task["wagons"]["random"]
    return Text(
        "The task is invented: {n} random wagons on track {source}, to be sorted to tracks {tracks}.",
        n=int(train["count"]),
        source=train["track"],
        tracks=list(task["goal"]),
    )


def task_digest(keys: Mapping[str, Any]) -> str:
    """It differs once any page has changed a key that can be invented."""
    return digest_of([keys.get(key) for key in INVENTED_KEYS], ())


def digest_of(facts: object, files: Sequence[File]) -> str:
    """A short text that stands for some of JSON's values and some files."""
    digest = hashlib.sha256(json.dumps(facts, default=str).encode())
    for file in files:
        digest.update(file.name.encode() + hashlib.sha256(file.data).digest())
    return digest.hexdigest()


def with_guesses_noted(project: Project, name: str, keys: Mapping[str, Any], is_invented: bool) -> Project:
    """Tells the Walkthrough, before a sorting is saved with these keys, which of them are still guesses."""
    note_key = f"walkthrough/{name}"
    note = project.notes.get(note_key)
    known = note if isinstance(note, dict) else {}
    if is_invented:
        return project.with_note(note_key, known | {"guessed": list(GUESSABLE)})
    if not known or project.scenarios.get(name) != "sorting":
        return project
    before = SortingInput.saved(project, name, note)
    guessed = [key for key in before.guessed if before.data.get(key) == keys.get(key)]
    return project.with_note(note_key, known | {"guessed": guessed})
