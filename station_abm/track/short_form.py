"""The short form of a layout file: a lead, a fan or a ladder, and dead-end tracks."""

from collections.abc import Iterator
from itertools import count
from statistics import fmean
from typing import Annotated, Literal

from pydantic import Field

from station_abm.errors import Problems, at
from station_abm.files.schema import PlaceNamer, Settings
from station_abm.files.values import AnyCase, Format, Length, Name, Speed
from station_abm.texts import Text
from station_abm.track import geometry
from station_abm.track.form import (
    CLEARANCE_M,
    GeneralForm,
    Gradient,
    LinkForm,
    TrackForm,
    TurnoutForm,
)
from station_abm.track.frogs import Turnouts

MAX_TRACKS = 200
_FAN_SPACING_M = 5.3


class ShortTrack(Settings):
    name: Name
    length_m: Length
    speed_kmh: Speed | None = None
    gradient_permille: Gradient = 0


class ShortForm(Settings):
    format: Format = "1"
    name: Name = ""
    turnout: Turnouts = Turnouts()
    lead: ShortTrack
    throat: Annotated[Literal["fan", "ladder"], AnyCase]
    tracks: list[ShortTrack] = Field(min_length=2, max_length=MAX_TRACKS)

    @property
    def ladder_spacing_m(self) -> float:
        return geometry.ladder_spacing_m(self.turnout)

    def spacing_faults(self) -> list[str]:
        in_a_row = len(self.tracks) > 2
        return list(geometry.spacing_faults(self.turnout, in_a_row, in_a_row and self.throat == "ladder"))


def expand(short: ShortForm, place: PlaceNamer) -> GeneralForm:
    problems, seen = Problems(), {short.lead.name}
    for i, track in enumerate(short.tracks):
        if track.name in seen:
            problems.add(place("tracks", i, "name"), Text("“{name}” is repeated. Keep one.", name=track.name))
        seen.add(track.name)
    problems.check()
    return _Throat(short).form()


def doubts(short: ShortForm, place: PlaceNamer) -> Iterator[str]:
    posts = geometry.post_faults(short.turnout) if geometry.is_any_turnout(short.turnout) else ()
    return (at(place("turnout"), cause) for cause in [*short.spacing_faults(), *posts])


class _Throat:
    """Wires the turnouts, and places them so that the throat can be drawn with true lengths."""

    def __init__(self, short: ShortForm) -> None:
        self.short = short
        self.fan = short.throat == "fan"
        self.spacing_m = _FAN_SPACING_M if self.fan else min(max(short.ladder_spacing_m, CLEARANCE_M), 10)
        self.numbers = count(1, 2)  # one throat of a station takes the odd numbers
        self.turnouts: list[TurnoutForm] = []
        self.tracks: list[TrackForm] = []
        self.links: list[LinkForm] = []

    def form(self) -> GeneralForm:
        short = self.short
        first = self._turnout(range(len(short.tracks)), depth=0)
        lead = TrackForm(**short.lead.model_dump(exclude_unset=True), B=f"{first}.toe", y_m=0)
        return GeneralForm(
            name=short.name or short.throat,
            lead=[lead.name],
            turnout=short.turnout.dimensions(),
            spacing_m=self.spacing_m,
            turnouts=self.turnouts,
            tracks=[*self.tracks, lead],
            links=self.links,
        )

    def _turnout(self, rows: range, depth: int) -> str:
        name = str(next(self.numbers))
        self.turnouts.append(TurnoutForm(name=name, y_m=self._turnout_y_m(rows, depth)))
        split = (len(rows) + 1) // 2 if self.fan else 1
        for leg, behind in ("straight", rows[:split]), ("branch", rows[split:]):
            port = f"{name}.{leg}"
            if len(behind) > 1:
                self.links.append(LinkForm(A=port, B=f"{self._turnout(behind, depth + 1)}.toe"))
            else:
                given = self.short.tracks[behind[0]].model_dump(exclude_unset=True)
                self.tracks.append(TrackForm(**given, A=port, y_m=self._track_y_m(behind[0])))
        return name

    def _track_y_m(self, row: int) -> float:
        level_with_lead = (len(self.short.tracks) - 1) / 2 if self.fan else 0
        return round((level_with_lead - row) * self.spacing_m, 6)

    def _turnout_y_m(self, rows: range, depth: int) -> float:
        if not self.fan:
            return self._track_y_m(rows[0])
        # A fan opens out evenly. Where some tracks begin a turnout early, it must be fully open by then.
        size, tracks = self.short.turnout, len(self.short.tracks)
        opening_m = ((tracks - 1).bit_length() - 1) * size.step_m
        if tracks.bit_count() == 1:
            opening_m += min(size.l_dp * self.spacing_m / CLEARANCE_M, size.step_m)
        return round(depth * size.step_m / opening_m * fmean(map(self._track_y_m, rows)), 6)
