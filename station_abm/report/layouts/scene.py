"""A layout as the editor needs it: plain data, with every text already in the reader's language."""

from typing import Any

from station_abm.report.layouts import words
from station_abm.report.layouts.upright import upright
from station_abm.texts import Text, say
from station_abm.track.editing import Design
from station_abm.track.editing.faults import faults
from station_abm.track.form import FREE_ENDS, LinkForm, TrackForm, TurnoutForm
from station_abm.track.guesses import CHOICES
from station_abm.track.layout import Joint
from station_abm.track.names import natural
from station_abm.track.path import Point, Rail


def scene(design: Design, before: Design, language: str) -> dict[str, Any]:
    """Changes are shown against `before`, which also sets how the picture is turned."""
    return _LayoutScene(design, before, language).data()


class _LayoutScene:
    def __init__(self, design: Design, before: Design, language: str) -> None:
        self.design, self.before, self.language = design, before.layout, language
        self.form, self.layout = design.form, design.layout
        self.turn = complex(upright(before.form, before.layout))
        self.index = {rail: i for i, rail in enumerate(self.layout.rails.values())}

    def data(self) -> dict[str, Any]:
        form, layout = self.form, self.layout
        rails = [*form.tracks, *form.links]
        totals = Text(
            "Tracks: {tracks} · turnouts: {turnouts} · crossings: {crossings} · rail: {length} m",
            tracks=len(layout.tracks),
            turnouts=layout.count("turnout", "three-way"),
            crossings=layout.count("diamond", "single-slip", "double-slip"),
            length=round(layout.track_length_m),
        )
        return {
            "labels": self._said(words.LABELS),
            "roles": self._said(words.ROLES),
            "choices": self._said(words.CHOICES),
            "name": layout.name,
            "totals": say(totals, self.language),
            "credit": layout.credit,
            "toScale": layout.to_scale,
            "isDrawn": any(rail.points for rail in rails),
            "turn": (self.turn.real, self.turn.imag),
            "settings": form.model_dump(include={"clearance_m", "spacing_m"}) | form.turnout.model_dump(),
            "rails": [self._rail(*pair) for pair in zip(layout.rails.values(), rails, strict=True)],
            "tracks": [self.index[layout.rails[name]] for name in sorted(layout.tracks, key=natural)],
            "joints": [
                self._joint(*pair) for pair in zip(layout.joints.values(), form.turnouts, strict=True)
            ],
            "guesses": [
                {
                    "text": say(guess.text, self.language),
                    "point": self._turned(guess.point),
                    "chosen": guess.chosen,
                }
                | {"choices": CHOICES[guess.kind]}
                for guess in self.design.guesses
            ],
            "faults": [
                {"text": say(text, self.language), "rails": rails} for text, rails in faults(form, layout)
            ],
            "made": self.design.made,
        }

    def _said(self, texts: dict[str, Text]) -> dict[str, str]:
        return {key: say(text, self.language) for key, text in texts.items()}

    def _turned(self, point: Point) -> Point:
        place = complex(*point) * self.turn
        return round(place.real, 2), round(place.imag, 2)

    def _rail(self, rail: Rail, own: LinkForm) -> dict[str, Any]:
        track, earlier = self.layout.tracks.get(rail.name), self.before.tracks.get(rail.name)
        return {
            "name": rail.name,
            "length": round(rail.length_m, 3),
            "points": [*map(self._turned, rail.points)],
            "useful": track and (round(track.from_m, 3), round(track.to_m, 3)),
            "before": earlier and round(earlier.length_m, 3),
            "ends": [end if end in FREE_ENDS else "joint" for end in (own.A, own.B)],
            "lead": rail.name in self.layout.leads,
            "track": isinstance(own, TrackForm),
            "role": track and track.role,
            "used": True,
            **own.model_dump(include={"speed_kmh", "gradient_permille", "main"}),
        }

    def _joint(self, joint: Joint, own: TurnoutForm) -> dict[str, Any]:
        way = next(iter(joint.ports.values()))
        sized = self.form.sized(own).model_dump(exclude={"y_m", "side"})
        return sized | {"at": 2 * self.index[way.rail] + (not way.forward)}
