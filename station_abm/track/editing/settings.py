"""Edits that move no rail: names, roles, limits and the dimensions of turnouts."""

from typing import Any

from station_abm.errors import InputError, not_a_choice
from station_abm.files.values import Name, Names
from station_abm.texts import Text
from station_abm.track.editing.scheme import Scheme
from station_abm.track.form import Dimensions

Values = dict[str, Any]  # as typed; None or nothing leaves a key out

_OF_RAILS = "role", "speed_kmh", "gradient_permille", "main", "lead", "track", "A", "B"
_OF_LAYOUT = "name", "clearance_m", "spacing_m"


def rename_rail(scheme: Scheme, name: Name, to: Name) -> str:
    rail = scheme.rail(name)
    _check_free(to, [other.name for other in scheme.rails if other is not rail])
    rail.name, rail.is_named = to, True
    scheme.given["lead"] = [to if lead == name else lead for lead in scheme.given.get("lead", ())]
    return to


def rename_turnout(scheme: Scheme, name: Name, to: Name) -> None:
    _check_free(to, [other for other in scheme.turnouts if other != name])
    scheme.turnout(name)["name"] = to
    for port, (rail, end) in scheme.ends(name).items():
        rail.keys[end] = f"{to}.{port}"


def set_rails(scheme: Scheme, names: Names, values: Values) -> None:
    """Beside the keys of a rail: `lead`, and `track` for whether wagons may stand on it."""
    _check_keys(values, _OF_RAILS)
    for rail in map(scheme.rail, names):
        own = {key: value for key, value in values.items() if key not in ("lead", "track")}
        own = {key: value for key, value in own.items() if key not in ("A", "B") or key in rail.free_ends}
        _update(
            rail.keys, own | {end: "open" if own[end] == "open" else "buffer" for end in "AB" if end in own}
        )
        if "track" in values:
            rail.is_track, rail.is_changed = bool(values["track"]), True
            if rail.is_track and not rail.is_named:
                rail.name, rail.is_named = scheme.numbered("u"), True
        if "lead" in values:
            others = [lead for lead in scheme.given.get("lead", ()) if lead != rail.name]
            scheme.given["lead"] = [*others, rail.name] if values["lead"] else others


def set_turnouts(scheme: Scheme, values: Values, names: Names | None = None) -> None:
    """Without `names`, all of them. With coordinates, `a0` or `l_dp` ends the measuring of posts."""
    _check_keys(values, (*Dimensions.model_fields, "post_m"))
    turnouts = list(scheme.turnouts.values()) if names is None else [scheme.turnout(name) for name in names]
    sizes = {key: value for key, value in values.items() if key != "post_m"}
    if names is None:
        _update(scheme.given.setdefault("turnout", {}), sizes)
    for turnout in turnouts:
        _update(turnout, (values | dict.fromkeys(sizes)) if names is None else values)
    if scheme.is_drawn and values.keys() & {"a0", "l_dp"}:
        form = scheme.form()  # which checks the values
        sized = {each.name: form.sized(each) for each in form.turnouts}
        for turnout in turnouts:
            size = sized[turnout["name"]]
            if size.kind != "joint":
                is_crossing = size.kind == "diamond" or "slip" in size.kind
                turnout["post_m"] = size.l_dp + (0 if is_crossing else size.a0)


def set_layout(scheme: Scheme, values: Values) -> None:
    _check_keys(values, _OF_LAYOUT)
    _update(scheme.given, values)


def _update(keys: Values, values: Values) -> None:
    for key, value in values.items():
        if value is None or value == "" or value is False:
            keys.pop(key, None)
        else:
            keys[key] = value


def _check_keys(values: Values, known: tuple[str, ...]) -> None:
    if unknown := [key for key in values if key not in known]:
        raise InputError(not_a_choice(unknown[0][:60], known))


def _check_free(name: str, taken: list[str]) -> None:
    if name in taken:
        raise InputError(Text("the name “{name}” is taken. Choose another.", name=name))
