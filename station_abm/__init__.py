"""An agent-based railway station simulator.

The names below, with `norms`, are the public ones. They load when first used, since Mesa is slow to import.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from station_abm.errors import InputError

if TYPE_CHECKING:
    from station_abm import norms
    from station_abm.report.notebook import show
    from station_abm.scenario import PlanError, Run, simulate
    from station_abm.station.policies import StationPolicy
    from station_abm.track.load import load_layout

__all__ = ["InputError", "PlanError", "Run", "StationPolicy", "load_layout", "norms", "show", "simulate"]

_HOMES = {
    "PlanError": "scenario",
    "Run": "scenario",
    "StationPolicy": "station.policies",
    "show": "report.notebook",
    "simulate": "scenario",
    "load_layout": "track.load",
}


def __getattr__(name: str) -> Any:
    if name == "norms":
        return import_module("station_abm.norms")
    if name in _HOMES:
        return getattr(import_module(f"station_abm.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'station_abm' has no attribute {name!r}")
