"""A station scenario as a form, in the order in which a station is set up. Every key has a control."""

from collections.abc import Callable, Iterator
from functools import partial

import solara

from station_abm.files.schema import Keys
from station_abm.project.form import FormField
from station_abm.report.station.words import POLICY_NAMES
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.language import tr
from station_abm.web.schema_form import all_settings, key_controls, other_controls
from station_abm.web.station import items
from station_abm.web.station.edit import StationEdit
from station_abm.web.station.feeding_line import line_form
from station_abm.web.station.guessing import STATION_TRACKS
from station_abm.web.station.inputs import StationInput
from station_abm.web.station.references import names_under
from station_abm.web.station.renaming import checked_name, names_taken, with_new_name
from station_abm.web.station.state import state

_RUN_KEYS = "days", "start", "seed"
_LISTS = "locomotives", "departures", "fronts", "arrivals", "disruptions"
_SINGLE_KEYS = "formation_plan", "line", "line_categories", "through", "policy"
_SOURCES = {
    "trains_per_day": Text("so many a day"),
    "at": Text("at set times"),
    "timetable": Text("by a train list"),
    "from_line": Text("from a line"),
}
_FIRST_VALUES = {"trains_per_day": 4, "at": ["06:00"], "from_line": 1}
_OF_RANDOM_TRAINS = "wagons", "mix", "groups", "pattern", "spread_min", "types", "empty_share"
_DISRUPTIONS = {
    "track": Text("a closed track"),
    "turnout": Text("a failed turnout"),
    "locomotive": Text("a locomotive out of service"),
    "train": Text("a late train"),
}
_DISRUPTION_START = "10:00"
_DISRUPTION_START_S = 36_000


@solara.component
def StationForm() -> None:
    """The controls under Task. Each change is saved, and runs the station again."""
    with solara.Column(gap="8px", classes=["task", "station-form"]):
        if state.inputs().readable_layout() is None:
            key_controls(state, "layout")  # one that the project has already can be chosen here
        _list("locomotives", _locomotive)
        _add_button(Text("Add a locomotive"), items.add_locomotive)
        has_a_crest = _hump()
        _list("departures", _departures)
        _name_adder(Text("Add a destination: its name"), items.add_destination)
        _list("fronts", _front)
        _name_adder(Text("Add a front: its name"), items.add_front)
        _list("arrivals", _arrivals)
        _add_button(Text("Add trains"), items.add_trains)
        key_controls(state, "formation_plan")
        has_line = "line" in state.inputs().data
        controls.Section(Text("Line"), line_form, starts_open=has_line).key(f"line {has_line}")
        key_controls(state, "through")
        _list("disruptions", _disruption)
        with solara.Div().key("new disruption"):
            controls.choice(Text("Add a disruption"), _DISRUPTIONS, None, _add_disruption)
        controls.Section(Text("Tracks"), partial(key_controls, state, *STATION_TRACKS)).key("tracks")
        key_controls(state, *_RUN_KEYS)
        with solara.Div().key("policy"):
            policy = state.inputs().form_field("policy")
            controls.choice(
                policy.label, POLICY_NAMES, str(policy.value).lower(), partial(state.set, "policy")
            )
        shown = [*_LISTS, *_SINGLE_KEYS, *STATION_TRACKS, *_RUN_KEYS]
        all_settings(state, [*shown, "hump"] if has_a_crest else shown)


def _hump() -> bool:
    """The hump's own section, with its speed. Says whether the layout has a crest."""
    layout = state.inputs().readable_layout()
    if not (layout and layout.humps):
        return False

    def draw() -> None:
        key_controls(state, "timing.rolling.humping_kmh")
        other_controls(state, (), "hump")

    _add_button(Text("Add a hump locomotive"), items.add_hump_locomotive)
    controls.Section(Text("The hump"), draw).key("hump")
    return True


def _list(key: str, draw_item: Callable[[Keys], None]) -> None:
    """A section for each item. One that has just been added is open."""
    inputs = state.inputs()
    field = inputs.form_field(key)
    with solara.Column(gap="4px").key(key):
        controls.heading(field.label)
        if not field.is_in_parts:
            key_controls(state, key)
            return
        parts = field.parts()
        for part in parts:
            with solara.Div(classes=["removable"]).key(f"{inputs.name} {part.keys} of {len(parts)}"):
                title = _title(part)
                is_new = part is parts[-1] and _has_guesses(part)
                controls.Section(title, partial(_item, part.keys, draw_item), starts_open=is_new)
                remove = partial(state.set, part.keys, None)
                controls.icon_button("mdi-close", Text("Remove {item}", item=title), remove)


def _item(keys: Keys, draw_item: Callable[[Keys], None]) -> None:
    """The section of an item that has just been removed is drawn once more, before its list is."""
    value = state.inputs().value(keys)
    if isinstance(value, dict):
        draw_item(keys)
    elif value is not None:
        key_controls(state, keys)


def _title(item: FormField) -> str:
    if not isinstance(item.value, dict):
        return item.label
    names = names_under(
        item.value,
        "name",
        "timetable",
    )
    if item.keys[0] == "disruptions":
        names = names_under(item.value, *_DISRUPTIONS)
    if item.keys[0] == "arrivals" and not names:
        return Text("Trains {n}", n=item.label)
    return next(iter(names), item.label)


