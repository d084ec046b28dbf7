"""The parts of the study's form that say what is varied: layouts, changes, or the ranges of a sweep."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import solara

from station_abm.project.examples import shipped
from station_abm.project.layouts import line_layouts, shipped_project, yard_layouts
from station_abm.project.project import Project
from station_abm.studies.changes import THROATS, shorthands
from station_abm.studies.variants import VariantWording
from station_abm.texts import Text
from station_abm.track.frogs import FROGS
from station_abm.web import controls, tab
from station_abm.web.compare.inputs import StudyInput
from station_abm.web.compare.state import change_fields, state
from station_abm.web.controls import choice, field, heading
from station_abm.web.language import tr

_CHOICES: dict[str, dict[str, Any]] = {"frog": {name: name for name in FROGS}, "throat": THROATS}
# The values with which a sweep of each setting starts.
_RANGES = {
    "lead_m": "100..500:50",
    "frog": "1/6, 1/9, 1/11",
    "throat": "ladder, fan",
    "tracks": "3..8",
    "track_m": "750..1050:100",
    "a0": "10..20:2.5",
    "b0": "12..18:1.5",
    "d0": "0..15:2.5",
    "l_dp": "30..45:5",
    "speed_kmh": "10..40:5",
    "wagons": "20..50:10",
    "cuts": "5..20:5",
    "parts": "2..6",
    "locomotives": "1..3",
}
_FIXED = "format", "kind", "name", "seed", "layout"
_EXAMPLE = "/example/"
_NO_RANGE = ("", "")
_MOST_ITEMS = 10  # of a list in the scenario, whose values are offered


@solara.component
def LayoutList(inputs: StudyInput) -> None:
    """The layouts and scenarios that are compared, or the layout that is swept."""
    project = tab.project()

    def put_first(name: str) -> None:
        state.apply(lambda old: replace(old, layouts=(name, *_all_but(old, name))))

    def remove(name: str) -> None:
        state.apply(lambda old: replace(old, layouts=_all_but(old, name)))

    offered = _offered_layouts(project, inputs.its_kind)
    with solara.Column(gap="6px"):
        if inputs.is_sweep:
            if offered:
                swept = next(iter(inputs.compared), None)
                choice(Text("Layout"), {name: name for name in inputs.compared} | offered, swept, _add)
            return
        if inputs.compared or offered:
            heading(Text("Layouts (baseline first)"))
        for index, name in enumerate(inputs.compared):
            with _item(name):
                if index > 0:
                    _item_button("↑", Text("Make it the baseline"), name, partial(put_first, name))
                if len(inputs.compared) > 1 or inputs.is_invented:
                    _item_button("×", Text("Remove"), name, partial(remove, name))
        _adder(Text("Add a layout"), offered, inputs)
        if not inputs.is_invented:
            others = [name for name in project.scenarios_of(inputs.its_kind) if name != inputs.name]
            _adder(Text("Add a scenario"), {name: name for name in others}, inputs)


def _offered_layouts(project: Project, kind: str) -> dict[str, str]:
    """The project's layouts for a kind of scenario, and then the shipped ones that it doesn't have."""
    if kind == "accumulation":
        return {}
    layouts_in = line_layouts if kind == "line" else yard_layouts
    offered: dict[str, str] = {name: name for name in layouts_in(project)}
    for name in layouts_in(shipped_project()):
        if project.files.get(name) != shipped()[name]:
            offered[_EXAMPLE + name] = Text("+ Example: {title}", title=name)
    return offered


def _adder(label: str, offered: dict[str, str], inputs: StudyInput) -> None:
    unused = {name: title for name, title in offered.items() if name not in inputs.compared}
    if unused:
        with solara.Div().key(f"{label} {inputs.compared}"):  # a new one, which is empty again
            choice(label, unused, None, _add)


def _add(chosen: str) -> None:
    name = chosen.removeprefix(_EXAMPLE)
    if name == chosen:
        state.apply(lambda old: old.with_layout(name))
    else:
        state.apply(lambda old: old.with_layouts({name: shipped()[name]}))


def _all_but(inputs: StudyInput, name: str) -> tuple[str, ...]:
    return tuple(other for other in inputs.compared if other != name)


@solara.component
def Changes(inputs: StudyInput) -> None:
    """The variants of the baseline, and the controls that add one."""
    chosen = solara.use_reactive("")
    changes = inputs.changes
    settings = _settings(inputs)
    key = chosen.value
    if key not in settings:
        key = next(iter(settings), "")

    def add(value: str) -> None:
        change_fields(changes=(*state.inputs().changes, VariantWording({key: value})))

    def remove(index: int) -> None:
        change_fields(changes=changes[:index] + changes[index + 1 :])

    def join_with_above(index: int) -> None:
        merged = VariantWording({**changes[index - 1].values, **changes[index].values})
        change_fields(changes=(*changes[: index - 1], merged, *changes[index + 1 :]))

    with solara.Column(gap="6px"):
        heading(Text("Variants of the baseline"))
        for index, change in enumerate(changes):
            with _item(change.title):
                if index > 0:
                    join = partial(join_with_above, index)
                    _item_button("↑", Text("Join with the variant above"), change.title, join)
                _item_button("×", Text("Remove"), change.title, partial(remove, index))
        with solara.Div().key("what"):
            choice(Text("What to change"), settings, key, chosen.set)
        if key in _CHOICES:
            with solara.Div().key(f"{key} {len(changes)}"):  # a new one, which is empty again
                choice(Text("New value"), _CHOICES[key], None, add)
        else:
            with solara.Div().key("typed value"):
                controls.adder(Text("New value, then Enter"), add)


@solara.component
def Ranges(inputs: StudyInput) -> None:
    """The one or two settings of a sweep, each with its values."""
    ranges = [*inputs.swept_ranges, _NO_RANGE][:2]

    def set_range(index: int, key: str, values: str | None) -> None:
        changed = list(ranges)
        changed[index] = (key, values or "")
        change_fields(ranges=tuple(each for each in changed if each != _NO_RANGE))

    def set_key(index: int, key: str) -> None:
        own_values = dict(_plain_values(inputs.data))
        set_range(index, key, _RANGES.get(key) or own_values.get(key))

    def range_fields(index: int, key_label: str, values_label: str, choices: dict[str, str]) -> None:
        key, values = ranges[index]
        choice(key_label, {key: key} | choices, key, partial(set_key, index))
        if key:
            field(values_label, values, partial(set_range, index, key))

    settings = _settings(inputs)
    with solara.Column(gap="8px"):
        range_fields(0, Text("Setting"), Text("Values"), settings)
        optional_settings = {"": Text("no second setting"), **settings}
        range_fields(1, Text("Second setting"), Text("Second values"), optional_settings)
        controls.caption(Text("A list, or from..to:step, such as 200..600:100."), "hint")


def _settings(inputs: StudyInput) -> dict[str, str]:
    """The shorthands, and then every plain value that the scenario has, by its field's label."""
    settings: dict[str, str] = dict(shorthands(inputs.its_kind))
    for dotted, _ in _plain_values(inputs.data):
        if dotted not in _FIXED:
            settings[dotted] = inputs.draft.document.place(*dotted.split("."))
    return settings


def _plain_values(data: Any, dotted: str = "") -> Iterator[tuple[str, str]]:
    """Each value in `data` that is neither a list nor a mapping, after its dotted key."""
    if isinstance(data, dict):
        items = list(data.items())
    elif isinstance(data, list):
        items = list(enumerate(data[:_MOST_ITEMS]))
    else:
        yield dotted, str(data)
        return
    for key, value in items:
        if key not in ("goal", "name"):
            yield from _plain_values(value, f"{dotted}.{key}".lstrip("."))


@contextmanager
def _item(title: str) -> Iterator[None]:
    """A row of a list. Its buttons are made inside the `with`."""
    with solara.Row(gap="0", classes=["item"]):
        controls.caption(title, "item-name")
        yield


def _item_button(sign: str, label: str, item_title: str, action: Callable[[], None]) -> None:
    about = f"{tr(label)}: {tr(item_title)}"
    solara.Button(
        sign, on_click=action, icon=True, small=True, attributes={"title": about, "aria-label": about}
    )
