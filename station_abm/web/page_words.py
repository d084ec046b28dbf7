"""The labels of the controls that stand for a command's options, and messages that name them so."""

import re
from collections.abc import Mapping

from station_abm.errors import at
from station_abm.project.form_words import in_form_words
from station_abm.project.key_labels import KEY_LABELS
from station_abm.studies import changes
from station_abm.texts import Text, joined
from station_abm.web.language import language, tr

IMPORT_LABELS = {
    "units": Text("Units"),
    "crs": Text("Projection (EPSG:…)"),
    "encoding": Text("Code page (cp1250…)"),
    "bbox": Text("Box in degrees: W, S, E, N"),
    "snap_m": Text("Join ends within, m"),
    "layers": Text("Layers with track"),
}
NEW_LAYOUT_LABELS = {
    "name": Text("Name"),
    "tracks": Text("Tracks"),
    "length_m": Text("Useful length, m"),
    "lead_m": Text("Length of the lead, m"),
}
_LABELS = {**changes.LABELS, **KEY_LABELS}
_IMPORT_OPTION = re.compile(r"--(?P<option>units|crs|encoding|layer)\b( (?P<value>m|EPSG:\d+)\b)?")


def in_page_words(text: str) -> str:
    """A message in the visitor's language, with labels in the place of keys and options."""
    return _IMPORT_OPTION.sub(_option_label, in_form_words(text, language.value, _LABELS))


def at_label(problem: str, labels: Mapping[str, str]) -> str:
    """A problem whose place is one of a form's keys, with the field's label in its place."""
    if isinstance(problem, Text) and problem.values.get("part0") in labels:
        return at(labels[problem.values["part0"]], problem.values["part1"])
    return problem


def _option_label(match: re.Match[str]) -> str:
    """With the way to the control, since a layout may be uploaded on any page."""
    key = "layers" if match["option"] == "layer" else match["option"]
    way = joined(Text("Layouts"), Text("Import settings"), IMPORT_LABELS[key], by=" › ")
    return f"«{tr(joined(way, match['value'], by=': '))}»"
