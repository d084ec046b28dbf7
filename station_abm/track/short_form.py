"""The short form of a layout file: a lead, a fan or a ladder, and dead-end tracks."""

import math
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
    Dimensions,
    GeneralForm,
    Gradient,
    LinkForm,
    TrackForm,
    TurnoutForm,
)
from station_abm.track.frogs import CLEARANCE_M

MAX_TRACKS = 200
_FAN_SPACING_M = 5.3
_WIDEST_SPACING_M = 10  # at which a ladder's tracks are drawn


class ShortTrack(Settings):
    """The lead, or one of the tracks. Its `length_m` is the useful length."""

    name: Name
    length_m: Length
    speed_kmh: Speed | None = None
    gradient_permille: Gradient = 0


class ShortForm(Settings):
    """The keys of a layout that names its throat instead of listing the turnouts."""

    format: Format = "1"
    name: Name = ""
    turnout: Dimensions = Dimensions()
    lead: ShortTrack
    throat: Annotated[Literal["fan", "ladder"], AnyCase]
    tracks: list[ShortTrack] = Field(min_length=2, max_length=MAX_TRACKS)

    def spacing_faults(self) -> list[str]:
        """Warnings that its turnouts or its tracks stand too close."""
        in_a_row = len(self.tracks) > 2
        is_ladder = in_a_row and self.throat == "ladder"
        return list(geometry.spacing_faults(self.turnout, in_a_row, is_ladder))


def expand(short: ShortForm, place: PlaceNamer) -> GeneralForm:
    """The same layout in the general form. Raises `InputError` if two tracks share a name."""
    problems = Problems()
    names = {short.lead.name}
    for index, track in enumerate(short.tracks):
        if track.name in names:
            cause = Text("“{name}” is repeated. Keep one.", name=track.name)
            problems.add(place("tracks", index, "name"), cause)
        names.add(track.name)
    problems.check()
    return _Throat(short).form()


def doubts(short: ShortForm, place: PlaceNamer) -> list[str]:
    """Warnings about dimensions that can't be built."""
    causes = short.spacing_faults()
    if geometry.is_any_turnout(short.turnout):
        causes += geometry.post_faults(short.turnout)
    return [at(place("turnout"), cause) for cause in causes]


class _Throat:
    """Wires the turnouts, and places them so that the throat can be drawn with true lengths.

    A row is a track's index in the short form's list.
    """

    def __init__(self, short: ShortForm) -> None:
        self.short = short
        self.is_fan = short.throat == "fan"
        self.spacing_m = self._spacing_m()
        self.numbers = count(1, 2)  # one throat of a station takes the odd numbers
        self.turnouts: list[TurnoutForm] = []
        self.tracks: list[TrackForm] = []
        self.links: list[LinkForm] = []

    def form(self) -> GeneralForm:
        short = self.short
        first = self._add_turnout(range(len(short.tracks)), depth=0)
        lead = TrackForm(**short.lead.model_dump(exclude_unset=True), B=f"{first}.toe", y_m=0)
        return GeneralForm(
            name=short.name or short.throat,
            lead=[lead.name],
            turnout=short.turnout,
            spacing_m=self.spacing_m,
            turnouts=self.turnouts,
            tracks=[*self.tracks, lead],
            links=self.links,
        )

    def _spacing_m(self) -> float:
        if self.is_fan:
            return _FAN_SPACING_M
        spacing_m = max(geometry.ladder_spacing_m(self.short.turnout), CLEARANCE_M)
        return min(spacing_m, _WIDEST_SPACING_M)

    def _add_turnout(self, rows: range, depth: int) -> str:
        """Add the turnout that leads to these rows, with all that lies behind it. Returns its name."""
        name = str(next(self.numbers))
        self.turnouts.append(TurnoutForm(name=name, y_m=self._turnout_y_m(rows, depth)))
        straight_rows = 1
        if self.is_fan:
            straight_rows = (len(rows) + 1) // 2
        self._add_leg(f"{name}.straight", rows[:straight_rows], depth)
        self._add_leg(f"{name}.branch", rows[straight_rows:], depth)
        return name

    def _add_leg(self, port: str, rows: range, depth: int) -> None:
        if len(rows) > 1:
            next_turnout = self._add_turnout(rows, depth + 1)
            self.links.append(LinkForm(A=port, B=f"{next_turnout}.toe"))
        else:
            (row,) = rows
            track_keys = self.short.tracks[row].model_dump(exclude_unset=True)
            self.tracks.append(TrackForm(**track_keys, A=port, y_m=self._track_y_m(row)))

    def _track_y_m(self, row: int) -> float:
        level_with_lead = 0.0
        if self.is_fan:
            level_with_lead = (len(self.short.tracks) - 1) / 2
        return round((level_with_lead - row) * self.spacing_m, 6)

    def _turnout_y_m(self, rows: range, depth: int) -> float:
        if not self.is_fan:
            return self._track_y_m(rows[0])
        share_open = depth * self.short.turnout.step_m / self._opening_m()
        middle_y_m = fmean(self._track_y_m(row) for row in rows)
        return round(share_open * middle_y_m, 6)

    def _opening_m(self) -> float:
        """The length over which a fan opens out evenly.

        Where some tracks begin a turnout early, it must be fully open by then.
        """
        turnout = self.short.turnout
        tracks = len(self.short.tracks)
        deepest = math.ceil(math.log2(tracks))  # turnouts before a track
        opening_m = (deepest - 1) * turnout.step_m
        if tracks == 2**deepest:
            opening_m += min(turnout.l_dp * self.spacing_m / CLEARANCE_M, turnout.step_m)
        return opening_m
