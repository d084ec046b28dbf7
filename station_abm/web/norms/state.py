"""What the visitor has typed and uploaded on the Norms page, and the sheet that follows from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from pydantic import BaseModel, ValidationError

from station_abm.errors import InputError
from station_abm.files.reading_keys import ListedTable, TableKeys
from station_abm.files.schema import validate
from station_abm.files.source import File, Uploads
from station_abm.project.examples import shipped
from station_abm.project.project import Project, name_for
from station_abm.report.sheet import Sheet
from station_abm.texts import Text
from station_abm.web import tab
from station_abm.web.norms.questions import QUESTIONS, FormValues, fitted
from station_abm.web.project_page import ProjectPage


class NormForm(BaseModel):
    """What has been given for one question. Whatever has not is as the question starts."""

    typed: dict[str, str | None] = {}
    file: str | None = None  # one of the project's. Without it the question has its example, if any.
    has_example: bool = True
    table: dict[str, Any] = {}  # how the file is read, as under a scenario's `tables`


class _NormsNote(BaseModel):
    last: str = next(iter(QUESTIONS))  # the question that was last worked on
    forms: dict[str, NormForm] = {}


@dataclass(frozen=True)
class AskedNorm:
    """A question with what the project holds for it."""

    name: str
    form: NormForm
    data: bytes | None  # of its file

    @property
    def file_name(self) -> str | None:
        """The user's file, or else the example."""
        if self.form.file or not self.form.has_example:
            return self.form.file
        return QUESTIONS[self.name].example_file

    @property
    def typed(self) -> dict[str, Any]:
        """What each of its fields holds."""
        start = QUESTIONS[self.name].start
        return {key: self.form.typed.get(key, usual) for key, usual in start.items()}

    def file(self) -> File:
        """Its file, to be read as the user has said."""
        name = str(self.file_name)
        if self.data is None:
            raise InputError(Text("{name} is no longer in the project. Upload it again.", name=name))
        listed = validate(ListedTable, self.form.table, lambda *_: name)
        return TableKeys(tables={name: listed}).as_table(Uploads({name: self.data}).read(name))

    def values(self) -> FormValues:
        """All that its sheet is made from."""
        question = QUESTIONS[self.name]
        has_file = self.file_name or (question.upload and question.needs_file)
        return self.typed | {"file": self.file() if has_file else None}


class NormsPage(ProjectPage):
    """A sheet is shown only with the values and the file that made it."""

    def last_asked(self) -> str:
        """The question that the page opens on."""
        last = self._note_in(tab.project()).last
        return last if last in QUESTIONS else _NormsNote().last

    def asked(self, name: str) -> AskedNorm:
        """One of `QUESTIONS`, as the open project has it."""
        return self._asked_in(tab.project(), name)

    def answer(self, name: str) -> Sheet | InputError:
        """The question's sheet, or the fault that is in its way."""
        asked = self.asked(name)

        def work_out() -> Sheet | InputError:
            try:
                return QUESTIONS[name].sheet(asked.values())
            except InputError as error:
                return error.with_traceback(None)

        return self.remembered(name, asked, work_out)

    def set(self, name: str, key: str, typed: str | None) -> None:
        """Saves what was typed into one of a question's fields."""
        self._change_form(name, lambda form: {"typed": form.typed | {key: typed}})

    def set_reading(self, name: str, keys: tuple[str, ...], value: str | None) -> None:
        """Saves the `sheet`, the `encoding` or one of the `columns` of a question's table."""

        def changed(form: NormForm) -> dict[str, Any]:
            if keys[0] == "columns":
                return {"table": form.table | {"columns": form.table.get("columns", {}) | {keys[1]: value}}}
            return {"table": form.table | {keys[0]: value}}

        self._change_form(name, changed)

    def choose_file(self, name: str, file_name: str | None) -> None:
        """Gives a question one of the project's files, or none."""
        self._change_form(name, lambda _: {"file": file_name, "has_example": False, "table": {}})

    def check_hump_of(self, layout: str) -> None:
        """Turns to the check of one of the project's layouts. The names of another's hump and track go."""

        def changed(form: NormForm) -> dict[str, Any]:
            names = {} if form.file == layout else {"hump": None, "track": None}
            return {"file": layout, "has_example": False, "typed": form.typed | names}

        self._change_form("hump-design", changed)

    def upload(self, name: str, picked: Callable[[], Mapping[str, bytes]]) -> None:
        """Keeps a file in the project for a question, even one that is refused. It replaces no other."""

        def with_upload(project: Project) -> Project:
            wanted, data = next(iter(picked().items()))
            file_name = name_for(wanted, data, project.files)
            keys = {"file": file_name, "has_example": False, "table": {}}
            return self._with_form(project.with_files({file_name: data}), name, lambda _: keys)

        self.change(with_upload)

    def keep_calibration(self) -> str | None:
        """Saves the present fit as a file of the project, and gives its name unless there is no fit."""
        asked = self.asked("calibration")
        try:
            data = fitted(asked.values()).as_yaml()
        except InputError as error:
            self.refuse(error.message)
            return None
        wanted = f"{PurePath(str(asked.file_name)).stem}-{asked.typed['model']}.yaml"
        name = name_for(wanted, data, tab.project().files)
        kept = Text("The project has it as {name}. A task's “Half-run model” offers it.", name=name)
        if self.change(lambda project: project.with_files({name: data}), kept):
            return name
        return None

    def _asked_in(self, project: Project, name: str) -> AskedNorm:
        form = self._note_in(project).forms.get(name, NormForm())
        asked = AskedNorm(name, form, None)
        files = project.files if form.file else shipped()
        return replace(asked, data=files.get(asked.file_name or ""))

    def _note_in(self, project: Project) -> _NormsNote:
        try:
            return _NormsNote.model_validate(project.notes.get(self.name))
        except ValidationError:
            return _NormsNote()

    def _change_form(self, name: str, changes: Callable[[NormForm], Mapping[str, Any]]) -> None:
        self.change(lambda project: self._with_form(project, name, changes))

    def _with_form(
        self, project: Project, name: str, changes: Callable[[NormForm], Mapping[str, Any]]
    ) -> Project:
        forms = self._note_in(project).forms
        form = forms.get(name, NormForm())
        note = _NormsNote(last=name, forms=forms | {name: form.model_copy(update=changes(form))})
        return project.with_note(self.name, note.model_dump())


state = NormsPage("norms")
