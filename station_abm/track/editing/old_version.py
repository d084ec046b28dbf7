"""Keeps the version from before a user's changes in step with the new one, so that like meets like.

Some edits change the station. Others only say what is to be studied: the area, names, roles and leads.
Those belong to both versions, whenever they are made. Until the first change there is no old version.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from station_abm.errors import InputError
from station_abm.track.editing import Design, checked_arguments, crop, edited
from station_abm.track.editing.overruling import overrule
from station_abm.track.form import SIGNAL_KEYS
from station_abm.track.polylines import nearest_on

_PREPARING = "crop", "keep_connected", "rename_rail", "rename_turnout", "set_layout"
# The keys of a rail whose setting changes nothing that is built.
_MARKS = "lead", "role", *SIGNAL_KEYS, "track", "A", "B"
_SAME_RAIL_M = 1  # a rail that lies this near one of the old version is a part of it


def old_after_edit(
    old: Design | None, before: Design, after: Design, edit: str, typed: Mapping[str, Any]
) -> Design | None:
    """The old version, once an edit has turned the new one from `before` into `after`."""
    arguments = checked_arguments(edit, typed)
    only_marks = edit == "set_rails" and all(key in _MARKS for key in arguments["values"])
    if old is None and (only_marks or edit in _PREPARING):
        return None
    old = old or before
    if edit == "set_rails":
        return _marked_alike(old, after, arguments["names"], arguments["values"])
    if edit == "crop":
        scheme = old.taken_apart()
        crop.crop_alike(scheme, before.taken_apart(), arguments["outline"])
        return Design.put_together(scheme)
    if edit == "keep_connected":
        scheme = old.taken_apart()
        crop.drop_alike(scheme, before.layout.rails, after.layout.rails)
        return Design.put_together(scheme)
    if edit in _PREPARING:
        with suppress(InputError):  # only the new version has what was renamed
            return edited(old, edit, typed)
    return old


def old_after_ruling(old: Design | None, before: Design, index: int, choice: str) -> Design | None:
    """The old version, once the user has chosen otherwise for a guess of the new one."""
    guess = before.guesses[index]
    if old is None or choice == guess.chosen:
        return old
    scheme = old.taken_apart()
    has_same_guesses = len(old.guesses) == len(before.guesses)
    try:
        if has_same_guesses:  # its own may lie elsewhere, if the new park has been stretched
            scheme.guesses[index] = overrule(scheme, old.guesses[index], choice)
        else:
            overrule(scheme, guess, choice)
        return Design.put_together(scheme)
    except InputError:  # the old version has no such rails there
        return old


def _marked_alike(old: Design, new: Design, names: list[str], values: Mapping[str, Any]) -> Design:
    marks = {key: value for key, value in values.items() if key in _MARKS and key != "lead"}
    if marks:
        shared_names = [name for name in names if name in old.layout.rails]
        old = edited(old, "set_rails", {"names": shared_names, "values": marks})
    if "lead" not in values or not new.layout.leads:
        return old
    leads = [_counterpart(old, new, lead) for lead in new.layout.leads]
    if None in leads:  # a newly laid lead is a change, and the old version is worked as it was
        leads = [*old.layout.leads, *leads]
    scheme = old.taken_apart()
    scheme.form_keys["lead"] = [lead for lead in dict.fromkeys(leads) if lead]
    return Design.put_together(scheme)


def _counterpart(old: Design, new: Design, name: str) -> str | None:
    """The old track that a track of the new version is, or is a part of."""
    if name in old.layout.tracks:
        return name
    rail = new.layout.rails[name]
    middle = rail.point(rail.length_m / 2)
    for track in old.layout.tracks.values():
        away_m, _ = nearest_on(track.rail.points, middle)
        if away_m <= _SAME_RAIL_M:
            return track.name
    return None
