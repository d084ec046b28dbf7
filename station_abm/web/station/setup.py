"""The view in which a station is set up: its diagram, and beside it the selected tracks and the guesses."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any
from uuid import uuid4

import anywidget
import solara
import traitlets

from station_abm.report.station.setup import setup_marks, setup_scene, shown_name
from station_abm.texts import Plural, Text, joined
from station_abm.track.connections import connections
from station_abm.track.names import natural
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.station import renaming, tracks
from station_abm.web.station.inputs import Ground, StationInput
from station_abm.web.station.state import state
from station_abm.web.station.uses import possible_uses, uses_of_tracks
from station_abm.web.widgets import widget_entry

_NEXT_STEPS = {
    "locomotives": Text("a locomotive"),
    "departures": Text("a destination"),
    "arrivals": Text("trains, or a timetable"),
}
_MOST_LISTED = 200  # of the names in one line of the panel


class SetupWidget(anywidget.AnyWidget):
    """The diagram on which tracks are selected."""

    _esm = widget_entry("widgets/setup.js")

    scene = traitlets.Dict().tag(sync=True)
    marks = traitlets.Dict().tag(sync=True)
    clicked = traitlets.Dict().tag(sync=True)  # from the browser: the tracks that are now selected


@solara.component
def SetupView(inputs: StationInput, ground: Ground, on_play: Callable[[], None]) -> None:
    """The diagram with its panel."""
    selected: solara.Reactive[Sequence[str]] = solara.use_reactive(())
    code = language.value
    design, proposals = ground
    selection = [track for track in selected.value if track in design.layout.tracks]
    uses = uses_of_tracks(inputs.data, inputs.guessed, design.layout)

    def keyed_scene() -> dict[str, Any]:
        return setup_scene(design, proposals, code) | {"key": uuid4().hex}

    scene = state.remembered("set-up scene", (design, code), keyed_scene)
    marks = setup_marks(design, proposals, uses, selection, code) | {"sceneKey": scene["key"]}
    with solara.Div(classes=["contents"]):
        with solara.Div(classes=["screen"]):
            SetupWidget.element(
                scene=scene, marks=marks, on_clicked=lambda click: selected.set(click["tracks"])
            )
        with solara.Column(gap="10px", classes=["task", "setup-panel"]):
            with solara.Column(gap="10px").key("next"):
                _next_steps(inputs, on_play)
            with solara.Column(gap="10px", classes=["selected-tracks"]).key("selection"):
                _track_list(ground, selection, selected.set)
                if selection:
                    _selection(inputs, ground, selection, selected.set)
            with solara.Column(gap="10px", classes=["guesses"]).key("guesses"):
                _guessed_numbers(ground, selected.set, selection)
                _guessed_values(inputs, ground)
                afresh = partial(state.apply, partial(tracks.with_tracks_left_open, layout=design.layout))
                solara.Button(
                    tr(Text("Guess all tracks afresh")), on_click=afresh, text=True, color="primary"
                )


def _next_steps(inputs: StationInput, on_play: Callable[[], None]) -> None:
    if state.shown():
        solara.Button(tr(Text("Watch the day")), icon_name="mdi-play", on_click=on_play, color="primary")
    elif inputs.lacking:
        steps = joined(*(_NEXT_STEPS[key] for key in inputs.lacking), by="; ")
        controls.caption(Text("For a day to run, add on the left: {steps}.", steps=steps), "next-steps")


def _track_list(ground: Ground, selection: Sequence[str], select: Callable[[Sequence[str]], None]) -> None:
    names = {}
    for track in ground.design.layout.tracks:
        names[track] = track
        if track in ground.proposals.numbers:
            names[track] = f"{shown_name(track, ground.proposals)} ({track})"
    chosen = selection[0] if len(selection) == 1 else None
    controls.choice(Text("Selected track"), names, chosen, lambda track: select([track]))
    if not selection:
        hint = Text("Click a track, or a park's name, to give it a use. Shift adds to the selection.")
        controls.caption(hint, "hint")


def _selection(
    inputs: StationInput, ground: Ground, selection: Sequence[str], select: Callable[[Sequence[str]], None]
) -> None:
    def rename(typed: str | None) -> None:
        if _change(lambda inputs, ground: renaming.with_track_name(inputs, ground, selection[0], typed)):
            select([renaming.checked_name(typed)])

    def set_park(typed: str | None) -> None:
        _change(lambda inputs, ground: renaming.with_park(inputs, ground, selection, typed))

    parks = {ground.proposals.park_of.get(track, "") for track in selection}
    with solara.Column(gap="10px").key(repr(selection)):
        if len(selection) == 1:
            controls.field(Text("Name of the track"), selection[0], rename)
        else:
            controls.heading(_listed(selection, ground))
        controls.field(Text("Park"), parks.pop() if len(parks) == 1 else "", set_park)
        _uses(inputs, ground, selection)
        if len(selection) == 1:
            _connections(ground, selection[0])


def _uses(inputs: StationInput, ground: Ground, selection: Sequence[str]) -> None:
    """A button for each use. A click gives it, or takes it away."""
    layout = ground.design.layout
    uses = uses_of_tracks(inputs.data, inputs.guessed, layout)
    with solara.Div(classes=["track-uses"]):
        for use in possible_uses(inputs.data):
            guess = use._replace(is_guess=True)
            is_given = all(use in uses.get(track, ()) for track in selection)
            is_guessed = all(guess in uses.get(track, ()) for track in selection)
            has_use = is_given or is_guessed
            change = tracks.without_use if has_use else tracks.with_use
            solara.Button(
                tr(guess.text if is_guessed else use.text),
                on_click=partial(state.apply, partial(change, layout=layout, tracks=selection, use=use)),
                small=True,
                outlined=not has_use,
                color="primary",
                attributes={"aria-pressed": str(has_use).lower()},
            )


def _connections(ground: Ground, track: str) -> None:
    layout = ground.design.layout
    reached = connections(layout, track)
    length = Text("Useful length: {length} m.", length=round(layout.tracks[track].length_m))
    controls.caption(joined(length, Text("Without reversing, a train reaches the tracks in blue.")), "hint")
    for end in "AB":
        names = _listed(reached.get(end, ()), ground) or Text("none")
        controls.caption(Text("From end {end}: {tracks}", end=end, tracks=names), "connections")


def _guessed_numbers(
    ground: Ground, select: Callable[[Sequence[str]], None], selection: Sequence[str]
) -> None:
    proposals = ground.proposals
    said = {track.name for track in ground.design.form.tracks if track.park}
    parks = sum(not said.issuperset(members) for members in proposals.parks.values())
    if not (parks or proposals.numbers):
        return

    def take() -> None:
        if _change(renaming.with_proposed_numbers):
            select([proposals.numbers.get(track, track) for track in selection])

    controls.heading(Text("Guessed from the layout"))
    controls.caption(
        Text("Parks: {parks} · track numbers: {numbers}", parks=parks, numbers=len(proposals.numbers)),
        "guess",
    )
    solara.Button(tr(Text("Take the parks and numbers")), on_click=take, outlined=True, color="primary")


def _guessed_values(inputs: StationInput, ground: Ground) -> None:
    guesses = inputs.guesses
    if not guesses:
        return
    controls.heading(Plural("{n} guess in the task", "{n} guesses in the task", n=len(guesses)))
    take = partial(state.apply, StationInput.with_guesses_taken)
    solara.Button(tr(Text("Take these guesses")), on_click=take, outlined=True, color="primary")
    with solara.Column(gap="2px"):
        for dotted in guesses[:_MOST_LISTED]:
            value = inputs.value(dotted)
            parts = value if isinstance(value, dict | list) else [value]
            shown = _listed([str(part) for part in parts], ground) or Text("none")
            controls.caption(joined(inputs.place_of(dotted), shown, by=": "), "guess")


def _listed(names: Sequence[str], ground: Ground) -> str:
    shown = sorted((shown_name(track, ground.proposals) for track in names), key=natural)[:_MOST_LISTED]
    if len(names) > _MOST_LISTED:
        shown.append(Text("… and {n} more.", n=len(names) - _MOST_LISTED))
    return joined(*shown, by=", ")


def _change(change: Callable[[StationInput, Ground], StationInput]) -> bool:
    """It works on the layout as it is now, which an earlier click may have changed since this was drawn."""
    return state.apply(lambda inputs: change(inputs, inputs.ground) if inputs.ground else inputs)
