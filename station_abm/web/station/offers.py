"""The names that each field of a station's form offers."""

from collections.abc import Mapping
from typing import Any

from station_abm.project.form import FormField
from station_abm.station.inputs.categories import treatments
from station_abm.station.inputs.settings import INSPECTORS, StationSettings
from station_abm.station.inputs.waybills import WagonTypes
from station_abm.track.layout import Layout
from station_abm.web.station.references import NAMED_BY, destinations, editable, names_under

_USUAL = StationSettings.model_construct(locomotives=[], arrivals=[], departures=[])


def offered_names(field: FormField, data: Mapping[str, Any], layout: Layout | None) -> list[str]:
    """Those of the station's tracks, destinations and other things that suit a field."""
    pattern = ".".join("*" if isinstance(key, int) else key for key in field.keys)
    if pattern == "hump.name" and layout:
        return [hump.name for hump in layout.humps]
    if field.word in ("name", "blocks"):  # these give names
        return []
    if pattern in NAMED_BY["track"] and layout:
        fronts = names_under(data, "fronts.*.name") if field.word == "district" else []
        return [*fronts, *layout.tracks]
    if pattern in NAMED_BY["destination"]:
        return destinations(editable(data))
    if pattern in NAMED_BY["locomotive"]:
        return names_under(data, "locomotives.*.name")
    if field.word == "turnout" and layout:
        return list(layout.joints)
    if field.word == "category":
        return [*treatments(_USUAL), *names_under(data, "categories")]
    if field.word == "crew":
        return [INSPECTORS, *names_under(data, "crews")]
    if pattern in ("arrivals.*.types", "fronts.*.loading.*.type"):
        return [*WagonTypes(_USUAL).names, *names_under(data, "wagon_types")]
    return []
