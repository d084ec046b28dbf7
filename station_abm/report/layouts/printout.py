"""A track diagram as SVG, to scale on paper. All sizes are in millimetres."""

import cmath
import math
from collections.abc import Iterable
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from station_abm.report.charts import RETARDER_COLOUR
from station_abm.report.layouts.paper import FOOT_MM, MARGIN_MM, paper_for, round_up
from station_abm.report.layouts.words import ROLES
from station_abm.texts import Text, joined, say
from station_abm.track.form import GeneralForm
from station_abm.track.layout import Joint, Layout, Track
from station_abm.track.long_profiles import LongProfile, long_profiles
from station_abm.track.path import Path, Rail, Slope, Way

_INK = "#1c2733"
_BLUE = "#1f5fa8"
_STRIP_MM = 55  # for a profile, of which its line and its band take these:
_HEIGHTS_MM = 32
_BAND_MM = 7
_LEVEL_MARK = 0j, -1.3 - 2.4j, 1.3 - 2.4j, 0j
_BORDER_MM = 7  # from the sheet's edge to its frame
_SMALLEST_TEXT_MM = 1.2
_BUFFER_STOP = 0.6 + 1j, 1j, -1j, 0.6 - 1j  # its corners, for a rail that ends at 0 and comes from the left


def as_svg(form: GeneralForm, layout: Layout, language: str) -> bytes:
    """The layout as a drawing to print, with its title and its scale."""
    svg = _Printout(form, layout, language).draw()
    return tostring(svg, encoding="utf-8", xml_declaration=True)


