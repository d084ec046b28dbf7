"""An exercise: a scenario with a title and a lesson. It can be packed whole, files and all."""

import hashlib
import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from station_abm.errors import InputError, at
from station_abm.files.archives import unpacked
from station_abm.files.companions import companions
from station_abm.files.document import Document, read_document
from station_abm.files.schema import Settings
from station_abm.files.source import File, Folder, Uploads, bare_name
from station_abm.files.values import Format, Name, Number
from station_abm.scenario import Draft
from station_abm.texts import Text
from station_abm.track.load import cached_layout
from station_abm.training.game import Game
from station_abm.training.panel.settings import PanelSettings

SCENARIO_KINDS = {
    "sorting": Text("Shunting"),
    "station": Text("Station shift"),
    "line": Text("Line in a window"),
}
KIND_NAMES = {**SCENARIO_KINDS, "panel": Text("Route panel")}
MAX_LESSON = 2000
MAX_HOURS = 24
_NOT_THE_TASK = {"name", "effort", "method", "plan", "policy", "days"}
_PACKED = "this-exercise.yaml"


def _by_language(typed: Any) -> Any:
    if isinstance(typed, str):
        return {"en": typed}
    return typed


def _prose(text: str) -> str:
    if len(text) > MAX_LESSON:
        raise ValueError(Text("a lesson has at most {n} characters. Shorten it.", n=MAX_LESSON))
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(printable.split())


_LanguageCode = Literal["en", "ru", "uk"]
_Title = Annotated[dict[_LanguageCode, Name], BeforeValidator(_by_language), Field(min_length=1)]
_Prose = Annotated[str, AfterValidator(_prose)]
_Lesson = Annotated[dict[_LanguageCode, _Prose], BeforeValidator(_by_language)]


class Written(Settings):
    """The keys of an exercise's file."""

    format: Format = "1"
    title: _Title
    lesson: _Lesson = Field(default_factory=dict)
    scenario: Any = None  # a file's name, or a scenario's keys
    panel: PanelSettings | None = None  # in the place of a scenario
    change: dict[str, Any] = Field(default_factory=dict)
    from_h: Annotated[Number, Field(ge=0, le=7 * 24)] | None = None
    hours: Annotated[Number, Field(ge=0.1, le=MAX_HOURS)] | None = None
    look_ahead: bool = False

    @model_validator(mode="after")
    def _has_one_task(self) -> Self:
        for_a_scenario = self.model_fields_set & {"scenario", "change", "from_h", "hours", "look_ahead"}
        if (self.panel and for_a_scenario) or not (self.panel or self.scenario):
            raise ValueError(Text("give either a scenario, with any change and hours, or a panel alone."))
        return self


@dataclass(frozen=True, eq=False)
class Exercise:
    """An exercise's file, which is read and checked as its parts are asked for."""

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
        """The exercise that `pack` made into these bytes."""
        return cls.among(Uploads(unpacked({"exercise.zip": archive})))

    @classmethod
    def among(cls, packed_files: Uploads) -> Self:
        """The exercise among the files that `pack` has put together."""
        return cls(packed_files.read(_PACKED))

    def pack(self) -> bytes:
        """The exercise and all its files as a zip. The same exercise always gives the same bytes."""
        files = {bare_name(file.name): file.data for file in self._named_files()}
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name, data in sorted((files | {_PACKED: self.file.data}).items()):
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
        return stream.getvalue()

    @cached_property
    def document(self) -> Document:
        """Its file as YAML, with the line of each key."""
        return read_document(self.file)

    @cached_property
    def written(self) -> Written:
        """Its keys, checked."""
        return self.document.validate(Written)

    @cached_property
    def draft(self) -> Draft:
        """Its scenario, with the exercise's changes."""
        document = self.document
        scenario = self.written.scenario
        if isinstance(scenario, dict):
            lines = {keys[1:]: line for keys, line in document.lines.items() if keys[0] == "scenario"}
            draft = Draft(Document(document.name, scenario, lines), self.file)
        else:
            draft = Draft.read(self._read(str(scenario), "scenario"))
        return draft.changed(self.written.change)

    @property
    def kind(self) -> str:
        """The kind of its scenario, or `panel`."""
        if self.written.panel:
            return "panel"
        return self.draft.settings.kind

    @property
    def seed(self) -> int:
        """What its chance is drawn from."""
        if self.written.panel:
            return 0
        return self.draft.settings.seed

    @cached_property
    def task(self) -> str:
        """A name for what there is to do. Copies under another title, or with other hours, share it."""
        if self.written.panel:
            settings: Settings = self.written.panel
            named = {"layout": self._read(self.written.panel.layout, "panel", "layout")}
        else:
            settings = self.draft.settings
            named = {key: file for key, file in self.draft.files().items() if file is not self.draft.file}
        keys = settings.model_dump(mode="json", exclude={*_NOT_THE_TASK, *named}, warnings=False)
        task = hashlib.sha256(json.dumps(keys, sort_keys=True).encode())
        for data in sorted(file.data for file in named.values()):
            task.update(data)
        return task.hexdigest()

    def game(self) -> Game:
        """A fresh game of its kind."""
        if self.kind not in KIND_NAMES:
            cause = Text(
                "a scenario of kind {kind} has no decisions for a trainee. Give one of kind {kinds}.",
                kind=self.kind,
                kinds=list(SCENARIO_KINDS),
            )
            raise InputError(at(self.draft.document.place("kind"), cause))
        # Each game loads its own model, which is slow to import.
        if self.written.panel:
            from station_abm.training.panel.game import PanelGame
            from station_abm.training.panel.plan import PanelPlan

            place = partial(self.document.place, "panel")
            layout = cached_layout(self._read(self.written.panel.layout, "panel", "layout"), None)
            return PanelGame(PanelPlan(self.written.panel, layout, place), place())
        if self.kind == "sorting":
            from station_abm.training.yard_game import YardGame

            return YardGame(self.draft)
        from station_abm.training.line_game import LineGame
        from station_abm.training.shift_game import ShiftGame

        game_type = ShiftGame if self.kind == "station" else LineGame
        game = game_type(self.draft, self.written.from_h, self.written.hours)
        game.looks_ahead = self.written.look_ahead
        return game

    def _read(self, name: str, *keys: str) -> File:
        try:
            return self.file.folder.read(name)
        except InputError as error:
            raise InputError(at(self.document.place(*keys), error.message)) from None

    def _named_files(self) -> list[File]:
        if self.written.panel:
            layout = self._read(self.written.panel.layout, "panel", "layout")
            return [layout, *companions(layout)]
        return [file for file in self.draft.all_files() if file is not self.file]


def is_exercise(file: File) -> bool:
    """Whether a YAML file is an exercise, and not a scenario."""
    data = read_document(file).data
    return "kind" not in data and ("scenario" in data or "panel" in data)


def in_language(texts: Mapping[Any, str], language: str) -> str:
    """The text in this language, or else in the first: an instructor may write in one alone."""
    return texts.get(language) or next(iter(texts.values()), "")
