"""Refuses, before the run, a hump that could never take some train; and warns of trains that pass it by."""

from station_abm.errors import Problems, at
from station_abm.files.schema import PlaceNamer
from station_abm.station.plan import StationPlan
from station_abm.texts import Text


def check_hump(plan: StationPlan, place: PlaceNamer, problems: Problems) -> None:
    """Add the faults and the warnings to `problems`."""
    if not plan.bowl:
        return
    flat = [name for name, tracks in plan.humped_to.items() if not tracks]
    if flat:
        cause = Text(
            "{names}: no sorting track lies below the hump, so a train with such wagons is sorted on the "
            "flat. Give each one there.",
            names=flat,
        )
        problems.warnings.append(at(place("hump"), cause))
    train_t = plan.bowl.heaviest_train_t
    tonnages_t = [plan.engines[name].tonnage_t for name in plan.able["hump"]]
    if tonnages_t and train_t > max(tonnages_t) and not plan.bowl.lead:
        cause = Text(
            "a train may weigh {mass} t, and no hump locomotive may push more than {limit} t. "
            "Raise tonnage_t.",
            mass=float(train_t),
            limit=max(tonnages_t),
        )
        problems.add(place("locomotives"), cause)
