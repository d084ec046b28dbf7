"""The instructor's form, which sets an exercise or an exam for the class."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import solara

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.project.examples import with_shipped
from station_abm.project.project import Project
from station_abm.texts import Text
from station_abm.training.attempt import kept
from station_abm.training.course import course, lesson_in
from station_abm.training.exercise import SCENARIO_KINDS, Exercise, in_language
from station_abm.training.generator import secret_task
from station_abm.training.like_tasks import typical_task
from station_abm.web import controls, tab
from station_abm.web.language import language, tr
from station_abm.web.training import parts, visit
from station_abm.web.training.exams_tab import RULE_LABELS, checked_rules
from station_abm.web.training.generator_fields import Wish, wish_fields
from station_abm.web.training.shift_input import ShiftInput

_SOURCES = {
    "course": Text("From the course"),
    "fresh": Text("A fresh exercise"),
    "project": Text("From the open project"),
    "panel": Text("A panel shift of your own"),
    "upload": Text("From your own files"),
}


@dataclass(frozen=True)
class _Setting:
    """What the form holds."""

    set_as: str = "either"
    source: str = "course"
    lesson: str | None = None
    wish: Wish = field(default_factory=Wish)
    varies: bool = True  # each sitting of a fresh exam has a task of its own
    scenario: str | None = None  # of the open project
    files: Mapping[str, bytes] = field(default_factory=dict)
    keys: Mapping[str, str | None] = field(default_factory=dict)  # of an exercise made of a scenario
    rules: Mapping[str, str | None] = field(default_factory=lambda: {"sittings": "1", "limit_min": None})
    is_running: bool = False


_setting = solara.reactive(_Setting())  # it outlasts the form, which goes while an attempt is watched


@solara.component
def SettingForm() -> None:
    """The mode, where the exercise comes from, an exam's rules, and the button that sets it."""
    setting = _setting.value
    with solara.Div(classes=["side", "setting"]):
        parts.text("h2", Text("Set an exercise for the class"))
        controls.choice(Text("Mode"), parts.SET_AS, setting.set_as, lambda chosen: _change(set_as=chosen))
        controls.choice(Text("Source"), _SOURCES, setting.source, _choose_source)
        with solara.Div(classes=["fields"]).key(setting.source):
            _source_fields(setting)
        with solara.Div(classes=["fields"]):
            if setting.set_as == "exam":
                _rule_fields(setting)
        solara.Button(tr(Text("Set it")), on_click=_assign, color="primary")


def _change(**values: Any) -> None:
    _setting.set(replace(_setting.peek(), **values))


def _choose_source(source: str) -> None:
    _change(source=source)
    if source == "panel":
        visit.instructors_tab.set("shift")


def _source_fields(setting: _Setting) -> None:
    if setting.source == "course":
        titles = {name: in_language(each.written.title, language.value) for name, each in course().items()}
        controls.choice(Text("Exercise"), titles, setting.lesson, lambda chosen: _change(lesson=chosen))
    elif setting.source == "fresh":
        is_exam = setting.set_as == "exam"
        wish_fields(setting.wish, lambda wish: _change(wish=wish), has_seed=not is_exam)
        if is_exam:
            label = tr(Text("A different task for each sitting"))
            solara.Checkbox(label=label, value=setting.varies, on_value=lambda varies: _change(varies=varies))
    elif setting.source == "panel":
        parts.text("p", Text("Make the shift under Own panel shift, and then set it here."), "hint")
    elif setting.source == "project":
        names = {name: name for name, kind in tab.project().scenarios.items() if kind in SCENARIO_KINDS}
        controls.choice(Text("Scenario"), names, setting.scenario, lambda chosen: _change(scenario=chosen))
        _key_fields(setting)
    else:
        label = ", ".join(setting.files) or Text("Scenario")
        controls.upload(label, parts.UPLOAD_HINT, _take_files, multiple=True)
        _key_fields(setting)


def _take_files(picked: controls.Picked) -> None:
    with visit.reporting():
        _change(files=picked())


def _key_fields(setting: _Setting) -> None:
    def key_field(label: str, key: str) -> None:
        controls.field(label, setting.keys.get(key), partial(_change_key, key))

    key_field(Text("Title"), "title")
    key_field(Text("Lesson"), "lesson")
    with solara.Div(classes=["line-of-fields"]):
        key_field(Text("From hour"), "from_h")
        key_field(Text("For hours"), "hours")
    parts.text("p", Text("The hours are for a station or a line, counted from the scenario's start."), "hint")


def _change_key(key: str, typed: str | None) -> None:
    _change(keys={**_setting.peek().keys, key: typed})


def _rule_fields(setting: _Setting) -> None:
    def change_rule(key: str, typed: str | None) -> None:
        _change(rules={**_setting.peek().rules, key: typed})

    with solara.Div(classes=["line-of-fields"]):
        for key, label in RULE_LABELS.items():
            controls.field(label, setting.rules[key], partial(change_rule, key))
    parts.text("p", Text("An empty field is no limit. Trainees see the exam once you open it."), "hint")
    solara.Checkbox(
        label=tr(Text("Clock runs on")),
        value=setting.is_running,
        on_value=lambda is_running: _change(is_running=is_running),
    )


def _assign() -> None:
    setting = _setting.peek()
    project = tab.project()

    def work(on_progress: ProgressCallback) -> None:
        rules = None
        if setting.set_as == "exam":
            typed: dict[str, Any] = {**setting.rules, "is_running": setting.is_running}
            if setting.source == "fresh" and setting.varies:
                typed["varied_difficulty"] = setting.wish.difficulty
            rules = checked_rules(typed)
        records = visit.records()
        task = kept(records, _exercise(setting, project, on_progress), on_progress)
        records.assign(task.digest, setting.set_as, rules)

    visit.waiting_for.set(work)


def _exercise(setting: _Setting, project: Project, on_progress: ProgressCallback) -> Exercise:
    keys = {key: value for key, value in setting.keys.items() if value}
    if setting.source == "panel":
        return ShiftInput.of(project).exercise()
    if setting.source == "fresh" and setting.set_as == "exam" and setting.varies:
        return typical_task(setting.wish.kind, setting.wish.difficulty, on_progress)
    if setting.source == "fresh" and setting.set_as == "exam":
        return secret_task(setting.wish.kind, setting.wish.difficulty)
    if setting.source == "fresh":
        return setting.wish.exercise()
    if setting.source == "course" and setting.lesson:
        return lesson_in(setting.lesson, language.peek())
    if setting.source == "project" and setting.scenario in project.scenarios:
        return Exercise.of_scenario(with_shipped(project.files).read(str(setting.scenario)), keys)
    if setting.source == "upload" and setting.files:
        return parts.uploaded(setting.files, keys)
    raise InputError(Text("Choose an exercise or a scenario first."))
