"""The jobs that the idle locomotives could start now."""

from collections.abc import Mapping

from station_abm.station.agents import Shunter
from station_abm.station.jobs import Trip, tracks_of
from station_abm.station.needs import Need, Needs
from station_abm.station.policies import Offer
from station_abm.station.state import StationState
from station_abm.texts import Text

_WHY_IT_WAITS = {
    "track_in_use": Text("Another job holds a track that this one needs."),
    "no_room": Text("The sorting tracks have no room for these wagons."),
    "departure_track": Text("No departure track is free."),
    "closure": Text("No open route leads there."),
}


class Offers:
    """An offer for each idle locomotive and each need, from the best lead."""

    def __init__(self, state: StationState, needs: Needs, shunters: Mapping[str, Shunter]) -> None:
        self.idle = [name for name, shunter in shunters.items() if shunter.is_idle]
        self.by_key: dict[str, Offer] = {}
        self.work: dict[str, tuple[Need, list[Trip]]] = {}  # by the same keys
        self.causes = dict.fromkeys(needs, "locomotive")  # what each need waits for, if it is not started
        self._state = state
        self._needs = needs
        self._crowded = {shunter.lead for shunter in shunters.values()}
        for need in self.causes:
            for locomotive in self.idle:
                self._consider(need, locomotive)

    def refused(self) -> dict[str, Text]:
        """The needs for which there is no offer, each with the reason."""
        return {
            need.key: _WHY_IT_WAITS[cause] for need, cause in self.causes.items() if cause in _WHY_IT_WAITS
        }

    def _consider(self, need: Need, locomotive: str) -> None:
        state = self._state
        found = {}
        for lead in state.plan.leads:
            trips = self._needs.trips(need, locomotive, lead)
            if not isinstance(trips, str):
                found[self._offer(need, locomotive, lead, trips)] = trips
            elif trips == "closure" and state.routing is state.usual:
                pass  # in an undisturbed station, another locomotive has a way
            elif self.causes[need] == "locomotive":
                self.causes[need] = trips
        if found:
            best = min(found, key=lambda offer: (offer.is_crowded, -offer.wagons, not offer.is_near))
            self.by_key[best.key] = best
            self.work[best.key] = need, found[best]
            self.causes[need] = "dispatcher"

    def _offer(self, need: Need, locomotive: str, lead: str, trips: list[Trip]) -> Offer:
        return Offer(
            locomotive=locomotive,
            kind=need.kind,
            place=need.place,
            subject=need.subject,
            wagons=sum([trip.wagons for trip in trips]),
            cuts=len(trips),
            since_s=need.since_s,
            tracks=tracks_of(trips),
            lead=lead,
            is_near=lead == self._state.plan.own_leads[locomotive],
            is_crowded=lead in self._crowded,
        )
