"""The general form as YAML for people: a line for each turnout and each rail.

A general YAML writer spreads these over many lines, and takes longer over a large station than importing it.
"""

import json
import re
from collections.abc import Iterator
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
    data: dict[str, Any] = form.model_dump(mode="json", exclude_unset=True, exclude_none=True) | {"format": 1}
    lines = []
    for key in GeneralForm.model_fields:
        if data.get(key) in (None, [], {}, ""):
            continue
        if key in _HEADINGS:
            lines += [
                "",
                f"# {_HEADINGS[key]}",
                f"{key}:",
                *(line for item in data[key] for line in _item(item)),
            ]
        else:
            lines.append(f"{key}: {_value(data[key])}")
    return "\n".join([*lines, ""]).encode()


def _item(item: dict[str, Any]) -> Iterator[str]:
    points = item.pop("points", None)
    keys = _value(dict(sorted(item.items(), key=lambda pair: pair[0] != "name")))
    if not points:
        yield f"  - {keys}"
        return
    rows = (points[i : i + _POINTS_IN_LINE] for i in range(0, len(points), _POINTS_IN_LINE))
    yield f"  - {keys[:-1]}{',' * bool(item)}"
    yield "     points: [" + f",\n{' ' * 14}".join(_value(row)[1:-1] for row in rows) + "]}"


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_value(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0")
    if not isinstance(value, str):
        return json.dumps(value)
    if _PLAIN.fullmatch(value) and value.lower() not in _RESERVED:
        return value
    return json.dumps(value, ensure_ascii=not value.isprintable())
