"""Lines as a CAD or GIS file has them, which only look connected."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from station_abm.errors import InputError, at, not_a_choice
from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.survey import Mark, SurveyLine
from station_abm.track.path import Point

_TRACK = re.compile(r"track|rail|gleis|spoor|voie|\btory?\b|kolej|пут[ьие]|\bж\W?д\b|колі[яїй]")
_PART_OF_TRACK = re.compile(
    r"siding|yard|spur|main|\blead|loop|ladder|throat|crossover|turnout|switch|sorting|receiving|departure"
    r"|weiche|wissel|стрел|съезд|тупик|вытяж|стріл|з.їзд|витяж"
)
_UNBUILT = re.compile(
    r"^(proposed|construction|planned)$"
)  # on a map; a design's new track is named as track
_OTHER = re.compile(
    r"text|label|name|number|anno|\bdim|defpoints|hatch|frame|border|title|grid|legend|\bposts?\b|buffer|signal"
    r"|platform|build|(?<!rail)road|street|highway|fence|railing|guardrail|cable|catenary|water|contour|trail"
    r"|abandon|disused|razed|dismantl|demoli|turntable|tram|subway|light rail|monorail"
    r"|narrow gauge|miniature|funicular|bahnsteig|gebäude|stra(ss|ß)e|rahmen|beschrift"
    r"|текст|подпис|підпис|номер|размер|розмір|рамк|штамп|платформ|здани|будівл|автодор|забор|сетк|сітк|демонт"
)


class Stroke(NamedTuple):
    points: Sequence[Point]
    line: SurveyLine = SurveyLine()
    level: float = 0  # its height in metres, or that of its storey
    whole: bool = False  # a rail of our own export, which meets others at its ends alone


class Label(NamedTuple):
    point: Point
    text: str
    of_turnout: bool = False


@dataclass
class Drawing:
    strokes: list[Stroke] = field(default_factory=list)
    marks: list[tuple[Point, Mark]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    layers: dict[str, bool] = field(default_factory=dict)  # all that have lines, and whether each was read
    given: dict[str, Any] = field(default_factory=dict)  # keys of the general form
    notes: list[str] = field(default_factory=list)
    steepest_diamond_deg: float = 90  # lines that cross more steeply with no common point are a bridge

    def choose_layers(
        self, file: File, present: Sequence[str], wanted: Sequence[str], hidden: Container[str] = ()
    ) -> None:
        """Those that the user names; else those named like track; else all not named like anything else."""
        known = {name.casefold() for name in present}
        if unknown := [name for name in wanted if name.casefold() not in known]:
            raise InputError(*(at(file.name, not_a_choice(name, present)) for name in unknown))
        words = {name: name.casefold().replace("_", " ") for name in present}
        possible = [
            name for name in present if not _OTHER.search(words[name]) and name.casefold() not in hidden
        ]
        possible = [name for name in possible if not _UNBUILT.search(words[name])]
        named = [name for name in possible if _TRACK.search(words[name])]
        likely = (
            named + [name for name in possible if _PART_OF_TRACK.search(words[name])] if named else possible
        )
        chosen = {name.casefold() for name in wanted or likely}
        self.layers = {name: name.casefold() in chosen for name in present}
        left_out = [name for name, is_read in self.layers.items() if not is_read]
        if not chosen:
            cause = Text(
                "no track was found among the lines of {names}. Choose the layers with --layer.",
                names=left_out,
            )
            raise file.error(
                cause if present else Text("the file has no lines, so no track. Export the tracks' axes.")
            )
        if left_out and not wanted:
            self.notes.append(Text("these layers were not taken as track: {names}.", names=left_out))
