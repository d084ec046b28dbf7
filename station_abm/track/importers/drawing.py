"""Lines as a CAD or GIS file has them, which only look connected."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from station_abm.errors import InputError, at, not_a_choice
from station_abm.files.source import File
from station_abm.texts import Text, joined
from station_abm.track.importers.devices import Device
from station_abm.track.importers.survey import Mark, SurveyLine
from station_abm.track.importers.unread import UnreadParts
from station_abm.track.polylines import Point, distances, nearest_on

_TRACK = re.compile(r"track|rail|gleis|spoor|voie|\btory?\b|kolej|пут[ьие]|\bж\W?д\b|колі[яїй]")
_PART_OF_TRACK = re.compile(
    r"siding|yard|spur|main|\blead|loop|ladder|throat|crossover|turnout|switch|sorting|receiving|departure"
    r"|weiche|wissel|стрел|съезд|тупик|вытяж|стріл|з.їзд|витяж"
)
# On a map. A design's new track is named as track.
_UNBUILT = re.compile(r"^(proposed|construction|planned)$")
_OTHER = re.compile(
    r"text|label|name|number|anno|\bdim|defpoints|hatch|frame|border|title|grid|legend|\bposts?\b|buffer|signal"
    r"|platform|build|(?<!rail)road|street|highway|fence|railing|guardrail|cable|catenary|water|contour|trail"
    r"|abandon|disused|razed|dismantl|demoli|turntable|tram|subway|light rail|monorail"
    r"|narrow gauge|miniature|funicular|bahnsteig|gebäude|stra(ss|ß)e|rahmen|beschrift"
    r"|текст|подпис|підпис|номер|размер|розмір|рамк|штамп|платформ|здани|будівл|автодор|забор|сетк|сітк|демонт"
    # These often come with a word for track, as in "Ведомость путей".
    r"|schedule|chainage|путепров|ведомост|відоміст|таблиц|пикет|пікет|знак|упор|столбик|стовпчик"
    r"|сигнал|светофор|світлофор|бровк|брівк|разбира|разборк|розбир|контактн|кабел"
)


class StatedRail(NamedTuple):
    """What our own export says of a rail, beside its line."""

    ends: tuple[str, str]  # what A and B meet, as in the general form
    length_m: float
    signals: dict[str, str]  # its keys of the general form for them


class Stroke(NamedTuple):
    """One line of a drawing, in metres, and what the file says about it."""

    points: Sequence[Point]
    line: SurveyLine = SurveyLine()
    heights_m: Sequence[float] = ()  # of its points, if the file gives any
    storey_m: float = 0  # stands for them, on a line that is tagged as a bridge or a tunnel
    whole: bool = False  # a rail of our own export, which meets others at its ends alone
    stated: StatedRail | None = None

    def height_m(self, point: Point) -> float:
        """Its height where it comes nearest to a point. It is 0 if the file gives none."""
        if not self.heights_m:
            return 0
        _, at_m = nearest_on(self.points, point)
        return float(np.interp(at_m, distances(self.points), self.heights_m))


class Label(NamedTuple):
    """A text in a drawing, which may name a track or a turnout."""

    point: Point
    text: str
    of_turnout: bool = False  # its layer says so


@dataclass
class Drawing:
    """All that a CAD or GIS file holds of a station."""

    strokes: list[Stroke] = field(default_factory=list)
    marks: list[tuple[Point, Mark]] = field(default_factory=list)
    devices: list[Device] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    layers: dict[str, bool] = field(default_factory=dict)  # all that have lines, and whether each was read
    form_keys: dict[str, Any] = field(default_factory=dict)  # of the general form
    notes: list[str] = field(default_factory=list)
    unread: UnreadParts = field(default_factory=UnreadParts)
    steepest_diamond_deg: float = 90  # lines that cross more steeply with no common point are a bridge

    def choose_layers(
        self,
        file: File,
        present: Sequence[str],
        wanted: Sequence[str],
        hidden: Container[str] = (),
        trackless: Container[str] = (),
    ) -> None:
        """Set `layers` to read those that the user names, or else those that look like track.

        A note names the others, unless they are known to be `trackless`.
        """
        known = {name.casefold() for name in present}
        unknown = [name for name in wanted if name.casefold() not in known]
        if unknown:
            raise InputError(*[at(file.name, not_a_choice(name, present)) for name in unknown])
        if not present:
            raise self.no_lines(file)
        visible = [name for name in present if name.casefold() not in hidden]
        chosen = {name.casefold() for name in wanted or likely_track(visible)}
        self.layers = {name: name.casefold() in chosen for name in present}
        left_out = [name for name, is_read in self.layers.items() if not is_read]
        if not chosen:
            cause = Text(
                "no track was found among the lines of {names}. Choose the layers with --layer.",
                names=left_out,
            )
            raise file.error(cause)
        doubtful = [name for name in left_out if name not in trackless]
        if doubtful and not wanted:
            self.notes.append(Text("these layers were not taken as track: {names}.", names=doubtful))

    def no_lines(self, file: File) -> InputError:
        """The error for a drawing that has no line at all, with what it has instead."""
        cause = Text("the file has no lines, so no track. Export the tracks' axes.")
        return file.error(joined(cause, *self.unread.notes()))


def likely_track(layers: list[str]) -> list[str]:
    """The layers named like track or its parts. If none is named like track, all not named like the rest."""
    possible = [layer for layer in layers if not _is_like(_OTHER, layer) and not _is_like(_UNBUILT, layer)]
    tracks = [layer for layer in possible if _is_like(_TRACK, layer)]
    if not tracks:
        return possible
    return tracks + [layer for layer in possible if _is_like(_PART_OF_TRACK, layer)]


def _is_like(words: re.Pattern[str], layer: str) -> bool:
    return bool(words.search(layer.casefold().replace("_", " ")))