def _has_guesses(item: FormField) -> bool:
    key, index = item.keys
    return key == "disruptions" or any(
        dotted.startswith(f"{key}.{index}.") for dotted in state.inputs().guessed
    )


def _first_and_rest(keys: Keys, first: list[str], left_out: list[str]) -> None:
    key_controls(state, *((*keys, key) for key in first))
    controls.Section(Text("More"), partial(other_controls, state, [*first, *left_out], keys)).key("more")


def _name(keys: Keys, kind: str) -> None:
    field = state.inputs().form_field((*keys, "name"))
    if field.value is None:
        key_controls(state, field.keys)
    else:
        _renamer(field.label, kind, str(field.value))


def _renamer(label: str, kind: str, name: str) -> None:
    def rename(typed: str | None) -> None:
        state.apply(lambda inputs: with_new_name(inputs, kind, name, typed))

    controls.field(label, name, rename)


def _locomotive(keys: Keys) -> None:
    _name(keys, "locomotive")
    _first_and_rest(keys, ["track"], ["name"])


def _departures(keys: Keys) -> None:
    _name(keys, "destination")
    for number, block in enumerate(names_under(state.inputs().value(keys), "blocks"), 1):
        _renamer(Text("Name of block {n}", n=number), "destination", block)
    _first_and_rest(keys, ["tracks", "train_wagons", "policy"], ["name"])


def _front(keys: Keys) -> None:
    _name(keys, "destination")
    goes_straight = state.inputs().value((*keys, "tracks")) == []
    solara.Checkbox(
        label=tr(Text("Wagons go straight from their train")),
        value=goes_straight,
        on_value=partial(_set_straight, keys, goes_straight),
    )
    waiting = [] if goes_straight else ["tracks"]
    _first_and_rest(keys, ["track", *waiting, "then", "work"], ["name", "tracks"])


def _set_straight(keys: Keys, was_straight: bool, is_straight: bool) -> None:
    if is_straight != was_straight:
        state.set((*keys, "tracks"), [] if is_straight else None)


def _arrivals(keys: Keys) -> None:
    """Only the keys that go with its source are shown, and any others that it has."""
    arrivals = state.inputs().value(keys)
    source = next((key for key in items.SOURCES if key in arrivals), "timetable")

    def choose(chosen: str) -> None:
        if chosen in _FIRST_VALUES:
            state.set((*keys, chosen), _FIRST_VALUES[chosen])
        else:
            _edit(lambda edit: items.use_source(edit, int(keys[1]), chosen))

    controls.choice(Text("They come"), _SOURCES, source, choose)
    unused = [key for key in items.SOURCES if key != source]
    first = [source, "wagons", "mix"]
    if source == "timetable":
        unused += _OF_RANDOM_TRAINS
        first = [source]
    if source == "timetable" and ("line" in state.inputs().data or "over_line" in arrivals):
        first.append("over_line")
    elif source != "timetable":
        unused.append("over_line")
    _first_and_rest(keys, first, [key for key in unused if key not in arrivals])


def _disruption(keys: Keys) -> None:
    disruption = state.inputs().value(keys)
    unused = [kind for kind in _DISRUPTIONS if kind not in disruption]
    if len(unused) == len(_DISRUPTIONS):
        unused = []
    elif "train" in disruption:
        unused += [key for key in ("day", "start") if key not in disruption]
    other_controls(state, unused, keys)


def _add_disruption(kind: str) -> None:
    """It strikes the first thing of its kind, at a time when the run has begun."""
    disruption: dict[str, object] = {kind: next(_struck(kind), "?"), "hours": 3}
    shown = state.shown()
    if kind != "train":
        disruption["start"] = _DISRUPTION_START
        if shown and shown.inputs.settings.start > _DISRUPTION_START_S:
            disruption["day"] = 2
    _edit(lambda edit: edit.add("disruptions", disruption))


def _struck(kind: str) -> Iterator[str]:
    shown = state.shown()
    if shown and kind == "track":
        yield from shown.run.plan.work_tracks
    if shown and kind == "train":
        yield from (train.name for train in shown.run.trace.trains if train.direction != "out")
    inputs = state.inputs()
    yield from inputs.names_for(inputs.form_field(("disruptions", 0, kind)))


def _add_button(label: str, add: Callable[[StationEdit], None]) -> None:
    solara.Button(tr(label), on_click=partial(_edit, add), outlined=True, color="primary").key(label)


def _name_adder(label: str, add: Callable[[StationEdit, str], None]) -> None:
    def with_item(typed: str, inputs: StationInput) -> StationInput:
        name = checked_name(typed, names_taken(inputs, "destination"))
        return inputs.edited(lambda edit: add(edit, name))

    with solara.Div().key(label):
        controls.adder(label, lambda typed: state.apply(partial(with_item, typed)))


def _edit(change: Callable[[StationEdit], None]) -> None:
    state.apply(lambda inputs: inputs.edited(change))
