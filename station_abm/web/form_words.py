"""A message may advise a scenario's key or a command's option. A page's user knows it by its label."""

import re
from collections.abc import Mapping

from station_abm.errors import at
from station_abm.project.key_labels import CHOICE_LABELS, KEY_LABELS
from station_abm.studies import changes
from station_abm.texts import Text, joined
from station_abm.web.language import tr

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
# In backticks, perhaps with a value; or bare, if it has an underscore and is no file's name.
_ADVISED_KEY = re.compile(
    r"`(?P<key>\w+)(: (?P<value>true|false))?`|(?<!\S)(?P<bare>[a-z]+_[a-z_]+)(?!\.?\w)"
)
_ALSO_COLUMNS = "length_m", "mass_t", "tare_t", "load_t", "speed_kmh"  # of the user's tables
_IMPORT_OPTION = re.compile(r"--(?P<option>units|crs|encoding|layer)\b( (?P<value>m|EPSG:\d+)\b)?")


def in_form_words(text: str) -> str:
    """A message in the visitor's language, with labels in the place of keys and options."""
    return _IMPORT_OPTION.sub(_option_label, _ADVISED_KEY.sub(_key_label, tr(text)))


def at_label(problem: str, labels: Mapping[str, str]) -> str:
    """A problem whose place is one of a form's keys, with the field's label in its place."""
    if isinstance(problem, Text) and problem.values.get("part0") in labels:
        return at(labels[problem.values["part0"]], problem.values["part1"])
    return problem


def _key_label(match: re.Match[str]) -> str:
    key = match["key"] or match["bare"]
    if key not in _LABELS or match["bare"] in _ALSO_COLUMNS:
        return match[0]
    if match["value"] in CHOICE_LABELS:
        return f"«{tr(_LABELS[key])}: {tr(CHOICE_LABELS[match['value']])}»"
    return f"«{tr(_LABELS[key])}»"


def _option_label(match: re.Match[str]) -> str:
    """With the way to the control, since a layout may be uploaded on any page."""
    key = "layers" if match["option"] == "layer" else match["option"]
    way = joined(Text("Layouts"), Text("Import settings"), IMPORT_LABELS[key], by=" › ")
    return f"«{tr(joined(way, match['value'], by=': '))}»"
