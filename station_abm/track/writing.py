"""The general form as YAML for people: a line for each turnout and each rail.

A general YAML writer spreads these over many lines, and takes longer over a large station than importing it.
"""

import json
import re
from typing import Any

from station_abm.track.form import GeneralForm

_POINTS_IN_LINE = 4
_PLAIN = re.compile(r"[1-9]\d{0,8}|(\d+\.)?[^\W\d_][\w./-]*( [\w./-]+)*")
_RESERVED = {"null", "true", "false", "yes", "no", "on", "off", "y", "n"}
_HEADINGS = {
    "turnouts": "A turnout takes the dimensions that it doesn't give from `turnout`.",
    "tracks": "Rails on which wagons can stand. Each end is a turnout's port, a buffer, or open.",
    "links": "All other rails.",
}


def as_yaml(form: GeneralForm) -> bytes:
    """The layout's file in the general form, with only the keys that were given."""
    data = form.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    data["format"] = 1
    lines = []
    for key in GeneralForm.model_fields:
        if data.get(key) in (None, [], {}, ""):
            continue
        if key in _HEADINGS:
            lines += ["", f"# {_HEADINGS[key]}", f"{key}:"]
            lines += [_item(item) for item in data[key]]
        else:
            lines.append(f"{key}: {_value(data[key])}")
    return ("\n".join(lines) + "\n").encode()


def _item(item: dict[str, Any]) -> str:
    """A turnout or a rail: a line with its name first, and then lines of its points if it has any."""
    keys = sorted((key for key in item if key != "points"), key=lambda key: key != "name")
    pairs = ", ".join(f"{key}: {_value(item[key])}" for key in keys)
    if not item.get("points"):
        return f"  - {{{pairs}}}"
    if pairs:
        pairs += ","
    return f"  - {{{pairs}\n{_points(item['points'])}}}"


def _points(points: list[Any]) -> str:
    opening = "     points: ["
    rows = []
    for start in range(0, len(points), _POINTS_IN_LINE):
        row = points[start : start + _POINTS_IN_LINE]
        rows.append(", ".join(map(_value, row)))
    next_line = ",\n" + " " * len(opening)
    return opening + next_line.join(rows) + "]"


def _value(value: Any) -> str:
    """A value on one line. A text is quoted only if YAML might read it as something else."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_value(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0")  # adding 0 turns -0.0 into 0.0
    if not isinstance(value, str):
        return json.dumps(value)
    if _PLAIN.fullmatch(value) and value.lower() not in _RESERVED:
        return value
    return json.dumps(value, ensure_ascii=not value.isprintable())
