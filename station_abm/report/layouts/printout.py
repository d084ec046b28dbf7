"""A track diagram as SVG, to scale on paper. All sizes are in millimetres."""

import cmath
import math
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, tostring

from station_abm.report.layouts.upright import upright
from station_abm.report.layouts.words import ROLES
from station_abm.texts import Text, joined, say
from station_abm.track.form import GeneralForm
from station_abm.track.layout import Layout, Track
from station_abm.track.path import Point, Way

_SHEETS = (297, 210), (420, 297), (594, 420), (841, 594), (1189, 841)  # A4 to A0
_MARGIN, _HEAD, _FOOT = 14, 24, 20
_COARSEST = 5000  # a larger sheet is taken before the scale goes beyond 1 to this
_ACROSS = 500  # the scale across the tracks, where there is room
_INK, _BLUE = "#1c2733", "#1f5fa8"


def as_svg(form: GeneralForm, layout: Layout, language: str) -> bytes:
    return tostring(_Printout(form, layout, language).svg, encoding="utf-8", xml_declaration=True)


def _round_up(value: float) -> int:
    """To a scale that rulers have."""
    power = 10 ** math.floor(math.log10(value))
    return round(next(digit * power for digit in (1, 2, 2.5, 4, 5, 10) if digit * power >= value))


