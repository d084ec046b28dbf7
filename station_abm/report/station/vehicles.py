"""The wagons and locomotives of a station's scene: how each is drawn, and what its card says."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from station_abm.report.station import words
from station_abm.station.inputs.categories import PASSENGER
from station_abm.station.trace import StationTrace, TrainRecord
from station_abm.texts import Text, joined, say

_MARK_NAMES = {
    "dangerous": Text("dangerous goods"),
    "people": Text("people on board"),
    "no_roll": Text("not to be rolled"),
}


class WagonEvent(NamedTuple):
    """A line in the history of some wagons."""

    at_s: float
    text: Text
    wagons: list[str]


class SceneVehicles:
    """Describes the vehicles that are on the layout between two times. Times count from the first."""

    def __init__(
        self, trace: StationTrace, destinations: Mapping[str, int], from_s: float, to_s: float, language: str
    ) -> None:
        """`destinations` has the index of each in the scene's legend."""
        self._trace = trace
        self._destinations = destinations
        self._from_s = from_s
        self._language = language
        self.names = [name for name in trace.vehicles if self._is_there(name, to_s)]
        self._booked = {booking.wagon: booking.train for booking in trace.bookings}
        self._trains_in: dict[str, TrainRecord] = {}
        for train in trace.trains:
            self._trains_in.update(dict.fromkeys(train.consist, train))

    def data(self, name: str) -> dict[str, Any]:
        """All that the player needs of a vehicle, but for its place."""
        trace = self._trace
        vehicle = trace.vehicles[name]
        data: dict[str, Any] = {"name": name, "length": vehicle.length_m, "destination": None}
        if name in trace.entered_s:
            data["enters"] = trace.entered_s[name] - self._from_s
        if name in trace.left_s:
            data["leaves"] = trace.left_s[name] - self._from_s
        if vehicle.is_locomotive:
            return data
        if name not in trace.waybills:
            return data | self._passing_wagon(self._trains_in[name])
        return data | self._own_wagon(name)

    def history(self) -> list[WagonEvent]:
        """Each change in the stage or the destination of some wagons, in the order of time."""
        redirected = defaultdict(list)
        for wagon in self.names:
            # One that a front calls for as soon as it is emptied gets two destinations at once.
            last_at_each_time = dict(self._trace.rebound.get(wagon, ()))
            for at_s, destination in last_at_each_time.items():
                redirected[at_s, destination].append(wagon)
        events = []
        for (at_s, destination), wagons in redirected.items():
            events.append(WagonEvent(at_s, Text("Sent on to {name}", name=destination), wagons))
        present = set(self.names)
        for change in self._trace.changes:
            wagons = [wagon for wagon in change.wagons if wagon in present]
            if wagons:
                events.append(WagonEvent(change.at_s, words.change(change), wagons))
        return sorted(events, key=lambda event: event.at_s)

    def _is_there(self, name: str, to_s: float) -> bool:
        has_come = self._trace.entered_s.get(name, 0) <= to_s
        return has_come and self._trace.left_s.get(name, math.inf) >= self._from_s

    def _passing_wagon(self, train: TrainRecord) -> dict[str, Any]:
        """It only runs through, so it has its train's look in place of a destination."""
        look = "coach" if train.category == PASSENGER else "transit"
        return {"destination": look, "name": train.name}

    def _own_wagon(self, name: str) -> dict[str, Any]:
        trace = self._trace
        vehicle = trace.vehicles[name]
        data = {
            "destination": self._destinations[vehicle.destination or ""],
            "facts": [say(fact, self._language) for fact in self._facts(name) if fact],
            "loads": [(at_s - self._from_s, say(load, self._language)) for at_s, load in self._loads(name)],
        }
        if vehicle.needs_care:
            data["careful"] = True
        if not vehicle.may_roll:
            data["noRoll"] = True
        if name in trace.rebound:
            data["rebounds"] = [
                (at_s - self._from_s, self._destinations[destination])
                for at_s, destination in trace.rebound[name]
            ]
        return data

    def _facts(self, name: str) -> list[Text]:
        """The lines of its card that stay the same: what it is, and what its train list said."""
        waybill = self._trace.waybills[name]
        marks = [_MARK_NAMES[mark] for mark in waybill.marks]
        build = joined(words.named(waybill.type), Text("{n} m", n=float(waybill.length_m)), *marks, by=", ")
        listed = []
        if name in self._trains_in:
            listed.append(Text("came by train {name}", name=self._trains_in[name].name))
        if waybill.code not in ("", waybill.destination):
            listed.append(Text("code {code} ({block})", code=waybill.code, block=waybill.destination))
        if name in self._booked:
            listed.append(Text("booked for train {name}", name=self._booked[name]))
        return [build, joined(*listed, by=", ")]

    def _loads(self, name: str) -> list[tuple[float, Text]]:
        """Its mass and load from each time on."""
        waybill = self._trace.waybills[name]
        if not waybill.mass_t:
            return [(0, Text("mass unknown"))]
        loads = [(0.0, _load(waybill.mass_t, waybill.is_empty))]
        before_t = waybill.mass_t
        for at_s, mass_t in self._trace.masses_t.get(name, ()):
            loads.append((at_s, _load(mass_t, is_empty=mass_t < before_t)))
            before_t = mass_t
        return loads


def _load(mass_t: float, is_empty: bool) -> Text:
    if is_empty:
        return Text("empty, {mass} t", mass=float(mass_t))
    return Text("loaded, {mass} t", mass=float(mass_t))
