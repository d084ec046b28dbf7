"""Who answers the dispatcher's decisions when no person does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from station_abm.core.decision import Decision

WAIT = "wait"
_WORTH_PLACING = 20  # wagons
_PATIENCE_S = 2700  # after which a second locomotive is sent to a lead that is in use


class Offer(NamedTuple):
    """A job that a locomotive could start now."""

    locomotive: str
    kind: str  # sort, place, collect or make_up; deliver, for a block train; attach, for a through train
    place: str  # the track that it clears, or the destination that it serves
    subject: str  # the train or the destination
    wagons: int
    cuts: int
    since_s: float  # when the work fell due
    tracks: tuple[str, ...]  # that it would hold
    lead: str
    is_near: bool  # the locomotive is at that lead, or stabled nearest to it
    is_crowded: bool  # another locomotive is working from it

    @property
    def key(self) -> str:
        """What a dispatcher answers to choose it."""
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
    """Sends trains away and keeps the fronts fed, and keeps locomotives out of each other's way."""

    def job(self, offers: Sequence[Offer], view: View) -> Offer | None:
        def rank(offer: Offer) -> int:
            if offer.kind in ("make_up", "sort"):
                return 0 if offer.kind == "make_up" else 2
            return 1 if view.staged.get(("to_place", offer.subject), 0) >= _WORTH_PLACING else 3

        worth_starting = (o for o in offers if not o.is_crowded or view.now_s - o.since_s >= _PATIENCE_S)
        return min(
            worth_starting, key=lambda o: (rank(o), o.is_crowded, not o.is_near, -o.wagons), default=None
        )

    def track(self, tracks: Sequence[str], view: View) -> str:
        """Long tracks are kept for long trains."""
        return min(tracks, key=view.holds.__getitem__)


POLICIES = {"first-come": StationPolicy, "priority": Priority}