class _Printout:
    def __init__(self, form: GeneralForm, layout: Layout, language: str) -> None:
        self.layout, self.language, self.turn = layout, language, upright(form, layout)
        places = [complex(*point) * self.turn for rail in layout.rails.values() for point in rail.points]
        xs, ys = [place.real for place in places], [place.imag for place in places]
        self.centre = complex(min(xs) + max(xs), min(ys) + max(ys)) / 2
        for self.width, self.height in _SHEETS:
            least_across = 1000 * (max(ys) - min(ys)) / (self.height - _HEAD - _FOOT - _MARGIN)
            self.along = _round_up(
                max(1000 * (max(xs) - min(xs)) / (self.width - 2 * _MARGIN), least_across, 200)
            )
            if self.along <= _COARSEST and least_across < 2 * _ACROSS:
                break
        self.across = min(self.along, _round_up(max(least_across, _ACROSS, self.along / 10)))
        self.pitch = min(4500 / self.across, 6)  # between neighbouring tracks
        self.taken: set[tuple[int, int]] = set()
        size = {
            "width": f"{self.width}mm",
            "height": f"{self.height}mm",
            "viewBox": f"0 0 {self.width} {self.height}",
        }
        self.svg = Element(
            "svg", {"xmlns": "http://www.w3.org/2000/svg", "font-family": "sans-serif", **size}
        )
        self._add("rect", width=self.width, height=self.height, fill="#fff")
        self._rails()
        for track in sorted(layout.tracks.values(), key=lambda track: -track.length_m):
            self._track(track)
        for joint in layout.joints.values():
            if joint.kind != "joint":
                place = self._place(joint.point)
                self._add("circle", cx=place.real, cy=place.imag, r=self.pitch / 12, fill=_BLUE)
                self._label(joint.name, place + self.pitch * 0.5j, max(self.pitch * 0.4, 1.2), _BLUE)
        self._frame()

    def _add(self, tag: str, **attributes: object) -> Element:
        shown = {
            key.replace("_", "-"): f"{v:.2f}" if isinstance(v, float) else str(v)
            for key, v in attributes.items()
        }
        return SubElement(self.svg, tag, shown)

    def _place(self, point: Point) -> complex:
        away = complex(*point) * self.turn - self.centre
        middle = complex(self.width, self.height + _HEAD - _FOOT) / 2
        return middle + 1000 * complex(away.real / self.along, -away.imag / self.across)

    def _line(self, places: Iterable[complex], width: float) -> None:
        points = " ".join(f"{place.real:.2f},{place.imag:.2f}" for place in places)
        self._add(
            "polyline", points=points, fill="none", stroke=_INK, stroke_width=width, stroke_linejoin="round"
        )

    def _rails(self) -> None:
        width = max(self.pitch / 18, 0.1)
        for rail in self.layout.rails.values():
            places = [*map(self._place, rail.points)]
            self._line(places, width * (2 if rail.main else 1))
            for forward, (end, before) in (True, places[:-3:-1]), (False, places[:2]):
                if Way(rail, forward) in self.layout.buffers:
                    out = cmath.rect(self.pitch / 5, cmath.phase(end - before))
                    self._line((end + out * corner for corner in (0.6 + 1j, 1j, -1j, 0.6 - 1j)), width)

    def _track(self, track: Track) -> None:
        for post_m in (at_m for at_m in (track.from_m, track.to_m) if 0.2 < at_m < track.rail.length_m - 0.2):
            place, size = self._place(track.rail.point(post_m)), self.pitch / 10
            self._line([place, place + 2j * size], size / 4)
            self._add(
                "circle",
                cx=place.real,
                cy=place.imag + 3 * size,
                r=size,
                fill="#fff",
                stroke=_INK,
                stroke_width=size / 4,
            )
        about = Text("lead") if track.name in self.layout.leads else ROLES.get(track.role or "", "")
        length = joined(about, Text("{n} m", n=round(track.length_m)), by=", ")
        first, last = (self._place(track.rail.point(at_m)) for at_m in (track.from_m, track.to_m))
        size = max(self.pitch / 2, 1.2)
        for text in f"{track.name} · {say(length, self.language)}", track.name:
            if len(text) * size / 2 < abs(last - first) + 2 * size:
                for share in 0.5, 0.3, 0.7:
                    at_m = track.from_m + share * track.length_m
                    place, ahead = (self._place(track.rail.point(at_m + step_m)) for step_m in (0, 1))
                    if self._label(
                        text, place, size, _INK, math.remainder(cmath.phase(ahead - place), math.pi)
                    ):
                        return

    def _label(self, text: str, place: complex, size: float, colour: str, slope: float = 0) -> bool:
        """Left out if it would cover another."""
        half = round(len(text) * size * 0.3) + 1
        spots = (
            place + cmath.rect(1, slope) * complex(step, -size * rise)
            for step in range(-half, half)
            for rise in (0.35, 0.8)
        )
        cells = {(round(spot.real), round(spot.imag * 1.5)) for spot in spots}
        if not self.taken.isdisjoint(cells):
            return False
        self.taken |= cells
        turned = f"translate({place.real:.2f} {place.imag:.2f}) rotate({math.degrees(slope):.1f})"
        self._add(
            "text", y=-size / 4, transform=turned, font_size=size, text_anchor="middle", fill=colour
        ).text = text
        return True

    def _frame(self) -> None:
        layout, bottom = self.layout, self.height - _MARGIN + 2
        self._add(
            "rect",
            x=7,
            y=7,
            width=self.width - 14,
            height=self.height - 14,
            fill="none",
            stroke=_INK,
            stroke_width=0.4,
        )
        self._add("text", x=_MARGIN, y=_MARGIN + 4, font_size=6, font_weight="bold").text = layout.name
        scale = Text("1:{along} along the tracks, 1:{across} across", along=self.along, across=self.across)
        notes = [scale if layout.to_scale else Text("not to scale"), Text("Lengths are useful lengths.")]
        bar = _round_up(self.along / 50) if layout.to_scale else 0
        length = 1000 * bar / self.along
        if bar:
            self._line(
                [complex(_MARGIN + x, bottom + y) for x, y in ((0, -2), (0, 0), (length, 0), (length, -2))],
                0.3,
            )
        note = joined(Text("{n} m", n=bar) if bar else "", *notes, by=" · ")
        self._add("text", x=_MARGIN + length + 2, y=bottom, font_size=3).text = say(note, self.language)
        self._add(
            "text", x=self.width - _MARGIN, y=bottom, font_size=3, text_anchor="end"
        ).text = layout.credit
