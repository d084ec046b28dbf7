"""The scenario as a form, for those who don't write YAML."""

from functools import partial

import solara

from station_abm.files.cells import is_named_as_table
from station_abm.scenario.sorting.planning import METHOD_NAMES
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.schema_form import all_settings, key_controls, other_controls
from station_abm.web.walkthrough.inputs import SortingInput
from station_abm.web.walkthrough.state import state

_DESTINATIONS_SHOWN = 60
_RANDOM = "/random"
_SHOWN_ABOVE = (
    *("name", "layout", "lead", "locomotives", "wagons", "wagons_track", "goal"),
    *("method", "plan", "objective", "effort", "kicks", "push_up", "move_min", "whole_wagons"),
    *("parts", "reverse_at", "timing"),
)


@solara.component
def TaskForm() -> None:
    """The yard, the train, the goal, the plan's method and the timing."""
    inputs = state.inputs()
    with solara.Column(gap="12px", classes=["task"]):
        key_controls(state, "name", "layout", "lead", "locomotives")
        for draw_part in _train, _goal, _method, _timing:
            with solara.Column(gap="12px").key(draw_part.__name__):  # so that one never shifts another
                draw_part(inputs)
        all_settings(state, _SHOWN_ABOVE)


def _train(inputs: SortingInput) -> None:
    def choose(name: str) -> None:
        if name != _RANDOM:
            state.set("wagons", name)
            return
        layout = inputs.readable_layout()
        tracks = [track for track in layout.tracks if track not in layout.leads] if layout else []
        track = inputs.value("wagons_track") or next(iter(tracks), None)
        state.set("wagons", {"random": {"count": 20, "cuts": 7, "track": track}})

    controls.heading(Text("Train"))
    sources: dict[str, str] = {_RANDOM: Text("Random train")}
    sources |= {name: name for name in inputs.uploads if is_named_as_table(name) or name == inputs.wagon_list}
    chosen = inputs.wagon_list or (_RANDOM if "wagons" in inputs.data else None)
    controls.choice(Text("Wagons"), sources, chosen, choose)
    if chosen == _RANDOM:
        other_controls(state, (), within="wagons.random")
    else:
        key_controls(state, "wagons_track")


def _goal(inputs: SortingInput) -> None:
    controls.heading(Text("A track for each destination"))
    if "goal" in inputs.guessed and "goal" in inputs.data:
        controls.caption(Text("This is a guess until you change it."), "hint")
    goal = _goal_of(inputs)
    choices: dict[str, str] = {"": Text("any other track")}
    choices[_unused_any(goal)] = Text("a track of its own, chosen for it")
    choices |= {track: track for track in [*inputs.names_for(inputs.form_field("goal")), *goal]}
    for destination in inputs.destinations()[:_DESTINATIONS_SHOWN]:
        own_track = next((track for track, names in goal.items() if destination in names), "")
        with solara.Div().key(f"destination {destination}"):
            controls.choice(destination, choices, own_track, partial(send, destination))
    with solara.Div().key("new choice"):
        controls.adder(Text("Add a choice, as 3 or 4"), add_choice)
    key_controls(state, "goal")


def _goal_of(inputs: SortingInput) -> dict[str, list[str]]:
    return {part.label: part.value or [] for part in inputs.form_field("goal").parts()}


def add_choice(key: str) -> None:
    """Adds a choice of tracks to the goal. It can then be given destinations, like a track."""
    if key not in _goal_of(state.inputs()):
        state.set(("goal", key), [])


def _unused_any(goal: dict[str, list[str]]) -> str:
    """The next key that leaves the choice of track open."""
    keys = ["any", *(f"any {number}" for number in range(2, len(goal) + 2))]
    return next(key for key in keys if key not in goal)


def send(destination: str, to_track: str) -> None:
    """Gives a destination another track in the goal, or none."""
    goal = {}
    for track, names in _goal_of(state.inputs()).items():
        others = [name for name in names if name != destination]
        if others or not names:  # a choice that has just been added has no destination yet
            goal[track] = others
    if to_track:
        goal.setdefault(to_track, []).append(destination)
    state.set("goal", goal)


def _method(inputs: SortingInput) -> None:
    def follow(plan: str) -> None:
        state.apply(lambda current: current.following(plan, is_own=False))

    controls.heading(Text("Plan"))
    plans: dict[str, str] = dict(METHOD_NAMES)
    plans |= {plan: plan for plan in filter(None, [*inputs.plans, inputs.plan])}
    controls.choice(Text("Plan"), plans, inputs.plan or inputs.value("method"), follow)
    key_controls(state, "objective", "effort", "kicks", "push_up", "move_min", "whole_wagons")
    if not inputs.plan and inputs.value("method") != "best":
        key_controls(state, "parts")
    if not inputs.is_classic:
        key_controls(state, "reverse_at")


def _timing(inputs: SortingInput) -> None:
    def count_operations(table: str) -> None:
        state.set("timing.operations", None if table == "standard" else table)

    controls.heading(Text("Timing"))
    key_controls(state, "timing.model", "timing.speed_kmh")
    are_counted = str(inputs.value("timing.operations")).lower() != "none"
    tables = {"standard": Text("counted"), "none": Text("not counted")}
    chosen = "standard" if are_counted else "none"
    controls.choice(Text("Work between half-runs"), tables, chosen, count_operations)
    shown = ["model", "speed_kmh"] if are_counted else ["model", "speed_kmh", "operations"]
    other_controls(state, shown, within="timing")
