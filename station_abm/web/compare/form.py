"""The study as a form: what to compare or sweep, on which trains, and at what prices."""

from dataclasses import replace
from functools import partial
from typing import Any

import solara

from station_abm.report.studies.measures import main_measures
from station_abm.report.studies.money import PRICE_NAMES
from station_abm.studies import layouts
from station_abm.studies.changes import THROATS, shorthands
from station_abm.studies.variants import VariantWording
from station_abm.texts import Text, joined
from station_abm.track.frogs import FROGS
from station_abm.web import controls
from station_abm.web.compare import state
from station_abm.web.compare.inputs import StudyInput, shipped_layouts
from station_abm.web.controls import choice, field
from station_abm.web.language import tr

_CHOICES: dict[str, dict[str, Any]] = {"frog": {name: name for name in FROGS}, "throat": THROATS}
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


def change(**fields: Any) -> None:
    state.apply(lambda inputs: replace(inputs, **fields, notice=""))


def set_value(dotted: str, value: Any) -> None:
    state.apply(lambda inputs: inputs.with_value(dotted, value))


@solara.component
def StudyForm() -> None:
    inputs = state.inputs()
    with solara.Column(gap="10px", classes=["task", "study-form"]):
        with solara.Row(gap="0", classes=["modes"]):
            for label, is_sweep in (Text("Variants"), False), (Text("Sweep"), True):
                look = {"color": "primary", "depressed": True, "outlined": is_sweep != inputs.is_sweep}
                solara.Button(tr(label), on_click=partial(change, is_sweep=is_sweep), **look)
        if inputs.layouts:
            Layouts(inputs).key("layouts")
        (Ranges if inputs.is_sweep else Changes)(inputs).key(f"varied {inputs.is_sweep}")
        Runs(inputs).key("runs")
        if inputs.draft.settings.kind in layouts.YARD_KINDS:
            PriceList(inputs).key("prices")


@solara.component
def Layouts(inputs: StudyInput) -> None:
    with solara.Column(gap="6px"):
        LayoutList(inputs)
        controls.upload(
            Text("Upload layouts"),
            Text("One or more layout files"),
            lambda picked: state.apply(lambda inputs: inputs.with_layouts(picked())),
            multiple=True,
        )
        if inputs.draft.settings.kind == "sorting":
            _link(Text("Fit a task to these layouts"), partial(state.apply, StudyInput.with_fitted_task))


@solara.component
def LayoutList(inputs: StudyInput) -> None:
    def first(name: str) -> None:
        change(layouts=tuple(dict.fromkeys([name, *inputs.layouts])))

    def remove(name: str) -> None:
        change(layouts=tuple(other for other in inputs.layouts if other != name))

    known = shipped_layouts(inputs.draft.settings.kind)
    names = {name: joined(title, f"({name})") for name, title in known.items()}
    with solara.Column(gap="6px"):
        if inputs.is_sweep:
            choice(Text("Layout"), {name: name for name in inputs.layouts} | names, inputs.layouts[0], first)
            return
        _heading(Text("Layouts (baseline first)"))
        for i, name in enumerate(inputs.layouts):
            drop = partial(remove, name) if inputs.layouts[1:] else None
            _item(known.get(name, name), drop, partial(first, name) if i else None)
        more = {name: title for name, title in names.items() if name not in inputs.layouts}
        with solara.Div().key(f"add {inputs.layouts}"):  # a new one, which is empty again
            choice(Text("Add a layout"), more, None, lambda name: state.apply(lambda w: w.with_layout(name)))


@solara.component
def Changes(inputs: StudyInput) -> None:
    settings, chosen = _settings(inputs), solara.use_reactive("")
    key = chosen.value if chosen.value in settings else next(iter(settings))

    def add(value: str | None) -> None:
        if value:
            change(changes=(*inputs.changes, VariantWording({key: value})))

    def join(i: int) -> None:
        merged = VariantWording({**inputs.changes[i - 1].values, **inputs.changes[i].values})
        change(changes=(*inputs.changes[: i - 1], merged, *inputs.changes[i + 1 :]))

    with solara.Column(gap="6px"):
        _heading(Text("Variants of the baseline"))
        for i, each in enumerate(inputs.changes):
            rest = partial(change, changes=inputs.changes[:i] + inputs.changes[i + 1 :])
            _item(each.title, rest, partial(join, i) if i else None, Text("Join with the variant above"))
        choice(Text("What to change"), settings, key, chosen.set)
        with solara.Div().key(f"{key} {len(inputs.changes)}"):
            if key in _CHOICES:
                choice(Text("New value"), _CHOICES[key], None, add)
            else:
                field(Text("New value, then Enter"), None, add)


