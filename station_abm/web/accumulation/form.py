"""The form beside the picture."""

import solara

from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.accumulation.state import state
from station_abm.web.language import tr
from station_abm.web.schema_form import all_settings, key_controls, other_controls

_DEPARTURES = "policy", "train_wagons", "slots_per_day", "slot_times", "min_wagons", "closed_hours"
_OF_A_LOG = "date_order", "destination"
_OF_A_RANDOM_FLOW = "wagons_per_day", "batch_wagons", "batch_sizes", "hourly_profile", "seed"
_TARGETS = "reliability_target", "max_train_wagons", "max_slots_per_day"


@solara.component
def Form() -> None:
    """The scenario's arrivals, departures and costs."""
    inputs = state.inputs()
    arrivals = ["wagons", *(_OF_A_LOG if inputs.log else _OF_A_RANDOM_FLOW), "days"]
    with solara.Column(gap="10px", classes=["task"]):
        key_controls(state, "name")
        controls.heading(Text("Arrivals"))
        key_controls(state, *arrivals)
        with solara.Div().key("random"):
            if inputs.log:
                label = Text("Use a random flow instead")
                solara.Button(tr(label), on_click=use_random_flow, text=True, color="primary")

        controls.heading(Text("Departures"))
        key_controls(state, *_DEPARTURES)

        controls.heading(Text("Costs and target"))
        if inputs.form_field("costs").is_in_parts:
            other_controls(state, (), within="costs")
        else:
            key_controls(state, "costs")
        key_controls(state, *_TARGETS)
        all_settings(state, ["name", "costs", *arrivals, *_DEPARTURES, *_TARGETS])


def use_random_flow() -> None:
    """Puts a random flow in the place of the log, and of its size if the log can be read."""
    shown = state.shown()
    flow = {}
    if shown:
        flow["wagons_per_day"] = max(round(shown.run.prepared.arrivals.wagons_per_day, 2), 0.01)
    state.apply(lambda inputs: inputs.with_typed("wagons", None).changed(**flow))
