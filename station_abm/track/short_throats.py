"""Wires the turnouts of a short form, and places them so that the throat can be drawn with true lengths.

A row is a track's index in the short form's list.
"""

import math
from itertools import count, pairwise
from statistics import fmean

from station_abm.files.schema import PlaceNamer
from station_abm.track import geometry
from station_abm.track.form import CrestForm, GeneralForm, LinkForm, SlopeForm, TrackForm, TurnoutForm
from station_abm.track.frogs import CLEARANCE_M
from station_abm.track.hump_form import MARGIN_M, HumpForm
from station_abm.track.names import RailKeys
from station_abm.track.short_form import ShortForm, ShortTrack, check

_FAN_SPACING_M = 5.3
_WIDEST_SPACING_M = 10  # at which a ladder's tracks are drawn
_WIDEST_SWING = 0.6  # sideways metres in a metre, on the way to a hump's outermost track
_FEW_BUNDLES = 4  # more lie farther from the crest, so cuts must run faster to be parted in time
_TO_MANY_BUNDLES_PERMILLE = 14


def expand(short: ShortForm, place: PlaceNamer) -> GeneralForm:
    """The same layout in the general form. Raises `InputError` if its parts don't fit together."""
    check(short, place)
    throat = _HumpThroat(short, short.hump) if short.hump else _FlatThroat(short)
    return throat.form()


