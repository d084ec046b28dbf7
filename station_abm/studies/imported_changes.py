"""A study's changes to a layout that is drawn or imported. They are made as the editor makes them."""

from collections.abc import Sequence
from typing import Any

from station_abm.errors import InputError, at
from station_abm.files.schema import Settings, validate
from station_abm.files.values import Length
from station_abm.scenario import Draft
from station_abm.studies import layouts
from station_abm.studies.layouts import Changed
from station_abm.texts import Text
from station_abm.track.editing.lengths import move_far_end
from station_abm.track.editing.scheme import Scheme
from station_abm.track.editing.settings import set_turnouts


class _WantedLength(Settings):
    length_m: Length


def wanted_length_m(key: str, value: Any) -> float:
    """A length as it was typed. A fault in it is that of `key`, and not of the layout's file."""
    return validate(_WantedLength, {"length_m": value}, lambda *_: key).length_m


def with_imported_changed(draft: Draft, key: str, value: Any, leads: Sequence[str]) -> Changed:
    """The scenario with other turnouts, or with another `lead_m` or `track_m`."""
    opened = layouts.opened_layout(draft)
    scheme = Scheme(opened.form, opened.layout)
    notes: list[str] = []
    if key in ("lead_m", "track_m"):
        length_m = wanted_length_m(key, value)
        names = leads if key == "lead_m" else [name for name in opened.layout.tracks if name not in leads]
        for name in names:
            in_the_way = move_far_end(scheme, name, length_m)
            if in_the_way:
                cause = Text(
                    "at this length it would run into {names}, which is not counted.", names=in_the_way
                )
                notes.append(at(name, cause))
    elif key in ("a0", "b0", "d0", "l_dp", "frog"):
        set_turnouts(scheme, {key: value})
    else:
        raise InputError(
            Text("{key} can be varied only in a layout's YAML. Import it first.", key=f"`{key}`")
        )
    return layouts.with_form(draft, scheme.form()), notes
