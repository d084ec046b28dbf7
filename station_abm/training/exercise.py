"""An exercise: a scenario with a title and a lesson. It can be packed whole, files and all."""

import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field

from station_abm.errors import InputError, at
from station_abm.files.document import Document, read_document
from station_abm.files.schema import Settings
from station_abm.files.source import File, Folder, Uploads, bare_name, unpacked
from station_abm.files.values import Format, Name, Number
from station_abm.scenario import Draft
from station_abm.texts import Text
from station_abm.training.game import Game

KIND_NAMES = {"sorting": Text("Shunting"), "station": Text("Station shift"), "line": Text("Line in a window")}
MAX_LESSON = 2000
MAX_HOURS = 24
_PACKED = "this-exercise.yaml"
_GAMES = {"sorting": "yard_game.YardGame", "station": "shift_game.ShiftGame", "line": "line_game.LineGame"}


def _by_language(given: Any) -> Any:
    return {"en": given} if isinstance(given, str) else given


def _prose(text: str) -> str:
    if len(text) > MAX_LESSON:
        raise ValueError(Text("a lesson has at most {n} characters. Shorten it.", n=MAX_LESSON))
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


_LanguageCode = Literal["en", "ru", "uk"]
_Title = Annotated[dict[_LanguageCode, Name], BeforeValidator(_by_language), Field(min_length=1)]
_Lesson = Annotated[
    dict[_LanguageCode, Annotated[str, AfterValidator(_prose)]], BeforeValidator(_by_language)
]


class Written(Settings):
    """The keys of an exercise's file."""

    format: Format = "1"
    title: _Title
    lesson: _Lesson = Field(default_factory=dict)
    scenario: Any  # a file's name, or a scenario's keys
    change: dict[str, Any] = Field(default_factory=dict)
    from_h: Annotated[Number, Field(ge=0, le=7 * 24)] | None = None
    hours: Annotated[Number, Field(ge=0.1, le=MAX_HOURS)] | None = None


@dataclass(frozen=True, eq=False)
class Exercise:
    file: File

    @classmethod
    def made(cls, keys: Mapping[str, Any], folder: Folder) -> Self:
        """From the keys of an exercise's file. The files that they name are looked up in `folder`."""
        text = json.dumps({"format": 1, **keys}, ensure_ascii=False, indent=2)  # which is YAML too
        return cls(File(_PACKED, text.encode(errors="replace"), folder))

    @classmethod
    def of_scenario(cls, scenario: File, keys: Mapping[str, Any] | None = None) -> Self:
        """Any scenario as it stands. `keys` may give it a title, a lesson and its hours."""
        named = {"title": Draft.read(scenario).name, "scenario": bare_name(scenario.name)}
        return cls.made(named | dict(keys or {}), scenario.folder)

    @classmethod
    def unpack(cls, archive: bytes) -> Self:
        return cls(Uploads(dict(unpacked("exercise.zip", archive))).read(_PACKED))

    def pack(self) -> bytes:
        """The same exercise always gives the same bytes."""
        files = {bare_name(file.name): file.data for file in self.draft.all_files()}
        if isinstance(self.written.scenario, dict):
            del files[bare_name(self.file.name)]
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name, data in sorted((files | {_PACKED: self.file.data}).items()):
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
        return stream.getvalue()

    @cached_property
    def document(self) -> Document:
        return read_document(self.file)

    @cached_property
    def written(self) -> Written:
        return self.document.validate(Written)

    @cached_property
    def draft(self) -> Draft:
        document, scenario = self.document, self.written.scenario
        if isinstance(scenario, dict):
            lines = {keys[1:]: line for keys, line in document.lines.items() if keys[0] == "scenario"}
            draft = Draft(Document(document.name, scenario, lines), self.file)
        else:
            try:
                file = self.file.folder.read(str(scenario))
            except InputError as error:
                raise InputError(at(document.place("scenario"), error.message)) from None
            draft = Draft.read(file)
        return draft.changed(self.written.change)

    @property
    def kind(self) -> str:
        return self.draft.settings.kind

    def game(self) -> Game:
        if self.kind not in _GAMES:
            cause = Text(
                "a scenario of kind {kind} has no decisions for a trainee. Give one of kind {kinds}.",
                kind=self.kind,
                kinds=list(_GAMES),
            )
            raise InputError(at(self.draft.document.place("kind"), cause))
        module, name = _GAMES[self.kind].split(".")
        game = getattr(import_module(f"station_abm.training.{module}"), name)
        return (
            game(self.draft)
            if self.kind == "sorting"
            else game(self.draft, self.written.from_h, self.written.hours)
        )


def is_exercise(file: File) -> bool:
    data = read_document(file).data
    return "kind" not in data and "scenario" in data


def in_language(texts: Mapping[Any, str], language: str) -> str:
    """An instructor may write in one language alone."""
    return texts.get(language) or next(iter(texts.values()), "")