class _FlatThroat:
    """A fan or a ladder."""

    def __init__(self, short: ShortForm) -> None:
        self.short = short
        self.is_fan = short.throat == "fan"
        self.spacing_m = self._spacing_m()
        self.numbers = count(1, 2)  # one throat of a station takes the odd numbers
        self.turnouts: list[TurnoutForm] = []
        self.tracks: list[TrackForm] = []
        self.links: list[LinkForm] = []

    def form(self) -> GeneralForm:
        """The layout in the general form. Its tracks are in the short form's order, and the lead is last."""
        short = self.short
        first = self._add_turnout(range(len(short.tracks)), from_first_m=0)
        lead = TrackForm(**self._lead_keys(), B=f"{first}.toe", y_m=0)
        return GeneralForm(
            name=short.name or ("hump" if short.hump else short.throat),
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

    def _add_turnout(self, rows: range, from_first_m: float) -> str:
        """Add the turnout that leads to these rows, with all that lies behind it. Returns its name."""
        name = str(next(self.numbers))
        self.turnouts.append(TurnoutForm(name=name, y_m=self._turnout_y_m(rows, from_first_m)))
        straight_rows = self._straight_rows(rows)
        self._add_leg(f"{name}.straight", rows[:straight_rows], from_first_m)
        self._add_leg(f"{name}.branch", rows[straight_rows:], from_first_m)
        return name

    def _add_leg(self, port: str, rows: range, from_first_m: float) -> None:
        if len(rows) > 1:
            keys = self._link_keys(rows)
            length_m = keys.get("length_m", self.short.turnout.step_m)
            next_turnout = self._add_turnout(rows, from_first_m + length_m)
            self.links.append(LinkForm(**keys, A=port, B=f"{next_turnout}.toe"))
        else:
            (row,) = rows
            keys = self._track_keys(self.short.tracks[row])
            self.tracks.append(TrackForm(**keys, A=port, y_m=self._track_y_m(row)))

    def _straight_rows(self, rows: range) -> int:
        """How many of a turnout's rows lie behind its straight leg."""
        return (len(rows) + 1) // 2 if self.is_fan else 1

    def _lead_keys(self) -> RailKeys:
        return self.short.lead.model_dump(exclude_unset=True)

    def _link_keys(self, rows: range) -> RailKeys:
        """The keys of the link that leads to these rows."""
        return {}

    def _track_keys(self, track: ShortTrack) -> RailKeys:
        return track.model_dump(exclude_unset=True)

    def _track_y_m(self, row: int) -> float:
        level_with_lead = 0.0
        if self.is_fan:
            level_with_lead = (len(self.short.tracks) - 1) / 2
        return round((level_with_lead - row) * self.spacing_m, 6)

    def _turnout_y_m(self, rows: range, from_first_m: float) -> float:
        if not self.is_fan:
            return self._track_y_m(rows[0])
        share_open = min(from_first_m / self._opening_m(), 1)
        return round(share_open * self._middle_y_m(rows), 6)

    def _middle_y_m(self, rows: range) -> float:
        return fmean(self._track_y_m(row) for row in rows)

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


class _HumpThroat(_FlatThroat):
    """A throat under a hump. It parts the bundles first, and then the tracks of each."""

    def __init__(self, short: ShortForm, hump: HumpForm) -> None:
        super().__init__(short)
        self.is_fan = True  # the bundles are, whatever each of them is
        self.spacing_m = _FAN_SPACING_M
        self.hump = hump
        if short.bundles > _FEW_BUNDLES and "bundle_permille" not in hump.model_fields_set:
            self.hump = hump.model_copy(update={"bundle_permille": _TO_MANY_BUNDLES_PERMILLE})
        first_rows = [
            math.ceil(index * len(short.tracks) / short.bundles) for index in range(short.bundles + 1)
        ]
        self.bundles = [range(*pair) for pair in pairwise(first_rows)]

    def _bundles_in(self, rows: range) -> list[range]:
        return [bundle for bundle in self.bundles if bundle[0] in rows and bundle[-1] in rows]

    def _straight_rows(self, rows: range) -> int:
        bundles = self._bundles_in(rows)
        if len(bundles) > 1:
            return sum(map(len, bundles[: (len(bundles) + 1) // 2]))
        return super()._straight_rows(rows) if self.short.throat == "fan" else 1

    def _lead_keys(self) -> RailKeys:
        keys = super()._lead_keys()
        hump = self.hump
        approach = SlopeForm(gradient_permille=keys.pop("gradient_permille", 0))
        descent_end_m = self.short.lead.length_m - hump.first_retarder.length_m - 2 * MARGIN_M
        crest = CrestForm(name=hump.name, at_m=round(descent_end_m - hump.descent_m, 3))
        keys |= {"profile": [approach, *hump.crest_stretches], "crest": crest}
        return keys | {"retarders": hump.first_retarder.retarders("I", descent_end_m + MARGIN_M)}

    def _link_keys(self, rows: range) -> RailKeys:
        hump = self.hump
        bundles = self._bundles_in(rows)
        if len(bundles) > 1:
            return {"gradient_permille": hump.bundle_permille}
        if not bundles:
            return {"gradient_permille": hump.turnout_permille}
        position = hump.second_retarder
        step_m = self.short.turnout.step_m
        swing = math.atan(abs(self._middle_y_m(rows)) / self._opening_m())
        return {
            "length_m": round(step_m + position.length_m + 2 * MARGIN_M, 3),
            "profile": [SlopeForm(gradient_permille=hump.bundle_permille), position.stretch],
            "curve_deg": round(2 * math.degrees(swing), 1),  # out to the bundle, and straight again
            "retarders": position.retarders(f"II-{self.bundles.index(rows) + 1}", step_m + MARGIN_M),
        }

    def _track_keys(self, track: ShortTrack) -> RailKeys:
        keys = super()._track_keys(track)
        position = self.hump.third_retarder
        keys["retarders"] = position.retarders(f"III-{track.name}", position.at_m)
        if not track.profile:
            head_m = round(position.at_m + position.length_m, 3)
            keys["profile"] = [
                SlopeForm(length_m=head_m, gradient_permille=position.gradient_permille),
                SlopeForm(gradient_permille=keys.pop("gradient_permille", self.hump.track_permille)),
            ]
        return keys

    def _opening_m(self) -> float:
        """A wide park goes on opening beyond its last turnouts."""
        with_retarder_m = super()._opening_m() + self.hump.second_retarder.length_m
        return max(with_retarder_m, self._track_y_m(0) / _WIDEST_SWING)
