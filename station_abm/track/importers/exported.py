"""Reads our own export back exactly, from what its elements say, as long as nobody has redrawn it."""

import math
from typing import Any

from station_abm.errors import InputError
from station_abm.files.schema import PlaceNamer, validate
from station_abm.track.form import GeneralForm
from station_abm.track.importers.drawing import Drawing, Stroke
from station_abm.track.importers.survey import rail_keys, turnout_keys
from station_abm.track.names import RailKeys
from station_abm.track.polylines import distances
from station_abm.track.relief import Relief
from station_abm.track.wiring import Wiring

_UNCHANGED_M = 0.01  # by which a line may miss the length that it was exported with


def as_exported(drawing: Drawing, form_keys: dict[str, Any], place: PlaceNamer) -> GeneralForm | None:
    """The general form that was exported, with `form_keys` added. It is None for any other drawing."""
    if not all(_is_unchanged(stroke) for stroke in drawing.strokes):
        return None
    marks = [mark for _, mark in drawing.marks]
    ends = [end for stroke in drawing.strokes if stroke.stated for end in stroke.stated.ends]
    if ends.count("buffer") != sum(mark.buffer for mark in marks):
        return None
    keys = drawing.form_keys | form_keys
    keys["turnouts"] = [turnout_keys(mark.name, mark.kind, mark) for mark in marks if mark.kind]
    keys |= {"lead": [], "tracks": [], "links": []}
    for stroke in drawing.strokes:
        rail = _rail(stroke)
        if rail.pop("lead", False) and not stroke.line.link:
            keys["lead"].append(rail["name"])
        keys["links" if stroke.line.link else "tracks"].append(rail)
    try:
        form = validate(GeneralForm, keys, place)
        Wiring(form, place)
    except InputError:  # rails have been copied, moved or deleted, so their lines must tell
        return None
    return form


def _is_unchanged(stroke: Stroke) -> bool:
    if stroke.stated is None:
        return False
    drawn_m = distances(stroke.points)[-1]
    return math.isclose(
        drawn_m, stroke.stated.length_m / stroke.line.scale, abs_tol=_UNCHANGED_M, rel_tol=1e-5
    )


def _rail(stroke: Stroke) -> RailKeys:
    assert stroke.stated
    end_a, end_b = stroke.stated.ends
    rail = rail_keys([stroke.line], [1.0]) | {"A": end_a, "B": end_b, "points": list(stroke.points)}
    del rail["link"]
    relief = stroke.line.relief or Relief.even(stroke.stated.length_m, stroke.line.gradient_permille)
    rail |= relief.form_keys()
    if stroke.line.link:
        rail.pop("role", None)
        rail.pop("park", None)
    else:
        rail |= stroke.stated.signals
    return rail
