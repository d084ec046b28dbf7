"""The study as a form: what to compare or sweep, on which trains, and at what prices."""

from collections.abc import Callable
from functools import partial

import solara

from station_abm.report.studies.measures import main_measures
from station_abm.report.studies.money import PRICE_NAMES
from station_abm.studies import layouts
from station_abm.studies.cost import Prices
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.compare.inputs import StudyInput
from station_abm.web.compare.state import change_fields, report, state
from station_abm.web.compare.varying import Changes, LayoutList, Ranges
from station_abm.web.controls import choice, field, heading
from station_abm.web.language import language, tr
from station_abm.web.schema_form import all_settings, key_controls


@solara.component
def StudyForm() -> None:
    """The whole form, as a comparison of variants or as a sweep."""
    inputs = state.inputs()
    with solara.Column(gap="10px", classes=["task", "study-form"]):
        with solara.Row(gap="0", classes=["modes"]):
            _mode_button(Text("Variants"), inputs, is_sweep=False)
            _mode_button(Text("Sweep"), inputs, is_sweep=True)
        Layouts().key("layouts")
        if inputs.is_sweep:
            Ranges(inputs).key("ranges")
        else:
            Changes(inputs).key("changes")
        Runs().key("runs")
        if inputs.its_kind in layouts.YARD_KINDS:
            PriceList(inputs).key("prices")
        all_settings(state, ("seed", "days"))


def _mode_button(label: str, inputs: StudyInput, is_sweep: bool) -> None:
    choose = partial(change_fields, is_sweep=is_sweep)
    is_chosen = is_sweep == inputs.is_sweep
    solara.Button(tr(label), on_click=choose, color="primary", depressed=True, outlined=not is_chosen)


@solara.component
def Layouts() -> None:
    """The study's layouts, and the buttons that bring more and fit a task to them."""
    inputs = state.inputs()

    def upload(picked: controls.Picked) -> None:
        are_mended = bool(state.fault())
        state.apply(lambda old: old.with_layouts(picked(), are_mended))

    with solara.Column(gap="6px"):
        LayoutList(inputs)
        if inputs.its_kind != "accumulation":
            controls.upload(Text("Upload layouts"), Text("One or more layout files"), upload, multiple=True)
        if inputs.is_invented and inputs.compared:
            controls.caption(
                Text("The task is invented, and follows the layouts until you change it."), "hint"
            )
        elif inputs.its_kind in layouts.YARD_KINDS and inputs.compared:
            _link(Text("Fit a task to these layouts"), partial(state.apply, StudyInput.with_invented_task))


@solara.component
def Runs() -> None:
    """What each variant is run on, how often, and by which KPI it is judged."""
    inputs = state.inputs()
    shown = state.shown()
    finished = report(language.value)
    with solara.Column(gap="8px"):
        heading(Text("Trains and replications"))
        replications = inputs.replications_field
        field(Text("Replications"), replications, lambda typed: change_fields(typed_replications=typed))
        if shown and not any(variant.is_random for variant in shown.run.variants):
            controls.caption(Text("Nothing is left to chance here, so each variant is run once."), "hint")
        if inputs.its_kind != "sorting":
            _key_field(Text("Days"), "days")
        elif "wagons" in inputs.data:
            _sorting_task(inputs)
        _key_field(Text("Seed"), "seed")
        if finished and finished.study.kpis:
            kpis = {measure.kpi: measure.title for measure in main_measures(finished.study)}
            choice(Text("Judge by"), kpis, finished.study.kpi, lambda kpi: change_fields(kpi=kpi))


def _key_field(label: str, dotted: str) -> None:
    with solara.Div().key(dotted):
        field(label, state.inputs().value(dotted), partial(state.set, dotted))


def _sorting_task(inputs: StudyInput) -> None:
    def set_method(method: str) -> None:
        state.apply(lambda old: old.changed(method=method, plan=None))

    if inputs.value("wagons.random"):
        _key_field(Text("Wagons"), "wagons.random.count")
        _key_field(Text("Cuts"), "wagons.random.cuts")
    else:
        _link(Text("Draw random trains like the list"), partial(state.apply, StudyInput.with_random_trains))
    _key_field(Text("Speed, km/h (empty: usual limits)"), "timing.speed_kmh")
    plan = str(inputs.value("plan") or inputs.value("method"))
    plans = {plan: plan, "classic": Text("classic method"), "best": Text("best plan")}
    choice(Text("Plan"), plans, plan, set_method)
    if plan == "best":
        _key_field(Text("Effort of the search"), "effort")
        key_controls(state, "kicks")


@solara.component
def PriceList(inputs: StudyInput) -> None:
    """A field for each price."""

    def set_price(key: str, typed: str | None) -> None:
        state.apply(lambda old: old.with_price(key, typed))

    prices = Prices().model_dump(warnings=False) | inputs.typed_prices()
    with solara.Column(gap="8px"):
        heading(Text("Prices"))
        for key, label in PRICE_NAMES.items():
            if key != "trains_per_day" or inputs.its_kind == "sorting":
                field(label, str(prices[key]), partial(set_price, key))


def _link(text: str, action: Callable[[], object]) -> None:
    solara.Button(tr(text), on_click=action, text=True, small=True, color="primary", classes=["download"])