@solara.component
def Ranges(inputs: StudyInput) -> None:
    ranges = [*inputs.ranges, ("", "")][:2]

    def set_range(i: int, key: str, values: str | None) -> None:
        change(ranges=tuple((key, values or "") if i == j else old for j, old in enumerate(ranges)))

    def set_key(i: int, key: str) -> None:
        set_range(i, key, _RANGES.get(key) or _scalars(inputs.data).get(key))

    with solara.Column(gap="8px"):
        for i, (key, values) in enumerate(ranges):
            choices = {key: key} | ({"": Text("no second setting")} if i else {}) | _settings(inputs)
            label = Text("Second setting") if i else Text("Setting")
            choice(label, choices, key, partial(set_key, i))
            if key:
                field(Text("Second values") if i else Text("Values"), values, partial(set_range, i, key))
        controls.caption(Text("A list, or from..to:step, such as 200..600:100."), "hint")


@solara.component
def Runs(inputs: StudyInput) -> None:
    settings: Any = inputs.draft.settings
    report = state.shown().report
    with solara.Column(gap="8px"):
        _heading(Text("Trains and replications"))
        field(
            Text("Replications"), inputs.replications, lambda n: state.apply(lambda w: w.with_replications(n))
        )
        if settings.kind == "sorting":
            _task(settings)
        elif "days" in inputs.data:
            field(Text("Days"), str(inputs.data["days"]), partial(set_value, "days"))
        field(Text("Seed"), str(settings.seed), partial(set_value, "seed"))
        if report and (study := report.study).kpis:
            kpis = {what.kpi: what.title for what in main_measures(study)}
            choice(Text("Judge by"), kpis, study.kpi, lambda kpi: change(kpi=kpi))


def _task(settings: Any) -> None:
    def follow(method: str) -> None:
        state.apply(lambda inputs: inputs.changed(method=method, plan=None))

    if train := settings.wagons.random:
        field(Text("Wagons"), train.count, partial(set_value, "wagons.random.count"))
        field(Text("Cuts"), train.cuts, partial(set_value, "wagons.random.cuts"))
    else:
        _link(Text("Draw random trains like the list"), partial(state.apply, StudyInput.with_random_trains))
    speed = Text("Speed, km/h (empty: usual limits)")
    field(speed, settings.timing.speed_kmh, partial(set_value, "timing.speed_kmh"))
    own = settings.plan or settings.method
    choice(
        Text("Plan"), {own: own, "classic": Text("classic method"), "best": Text("best plan")}, own, follow
    )
    if own == "best":
        field(Text("Effort of the search"), settings.effort, partial(set_value, "effort"))


@solara.component
def PriceList(inputs: StudyInput) -> None:
    def set_price(key: str, typed: str | None) -> None:
        state.apply(lambda inputs: inputs.with_price(key, typed, PRICE_NAMES[key]))

    with solara.Column(gap="8px"):
        _heading(Text("Prices"))
        for key, label in PRICE_NAMES.items():
            if key != "trains_per_day" or inputs.draft.settings.kind == "sorting":
                value = getattr(inputs.prices, key)
                field(label, value if key == "currency" else f"{value:.12g}", partial(set_price, key))


def _settings(inputs: StudyInput) -> dict[str, str]:
    """The shorthands, and then every plain value that the scenario has."""
    return {**shorthands(inputs.draft), **{key: key for key in _scalars(inputs.data) if key not in _FIXED}}


def _scalars(data: Any, path: str = "") -> dict[str, str]:
    if not isinstance(data, dict | list):
        return {path: str(data)}
    items = data.items() if isinstance(data, dict) else enumerate(data[:10])
    found = (
        _scalars(value, f"{path}.{key}".lstrip(".")) for key, value in items if key not in ("goal", "name")
    )
    return {key: value for each in found for key, value in each.items()}


def _heading(text: str) -> None:
    solara.Text(tr(text), classes=["heading"])


def _link(text: str, action: Any) -> None:
    solara.Button(tr(text), on_click=action, text=True, small=True, color="primary", classes=["download"])


def _item(name: str, remove: Any, up: Any, up_label: str = Text("Make it the baseline")) -> None:
    with solara.Row(gap="0", classes=["item"]):
        solara.Text(tr(name), classes=["item-name"])
        for face, label, action in ("↑", up_label, up), ("×", Text("Remove"), remove):
            if action:
                said = f"{tr(label)}: {tr(name)}"
                about = {"title": said, "aria-label": said}
                solara.Button(face, on_click=action, icon=True, small=True, attributes=about)
