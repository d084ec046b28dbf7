"""The study as a form: what to compare or sweep, on which trains, and at what prices."""

from collections.abc import Callable
from functools import partial
from typing import Any

import solara

from station_abm.report.studies.measures import main_measures
from station_abm.report.studies.money import PRICE_NAMES
from station_abm.studies import layouts
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.compare import state
from station_abm.web.compare.inputs import StudyInput
from station_abm.web.compare.state import change_fields, set_value
from station_abm.web.compare.varying import Changes, LayoutList, Ranges
from station_abm.web.controls import choice, field, heading
from station_abm.web.language import tr


@solara.component
def StudyForm() -> None:
    """The whole form, as a comparison of variants or as a sweep."""
    inputs = state.inputs()
    with solara.Column(gap="10px", classes=["task", "study-form"]):
        with solara.Row(gap="0", classes=["modes"]):
            _mode_button(Text("Variants"), inputs, is_sweep=False)
            _mode_button(Text("Sweep"), inputs, is_sweep=True)
        if inputs.layouts:
            Layouts(inputs).key("layouts")
        if inputs.is_sweep:
            Ranges(inputs).key("ranges")
        else:
            Changes(inputs).key("changes")
        Runs(inputs).key("runs")
        if inputs.settings.kind in layouts.YARD_KINDS:
            PriceList(inputs).key("prices")


def _mode_button(label: str, inputs: StudyInput, is_sweep: bool) -> None:
    choose = partial(change_fields, is_sweep=is_sweep)
    is_chosen = is_sweep == inputs.is_sweep
    solara.Button(tr(label), on_click=choose, color="primary", depressed=True, outlined=not is_chosen)


@solara.component
def Layouts(inputs: StudyInput) -> None:
    """The study's layouts, and the buttons that bring more and fit a task to them."""

    def upload(picked: controls.Picked) -> None:
        state.apply(lambda old: old.with_layouts(picked()))

    with solara.Column(gap="6px"):
        LayoutList(inputs)
        controls.upload(Text("Upload layouts"), Text("One or more layout files"), upload, multiple=True)
        if inputs.settings.kind == "sorting":
            _link(Text("Fit a task to these layouts"), partial(state.apply, StudyInput.with_fitted_task))


@solara.component
def Runs(inputs: StudyInput) -> None:
    """What each variant is run on, how often, and by which KPI it is judged."""

    def set_replications(typed: str | None) -> None:
        state.apply(lambda old: old.with_replications(typed))

    settings: Any = inputs.settings
    report = state.shown().report
    with solara.Column(gap="8px"):
        heading(Text("Trains and replications"))
        field(Text("Replications"), inputs.replications, set_replications)
        if settings.kind == "sorting":
            _sorting_task(settings)
        elif "days" in inputs.data:
            field(Text("Days"), str(inputs.data["days"]), partial(set_value, "days"))
        field(Text("Seed"), str(settings.seed), partial(set_value, "seed"))
        if report and report.study.kpis:
            kpis = {measure.kpi: measure.title for measure in main_measures(report.study)}
            choice(Text("Judge by"), kpis, report.study.kpi, lambda kpi: change_fields(kpi=kpi))


def _sorting_task(settings: Any) -> None:
    def set_method(method: str) -> None:
        state.apply(lambda old: old.changed(method=method, plan=None))

    train = settings.wagons.random
    if train:
        field(Text("Wagons"), train.count, partial(set_value, "wagons.random.count"))
        field(Text("Cuts"), train.cuts, partial(set_value, "wagons.random.cuts"))
    else:
        _link(Text("Draw random trains like the list"), partial(state.apply, StudyInput.with_random_trains))
    speed = Text("Speed, km/h (empty: usual limits)")
    field(speed, settings.timing.speed_kmh, partial(set_value, "timing.speed_kmh"))
    plan = settings.plan or settings.method
    plans = {plan: plan, "classic": Text("classic method"), "best": Text("best plan")}
    choice(Text("Plan"), plans, plan, set_method)
    if plan == "best":
        field(Text("Effort of the search"), settings.effort, partial(set_value, "effort"))


@solara.component
def PriceList(inputs: StudyInput) -> None:
    """A field for each price."""

    def set_price(key: str, typed: str | None) -> None:
        state.apply(lambda old: old.with_price(key, typed, PRICE_NAMES[key]))

    with solara.Column(gap="8px"):
        heading(Text("Prices"))
        for key, label in PRICE_NAMES.items():
            if key == "trains_per_day" and inputs.settings.kind != "sorting":
                continue
            value = getattr(inputs.prices, key)
            if key != "currency":
                value = f"{value:.12g}"  # a field's own format would give a million an exponent
            field(label, value, partial(set_price, key))


def _link(text: str, action: Callable[[], None]) -> None:
    solara.Button(tr(text), on_click=action, text=True, small=True, color="primary", classes=["download"])
