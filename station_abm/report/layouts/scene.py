"""A layout as the editor needs it: plain data, with every text already in the reader's language."""

from typing import Any

from station_abm.interlocking.signals import signals_of
from station_abm.report.common_words import say_labels
from station_abm.report.layouts import words
from station_abm.report.layouts.upright import upright
from station_abm.report.signal_aspects import signals_data
from station_abm.report.signal_plan import SIGNAL_KINDS
from station_abm.report.way_numbers import rail_numbers, way_number
from station_abm.texts import Text, say
from station_abm.track.drawn_sizes import TurnoutSizes, sizes_in_force
from station_abm.track.editing import Design
from station_abm.track.editing.faults import faults
from station_abm.track.form import FREE_ENDS, LinkForm, TrackForm, TurnoutForm
from station_abm.track.frogs import FROGS
from station_abm.track.guesses import CHOICES, Guess
from station_abm.track.layout import Joint
from station_abm.track.long_profiles import LongProfile, long_profiles
from station_abm.track.names import natural
from station_abm.track.path import Rail
from station_abm.track.polylines import Point
from station_abm.track.relief import Relief, merged

_ALIKE_M = 1  # drawn turnouts whose sizes differ by less are of one type


def scene(design: Design, before: Design, language: str) -> dict[str, Any]:
    """The editor's scene. Changes are shown against `before`, which also sets how the picture is turned."""
    return _LayoutScene(design, before, language).data()


class _LayoutScene:
    def __init__(self, design: Design, before: Design, language: str) -> None:
        self.design = design
        self.form = design.form
        self.layout = design.layout
        self.earlier_layout = before.layout
        self.language = language
        self.turn = complex(upright(before.form, before.layout))
        self.rail_numbers = rail_numbers(self.layout)
        self.drawn_sizes: dict[str, TurnoutSizes] = {}
        if self.form.is_drawn:
            self.drawn_sizes = sizes_in_force(self.form, self.layout)

    def data(self) -> dict[str, Any]:
        form = self.form
        layout = self.layout
        rails = zip(layout.rails.values(), [*form.tracks, *form.links], strict=True)
        joints = zip(layout.joints.values(), form.turnouts, strict=True)
        track_names = sorted(layout.tracks, key=natural)
        return {
            "language": self.language,
            "labels": say_labels(words.LABELS, self.language),
            "roles": say_labels(words.ROLES, self.language),
            "choices": say_labels(words.CHOICES, self.language),
            "signalKinds": say_labels({**SIGNAL_KINDS, "none": Text("no signal")}, self.language),
            "signals": signals_data(layout, signals_of(layout)),
            "frogs": list(FROGS),
            "name": layout.name,
            "totals": say(self._totals(), self.language),
            "credit": layout.credit,
            "toScale": layout.to_scale,
            "isDrawn": form.is_drawn,
            "turn": (self.turn.real, self.turn.imag),
            "settings": self._settings(),
            "rails": [self._rail(rail, rail_form) for rail, rail_form in rails],
            "tracks": [self.rail_numbers[layout.rails[name]] for name in track_names],
            "joints": [self._joint(joint, turnout) for joint, turnout in joints],
            "profiles": [self._profile(profile) for profile in long_profiles(layout)],
            "guesses": [self._guess(guess) for guess in self.design.guesses],
            "faults": self._faults(),
            "made": self.design.made,
        }

    def _settings(self) -> dict[str, Any]:
        """The layout's own keys. Of a size in which drawn turnouts differ, it gives the range instead."""
        settings = self.form.model_dump(include={"clearance_m", "spacing_m"}) | self.form.turnout.model_dump()
        settings["ranges"] = {}
        if not self.form.is_drawn:
            return settings
        for key in TurnoutSizes._fields:
            sizes_m = [getattr(sizes, key) for sizes in self.drawn_sizes.values()]
            sizes_m = [size_m for size_m in sizes_m if size_m is not None]
            settings[key] = min(sizes_m, default=None)
            if sizes_m and max(sizes_m) - min(sizes_m) > _ALIKE_M:
                settings[key] = None
                spread = Text("{least} to {most}", least=float(min(sizes_m)), most=float(max(sizes_m)))
                settings["ranges"][key] = say(spread, self.language)
        return settings

    def _totals(self) -> Text:
        return Text(
            "Tracks: {tracks} · turnouts: {turnouts} · crossings: {crossings} · rail: {length} m",
            tracks=len(self.layout.tracks),
            turnouts=self.layout.count("turnout", "three-way"),
            crossings=self.layout.count("diamond", "single-slip", "double-slip"),
            length=round(self.layout.track_length_m),
        )

    def _turned(self, point: Point) -> Point:
        place = complex(*point) * self.turn
        return round(place.real, 2), round(place.imag, 2)

    def _rail(self, rail: Rail, rail_form: LinkForm) -> dict[str, Any]:
        data = {
            "name": rail.name,
            "length": round(rail.length_m, 3),
            "points": [self._turned(point) for point in rail.points],
            "useful": None,
            "before": None,
            "ends": [_end_kind(rail_form.A), _end_kind(rail_form.B)],
            "lead": rail.name in self.layout.leads,
            "track": isinstance(rail_form, TrackForm),
            "role": None,
            "used": True,
        }
        track = self.layout.tracks.get(rail.name)
        if track:
            data["useful"] = (round(track.from_m, 3), round(track.to_m, 3))
            data["role"] = track.role
            data["signal_a"] = track.signal_a
            data["signal_b"] = track.signal_b
            data["signal_a_m"] = track.signal_a_m
            data["signal_b_m"] = track.signal_b_m
        earlier_track = self.earlier_layout.tracks.get(rail.name)
        if earlier_track:
            data["before"] = round(earlier_track.length_m, 3)
        data |= rail_form.model_dump(include={"speed_kmh", "main"})
        return data | self._relief(rail, rail_form)

    def _relief(self, rail: Rail, rail_form: LinkForm) -> dict[str, Any]:
        """The keys of its form, measured from end A; but `slopes` in place of `profile`."""
        relief = Relief.of(rail, rail_form, self.layout.humps)
        data: dict[str, Any] = {"gradient_permille": 0, "curves": rail.curve_deg}
        data |= relief.form_keys()
        if data.pop("profile", None):
            data["gradient_permille"] = None
            data["slopes"] = []
            from_m = 0.0
            for slope in merged(relief.slopes):
                data["slopes"].append({"from_m": round(from_m, 3), **slope._asdict()})
                from_m += slope.length_m
        return data

    def _profile(self, profile: LongProfile) -> dict[str, Any]:
        return {
            "name": profile.name,
            "ways": [way_number(way, self.rail_numbers) for way in profile.path.ways],
        }

    def _joint(self, joint: Joint, turnout: TurnoutForm) -> dict[str, Any]:
        first_way = next(iter(joint.ports.values()))
        data = self.form.sized(turnout).model_dump(exclude={"y_m", "side"})
        if joint.name in self.drawn_sizes:
            data |= self.drawn_sizes[joint.name]._asdict()
        data["at"] = way_number(first_way, self.rail_numbers)
        return data

    def _guess(self, guess: Guess) -> dict[str, Any]:
        return {
            "text": say(guess.text, self.language),
            "point": self._turned(guess.point),
            "chosen": guess.chosen,
            "choices": CHOICES[guess.kind],
        }

    def _faults(self) -> list[dict[str, Any]]:
        layout_faults = faults(self.form, self.layout)
        return [{"text": say(text, self.language), "rails": rails} for text, rails in layout_faults]


def _end_kind(end: str) -> str:
    if end in FREE_ENDS:
        return end
    return "joint"
