"""The form beside the picture."""

from functools import partial
from typing import Any

import solara

from station_abm.files.times import clock_time
from station_abm.report.accumulation.words import POLICIES
from station_abm.scenario.accumulation import AccumulationSettings, PreparedAccumulation
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.accumulation.state import state
from station_abm.web.language import tr

_DATE_ORDERS = {"day-first": Text("Day, then month"), "month-first": Text("Month, then day")}
_COSTS = {
    "per_train": Text("A train costs"),
    "per_wagon_hour": Text("A wagon's hire, an hour"),
    "load_t": Text("Load of a wagon, t"),
    "value_per_t": Text("Value of a tonne"),
    "interest_pct": Text("Interest, % a year"),
    "currency": Text("Currency"),
}


@solara.component
def Form() -> None:
    """The scenario's departures, arrivals and costs. A value that isn't given is shown as it was run."""
    settings = state.inputs().settings
    prepared = state.shown().run.prepared
    with solara.Column(gap="10px", classes=["task"]):
        controls.heading(Text("Departures"))
        _departures(settings, prepared)

        controls.heading(Text("Arrivals"))
        if settings.wagons:
            _logged_arrivals(settings, prepared)
        else:
            _random_arrivals(settings)
        _field(Text("Days to simulate"), "days", settings.days or prepared.arrivals.days)

        controls.heading(Text("Costs and target"))
        for key, label in _COSTS.items():
            _field(label, f"costs.{key}", getattr(settings.costs, key))
        _field(Text("Reliability target, 0 to 1"), "reliability_target", settings.reliability_target)


def _departures(settings: AccumulationSettings, prepared: PreparedAccumulation) -> None:
    controls.choice(Text("Policy"), POLICIES, settings.policy, partial(state.set, "policy"))
    _field(Text("Wagons in a full train"), "train_wagons", settings.train_wagons)
    if not settings.slot_times:
        _field(Text("Slots a day"), "slots_per_day", settings.slots_per_day or prepared.departures.slots)
    slot_times = ", ".join(map(clock_time, settings.slot_times))
    _field(Text("Own slots (6:00, 14:30)"), "slot_times", slot_times)
    _field(Text("Fewest wagons in a train"), "min_wagons", settings.min_wagons)
    closed = ", ".join("-".join(map(clock_time, period)) for period in settings.closed_hours)
    _field(Text("Closed hours (7:00-9:00)"), "closed_hours", closed)


def _logged_arrivals(settings: AccumulationSettings, prepared: PreparedAccumulation) -> None:
    def drop_log() -> None:
        state.apply(lambda inputs: inputs.without_log(prepared.arrivals.wagons_per_day))

    set_date_order = partial(state.set, "date_order")
    controls.choice(Text("Dates in the log"), _DATE_ORDERS, settings.date_order, set_date_order)
    _field(Text("Only this destination"), "destination", settings.destination)
    solara.Button(tr(Text("Use a random flow instead")), on_click=drop_log, text=True, color="primary")


def _random_arrivals(settings: AccumulationSettings) -> None:
    _field(Text("Wagons a day"), "wagons_per_day", settings.wagons_per_day)
    _field(Text("Wagons in a group, on average"), "batch_wagons", settings.batch_wagons)
    profile = " ".join(f"{weight:g}" for weight in settings.hourly_profile)
    _field(Text("Hourly profile, 24 figures"), "hourly_profile", profile)
    _field(Text("Seed"), "seed", str(settings.seed))


def _field(label: str, key: str, value: Any) -> None:
    with solara.Div().key(key):  # fields come and go, and each keeps what is typed in it
        controls.field(label, value, partial(state.set, key))