class _Printout:
    def __init__(self, form: GeneralForm, layout: Layout, language: str) -> None:
        self.layout = layout
        self.language = language
        self.profiles = long_profiles(layout)
        self.paper = paper_for(form, layout, _STRIP_MM if self.profiles else 0)
        self.pitch = min(4500 / self.paper.scale_across, 6)  # between neighbouring tracks
        self.labelled_cells: set[tuple[int, int]] = set()
        attributes = {
            "xmlns": "http://www.w3.org/2000/svg",
            "font-family": "sans-serif",
            "width": f"{self.paper.width_mm}mm",
            "height": f"{self.paper.height_mm}mm",
            "viewBox": f"0 0 {self.paper.width_mm} {self.paper.height_mm}",
        }
        self.svg = Element("svg", attributes)

    def draw(self) -> Element:
        """The whole drawing. The longest tracks are the first to get room for their names."""
        self._add("rect", width=self.paper.width_mm, height=self.paper.height_mm, fill="#fff")
        for rail in self.layout.rails.values():
            self._rail(rail)
        for track in sorted(self.layout.tracks.values(), key=lambda track: -track.length_m):
            self._posts(track)
            self._track_name(track)
        for joint in self.layout.joints.values():
            if joint.kind != "joint":
                self._turnout(joint)
        for hump in self.layout.humps:
            self._crest(self.paper.place(Path((hump.way,), 0, hump.way.rail.length_m).point(hump.crest_m)))
        if self.profiles:
            self._profile(self.profiles[0])
        self._frame()
        return self.svg

    def _add(self, tag: str, **attributes: object) -> Element:
        element = SubElement(self.svg, tag)
        for key, value in attributes.items():
            written = f"{value:.2f}" if isinstance(value, float) else str(value)
            element.set(key.replace("_", "-"), written)
        return element

    def _text(self, text: str, **attributes: object) -> None:
        self._add("text", **attributes).text = text

    def _line(self, places: Iterable[complex], width: float, colour: str = _INK) -> None:
        points = " ".join(f"{place.real:.2f},{place.imag:.2f}" for place in places)
        self._add(
            "polyline", points=points, fill="none", stroke=colour, stroke_width=width, stroke_linejoin="round"
        )

    def _place_on(self, track: Track, at_m: float) -> complex:
        return self.paper.place(track.rail.point(at_m))

    def _rail(self, rail: Rail) -> None:
        width = max(self.pitch / 18, 0.1)
        places = [self.paper.place(point) for point in rail.points]
        self._line(places, 2 * width if rail.main else width)
        for retarder in rail.retarders:
            ends = [self.paper.place(rail.point(at_m)) for at_m in (retarder.from_m, retarder.to_m)]
            self._line(ends, self.pitch / 4, RETARDER_COLOUR)
        if self.layout.ends_at_buffer(Way(rail, forward=True)):
            self._buffer_stop(places[-1], places[-2], width)
        if self.layout.ends_at_buffer(Way(rail, forward=False)):
            self._buffer_stop(places[0], places[1], width)

    def _buffer_stop(self, end: complex, before_end: complex, width: float) -> None:
        outwards = cmath.rect(self.pitch / 5, cmath.phase(end - before_end))
        self._line([end + outwards * corner for corner in _BUFFER_STOP], width)

    def _posts(self, track: Track) -> None:
        size = self.pitch / 10
        for post_m in track.from_m, track.to_m:
            if 0.2 < post_m < track.rail.length_m - 0.2:  # else the track runs to the rail's end
                place = self._place_on(track, post_m)
                self._line([place, place + 2j * size], size / 4)
                head = place + 3j * size
                self._add(
                    "circle",
                    cx=head.real,
                    cy=head.imag,
                    r=size,
                    fill="#fff",
                    stroke=_INK,
                    stroke_width=size / 4,
                )

    def _track_name(self, track: Track) -> None:
        """With its role and its length where those fit, and else alone."""
        role = ROLES.get(track.role or "", "")
        if track.name in self.layout.leads:
            role = Text("lead")
        about = joined(role, Text("{n} m", n=round(track.length_m)), by=", ")
        size = max(self.pitch / 2, _SMALLEST_TEXT_MM)
        drawn_length = abs(self._place_on(track, track.to_m) - self._place_on(track, track.from_m))
        for text in f"{track.name} · {say(about, self.language)}", track.name:
            fits = len(text) * size / 2 < drawn_length + 2 * size
            if fits and self._label_along(track, text, size):
                return

    def _label_along(self, track: Track, text: str, size: float) -> bool:
        """Writes a text at the first free place on a track, and tells whether there was one."""
        for share in 0.5, 0.3, 0.7:
            at_m = track.from_m + share * track.length_m
            place = self._place_on(track, at_m)
            ahead = self._place_on(track, at_m + 1)
            slope = math.remainder(cmath.phase(ahead - place), math.pi)  # never upside down
            if self._label(text, place, size, _INK, slope):
                return True
        return False

    def _turnout(self, joint: Joint) -> None:
        place = self.paper.place(joint.point)
        self._add("circle", cx=place.real, cy=place.imag, r=self.pitch / 12, fill=_BLUE)
        size = max(self.pitch * 0.4, _SMALLEST_TEXT_MM)
        self._label(joint.name, place + self.pitch * 0.5j, size, _BLUE)

    def _label(self, text: str, place: complex, size: float, colour: str, slope: float = 0) -> bool:
        """Writes a text unless it would cover another, and tells whether it did."""
        cells = _cells_under(text, place, size, slope)
        if not self.labelled_cells.isdisjoint(cells):
            return False
        self.labelled_cells |= cells
        turned = f"translate({place.real:.2f} {place.imag:.2f}) rotate({math.degrees(slope):.1f})"
        self._text(text, y=-size / 4, transform=turned, font_size=size, text_anchor="middle", fill=colour)
        return True

    def _crest(self, place: complex) -> None:
        self._line([place + corner for corner in _LEVEL_MARK], 0.3)

    def _profile(self, profile: LongProfile) -> None:
        """Each place lies straight under its place on the plan, above a band of gradients and lengths."""
        places_m, heights_m = zip(*profile.corners, strict=True)
        band_top = self.paper.height_mm - FOOT_MM - _BAND_MM
        scale = round_up(1000 * max(*heights_m, 1) / _HEIGHTS_MM)

        def place(at_m: float) -> complex:
            height_mm = 1000 * float(np.interp(at_m, places_m, heights_m)) / scale
            return complex(self.paper.place(profile.path.point(at_m)).real, band_top - 2 - height_mm)

        self._line(map(place, places_m), 0.4)
        for (from_m, to_m), slope in zip(pairwise(places_m), profile.slopes, strict=True):
            self._slope_cell(place(from_m), place(to_m), band_top, slope)
        for retarder in profile.retarders:
            self._line([place(retarder.from_m), place(retarder.to_m)], 1.2, RETARDER_COLOUR)
            self._label(retarder.name, place(retarder.to_m) - 1.5j, 2.2, RETARDER_COLOUR)
        if profile.crest_m is not None:
            self._crest(place(profile.crest_m))
            height = Text("crest +{height:.2f} m", height=np.interp(profile.crest_m, places_m, heights_m))
            self._label(say(height, self.language), place(profile.crest_m) - 3.5j, 2.5, _INK)
        title = Text(
            "Profile: {name}. Heights 1:{scale}; gradients in ‰, over their lengths in m.",
            name=profile.name,
            scale=scale,
        )
        self._text(say(title, self.language), x=MARGIN_MM, y=band_top + _BAND_MM - _STRIP_MM + 4, font_size=3)

    def _slope_cell(self, start: complex, end: complex, top: int, slope: Slope) -> None:
        bottom = top + _BAND_MM
        self._line([start, complex(start.real, bottom), complex(end.real, bottom), end], 0.1)
        self._line([complex(start.real, top), complex(end.real, top)], 0.1)
        middle = (start.real + end.real) / 2
        size = min(2.2, abs(end.real - start.real) / 2)
        figures = abs(float(slope.gradient_permille)), round(slope.length_m)
        for figure, y in zip(figures, (top + 3, bottom - 1), strict=True):
            written = say(Text("{figure:g}", figure=figure), self.language)
            self._text(written, x=middle, y=y, font_size=size, text_anchor="middle")

    def _frame(self) -> None:
        paper = self.paper
        self._add(
            "rect",
            x=_BORDER_MM,
            y=_BORDER_MM,
            width=paper.width_mm - 2 * _BORDER_MM,
            height=paper.height_mm - 2 * _BORDER_MM,
            fill="none",
            stroke=_INK,
            stroke_width=0.4,
        )
        self._text(self.layout.name, x=MARGIN_MM, y=MARGIN_MM + 4, font_size=6, font_weight="bold")
        bottom = paper.height_mm - MARGIN_MM + 2
        self._scale(bottom)
        self._text(self.layout.credit, x=paper.width_mm - MARGIN_MM, y=bottom, font_size=3, text_anchor="end")

    def _scale(self, bottom: int) -> None:
        """The scale bar, and the notes beside it."""
        along = self.paper.scale_along
        across = self.paper.scale_across
        bar_mm = 0.0
        notes = [Text("not to scale")]
        if self.layout.to_scale:
            bar_m = round_up(along / 50)
            bar_mm = 1000 * bar_m / along
            start = complex(MARGIN_MM, bottom)
            end = start + bar_mm
            self._line([start - 2j, start, end, end - 2j], 0.3)
            scales = Text("1:{along} along the tracks, 1:{across} across", along=along, across=across)
            notes = [Text("{n} m", n=bar_m), scales]
        note = joined(*notes, Text("Lengths are useful lengths."), by=" · ")
        self._text(say(note, self.language), x=MARGIN_MM + bar_mm + 2, y=bottom, font_size=3)


def _cells_under(text: str, place: complex, size: float, slope: float) -> set[tuple[int, int]]:
    """The cells that a label covers, of a grid about a millimetre fine."""
    half_length = round(len(text) * size * 0.3) + 1
    direction = cmath.rect(1, slope)
    cells = set()
    for step in range(-half_length, half_length):
        for rise in 0.35, 0.8:
            spot = place + direction * complex(step, -size * rise)
            cells.add((round(spot.real), round(spot.imag * 1.5)))
    return cells
