"""Edits that move no rail: names, roles, limits and the dimensions of turnouts."""

from typing import Any

from station_abm.errors import InputError, not_a_choice
from station_abm.files.values import Name, Names
from station_abm.texts import Text
from station_abm.track.editing.scheme import Scheme
from station_abm.track.editing.scheme_rail import SchemeRail
from station_abm.track.form import SIGNAL_KEYS, Dimensions
from station_abm.track.frogs import SET_BY_FROG
from station_abm.track.relief import RELIEF_KEYS, Relief

Values = dict[str, Any]  # as typed; None or nothing leaves a key out

_OF_RAILS = (
    "role",
    "speed_kmh",
    "gradient_permille",
    "profile",
    "crest",
    "retarders",
    "curve_deg",
    "main",
    "lead",
    "track",
    "A",
    "B",
    *SIGNAL_KEYS,
)
_NOT_PLAIN = "lead", "track", "A", "B", *RELIEF_KEYS
_OF_LAYOUT = "name", "clearance_m", "spacing_m"


def rename_rail(scheme: Scheme, name: Name, to: Name) -> str:
    """Give a rail a name that no other has. A lead stays a lead."""
    rail = scheme.rail(name)
    _check_free(to, [other.name for other in scheme.rails if other is not rail])
    rail.name = to
    rail.is_named = True
    scheme.form_keys["lead"] = [to if lead == name else lead for lead in scheme.leads]
    return to


def rename_turnout(scheme: Scheme, name: Name, to: Name) -> None:
    """Give a turnout a name that no other has."""
    _check_free(to, [other for other in scheme.turnouts if other != name])
    scheme.turnout(name)["name"] = to
    for port, end in scheme.ends(name).items():
        end.meet(f"{to}.{port}")


def set_rails(scheme: Scheme, names: Names, values: Values) -> None:
    """Set the keys of rails; and `lead`, and `track` for whether wagons may stand on them."""
    _check_keys(values, _OF_RAILS)
    plain_values = {key: value for key, value in values.items() if key not in _NOT_PLAIN}
    for name in names:
        rail = scheme.rail(name)
        _update(rail.keys, plain_values)
        _set_relief(rail, {key: values[key] for key in RELIEF_KEYS if key in values})
        for end in rail.free_ends:
            if end in values:
                rail.keys[end] = "open" if values[end] == "open" else "buffer"
        if "track" in values:
            _set_track(scheme, rail, bool(values["track"]))
        if "lead" in values:
            _set_lead(scheme, rail, bool(values["lead"]))


def _set_relief(rail: SchemeRail, values: Values) -> None:
    """Places are measured from end A. A gradient replaces a profile, and a profile a gradient."""
    if not values:
        return
    keys = rail.relief.form_keys()
    if values.keys() & {"gradient_permille", "profile"}:
        _update(keys, {"gradient_permille": None, "profile": None})
    _update(keys, values)
    rail.last_relief = Relief.typed(keys, rail.name, rail.length_m, lambda *_: rail.name)


def _set_track(scheme: Scheme, rail: SchemeRail, is_track: bool) -> None:
    rail.is_track = is_track
    rail.is_changed = True
    if is_track and not rail.is_named:
        rail.name = scheme.numbered("u")
        rail.is_named = True


def _set_lead(scheme: Scheme, rail: SchemeRail, is_lead: bool) -> None:
    leads = [lead for lead in scheme.leads if lead != rail.name]
    if is_lead:
        leads.append(rail.name)
    scheme.form_keys["lead"] = leads


def set_turnouts(scheme: Scheme, values: Values, names: Names | None = None) -> None:
    """Set the dimensions of turnouts, or without `names` of all of them.

    A frog number replaces the dimensions that it stands for, and it or `l_dp` replaces a `post_m`.
    """
    _check_keys(values, (*Dimensions.model_fields, "post_m"))
    if scheme.is_drawn:
        _check_nothing_drawn_moves(values)
    if values.get("frog"):
        replaced = ("l_dp",) if scheme.is_drawn else ("a0", "b0", "l_dp")
        values = dict.fromkeys(replaced) | values
    if "l_dp" in values:
        values = {"post_m": None} | values
    if names is None:
        _set_all_turnouts(scheme, values)
        return
    for name in names:
        _update(scheme.turnout(name), values)


def _check_nothing_drawn_moves(values: Values) -> None:
    for key in "a0", "b0", "d0":
        if values.get(key) not in (None, ""):
            cause = Text(
                "{key} is fixed by the drawing: another would move rails, which are given by coordinates. "
                "Redraw the throat in CAD, or start a new fan or ladder. l_dp can be set here.",
                key=key,
            )
            raise InputError(cause)


def _set_all_turnouts(scheme: Scheme, values: Values) -> None:
    dimensions = {key: value for key, value in values.items() if key != "post_m"}
    _update(scheme.form_keys.setdefault("turnout", {}), dimensions)
    own_values = values | dict.fromkeys(dimensions)  # left out, so that each takes the layout's
    set_by_frog = {key: value for key, value in values.items() if key in SET_BY_FROG}
    for turnout in scheme.turnouts.values():
        _update(turnout, own_values)
        if "frog" in turnout:  # which would beat the layout's dimensions
            _update(turnout, set_by_frog)


def set_layout(scheme: Scheme, values: Values) -> None:
    """Set the layout's `name`, `clearance_m` or `spacing_m`."""
    _check_keys(values, _OF_LAYOUT)
    _update(scheme.form_keys, values)


def _update(keys: Values, values: Values) -> None:
    for key, value in values.items():
        if value is None or value == "" or value is False:
            keys.pop(key, None)
        else:
            keys[key] = value


def _check_keys(values: Values, known: tuple[str, ...]) -> None:
    for key in values:
        if key not in known:
            raise InputError(not_a_choice(key[:60], known))


def _check_free(name: str, taken: list[str]) -> None:
    if name in taken:
        raise InputError(Text("the name “{name}” is taken. Choose another.", name=name))
