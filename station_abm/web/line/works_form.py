"""The part of a form that lists a line's windows and speed limits. The Station day page has it too."""

from collections.abc import Callable
from functools import partial
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.files.schema import Keys
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.studies.line.trials import prepared_line
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.language import tr
from station_abm.web.line.inputs import LineInput
from station_abm.web.line.window_edits import with_window
from station_abm.web.scenario_page import ScenarioPage
from station_abm.web.schema_form import key_controls, other_controls

AnyLinePage = ScenarioPage[LineInput, Any]

FEW = 8  # stations or windows. The list of more opens only on a click.
_NEW_WINDOW_START_S = 8 * HOUR_S
_NEW_LIMIT_KMH = 40
_PLACE_KEYS = "between", "station"
_FOLLOWING_LIMIT_KEYS = "limit_kmh", "limit_days", "from_km", "to_km"


def works_form(page: AnyLinePage, days_before: int = 0) -> None:
    """The windows, their table and the speed limits. A new window is put on the day after `days_before`."""
    new_window = partial(_with_new_window, days_before)
    _list(page, "windows", _window, Text("Add a window"), new_window)
    key_controls(page, "windows_table")
    _list(page, "speed_limits", _speed_limit, Text("Add a speed limit"), _with_new_limit)


def section_choice(page: AnyLinePage, keys: Keys, unset: str = "") -> None:
    """The list of the line's sections."""
    inputs = page.inputs()
    sections, chosen = _sections(inputs, keys)
    choices = {"": unset} if unset else {}
    choices |= {index: " – ".join(ends) for index, ends in sections.items()}
    with solara.Div().key(repr(keys)):
        label = inputs.form_field(keys).label
        controls.choice(label, choices, chosen, lambda index: page.set(keys, sections.get(index)))


def _list(
    page: AnyLinePage,
    key: str,
    draw_item: Callable[[AnyLinePage, Keys], None],
    add_label: str,
    add: Callable[[LineInput], LineInput],
) -> None:
    field = page.inputs().form_field(key)
    if not field.is_in_parts:
        key_controls(page, key)
        return

    def items() -> None:
        parts = page.inputs().form_field(key).parts()
        for number, part in enumerate(parts, 1):
            title = Text("Window {n}", n=number) if key == "windows" else Text("Speed limit {n}", n=number)
            with solara.Div(classes=["removable"]).key(f"{key} {number}"):
                controls.Section(title, partial(_item, page, part.keys, draw_item), len(parts) <= FEW)
                remove = partial(page.set, part.keys, None)
                controls.icon_button("mdi-close", Text("Remove {item}", item=title), remove)
        solara.Button(tr(add_label), on_click=partial(page.apply, add), outlined=True, color="primary")

    controls.Section(field.label, items, starts_open=len(field.parts()) <= FEW).key(key)


def _item(page: AnyLinePage, keys: Keys, draw_item: Callable[[AnyLinePage, Keys], None]) -> None:
    """The section of an item that has just been removed is drawn once more, before its list is."""
    value = page.inputs().value(keys)
    if isinstance(value, dict):
        draw_item(page, keys)
    elif value is not None:
        key_controls(page, keys)


def _window(page: AnyLinePage, keys: Keys) -> None:
    """Keys that few windows need are shown at first only if this one has them."""
    given = page.inputs().value(keys)
    first = ["track", "start", "hours", "end", "days", "dates", "weekdays", "name"]
    if "station" in given or "station_tracks" in given:
        first.insert(0, "station_tracks")
    first = [key for key in first if key in given or key not in ("end", "dates", "weekdays", "name")]
    place_choice(page, keys)
    key_controls(page, *((*keys, key) for key in first))
    limit_keys = [(*keys, key) for key in _FOLLOWING_LIMIT_KEYS]
    limit_controls = partial(key_controls, page, *limit_keys)
    controls.Section(Text("The speed limit after it"), limit_controls, "limit_kmh" in given).key("limit")
    shown = [*first, *_PLACE_KEYS, "station_tracks", *_FOLLOWING_LIMIT_KEYS]
    controls.Section(Text("More"), partial(other_controls, page, shown, keys)).key("more")


def place_choice(page: AnyLinePage, keys: Keys) -> None:
    """One list of the sections and the stations, since a window lies in either."""
    inputs = page.inputs()
    given = inputs.value(keys)
    sections, chosen = _sections(inputs, (*keys, "between"))
    places: dict[str, dict[str, Any]] = {index: {"between": ends} for index, ends in sections.items()}
    choices: dict[str, str] = {index: " – ".join(ends) for index, ends in sections.items()}
    stations = list(inputs.line.names)
    if "station" in given:
        stations.append(str(given["station"]))
        chosen = f"at {given['station']}"
    for name in stations:
        places[f"at {name}"] = {"station": name, "station_tracks": given.get("station_tracks", [1])}
        choices[f"at {name}"] = Text("a track in {station}", station=name)

    def choose(place: str) -> None:
        others = {key: value for key, value in given.items() if key not in (*_PLACE_KEYS, "station_tracks")}
        page.set(keys, places[place] | others)

    with solara.Div().key(repr(keys)):
        controls.choice(Text("Where"), choices, chosen, choose)


def _sections(inputs: LineInput, keys: Keys) -> tuple[dict[str, list[str]], str]:
    """The sections by number, and that of the given one. A pair that is none is listed too, to be seen."""
    between = [str(name) for name in inputs.value(keys) or ()]
    sections = list(inputs.line.sections)
    if between and between not in sections and between[::-1] not in sections:
        sections.append(between)
    numbered = {str(index): ends for index, ends in enumerate(sections)}
    chosen = next((index for index, ends in numbered.items() if set(ends) == set(between)), "")
    return numbered, chosen


def _speed_limit(page: AnyLinePage, keys: Keys) -> None:
    other_controls(page, (), keys)


def _with_new_window(days_before: int, inputs: LineInput) -> LineInput:
    sections = inputs.line.sections
    if not sections:
        raise InputError(Text("A window lies between two stations. Give the line first."))
    between = sections[(len(sections) - 1) // 2]
    return with_window(inputs, between, days_before * DAY_S + _NEW_WINDOW_START_S)


def _with_new_limit(inputs: LineInput) -> LineInput:
    """It covers the middle third of the line's middle section."""
    stations = prepared_line(inputs.draft).plan.stations
    middle = len(stations) // 2
    first, second = stations[middle - 1], stations[middle]
    third_m = (second.at_m - first.at_m) / 3
    from_km = round((first.at_m + third_m) / 1000, 1)
    to_km = round((second.at_m - third_m) / 1000, 1)
    return inputs.with_added(
        "speed_limits", {"from_km": from_km, "to_km": to_km, "speed_kmh": _NEW_LIMIT_KMH}
    )
