"""Who answers the dispatcher's decisions when no person does."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from station_abm.core.decision import Decision

WAIT = "wait"


class Offer(NamedTuple):
    """A job that a locomotive could start now."""

    locomotive: str
    kind: str  # sort, place, collect or make_up
    place: str  # the track that it clears, or the destination that it serves
    subject: str  # the train or the destination
    wagons: int
    cuts: int
    since_s: float  # when the work fell due
    tracks: tuple[str, ...]  # that it would hold
    lead: str
    is_near: bool  # that is the lead nearest the locomotive's own track
    is_crowded: bool  # another locomotive is working from it

    @property
    def key(self) -> str:
        return f"{self.locomotive}: {self.kind} {self.place}"


@dataclass(frozen=True)
class View:
    """The station as the dispatcher sees it."""

    now_s: float
    wagons_on: Mapping[str, int]  # by track
    holds: Mapping[str, int]
    staged: Mapping[tuple[str, str], int]  # wagons, by stage and destination
    trains_outside: int
    free_receiving: int
    offers: Mapping[str, Offer]  # by key


Policy = Callable[[Decision[View]], str]


class StationPolicy:
    """First come, first served. For a policy of your own, override `job` or `track`."""

    def __call__(self, decision: Decision[View]) -> str:
        view = decision.state
        if decision.kind == "job":
            offer = self.job(list(view.offers.values()), view)
            return offer.key if offer else WAIT
        return self.track([option for option in decision.options if option in view.holds], view)

    def job(self, offers: Sequence[Offer], view: View) -> Offer | None:
        """None leaves the locomotives idle until something changes."""
        return min(offers, key=lambda offer: (offer.since_s, not offer.is_near))

    def track(self, tracks: Sequence[str], view: View) -> str:
        """For a train to be received or made up."""
        return tracks[0]


class Priority(StationPolicy):
    """Sends trains away and serves the fronts before it sorts. It keeps long tracks for long trains."""

    _ORDER = ("make_up", "collect", "place", "sort")

    def job(self, offers: Sequence[Offer], view: View) -> Offer | None:
        return min(offers, key=lambda o: (self._ORDER.index(o.kind), o.is_crowded, not o.is_near, o.since_s))

    def track(self, tracks: Sequence[str], view: View) -> str:
        return min(tracks, key=view.holds.__getitem__)


POLICIES = {"first-come": StationPolicy, "priority": Priority}
