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
    # sort, place, collect or make_up; deliver, for a block train; attach, for a through train;
    # and with a hump: hump, push_up, and resort for strays that are sorted again from a lead
    kind: str
    place: str  # the track that it clears, or the destination that it serves
    subject: str  # the train or the destination
    wagons: int
    cuts: int
    since_s: float  # when the work fell due
    tracks: tuple[str, ...]  # that it would hold
    lead: str
    is_near: bool  # the locomotive is at that lead, or stabled nearest to it
    is_crowded: bool  # another locomotive is working from it, or in the throat that this one must leave by
    holds_a_train: bool = False  # a through train waits for it
    is_far: bool = False  # it serves a front at the end of a long branch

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
        """The answer to any of the dispatcher's decisions."""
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
        """The most pressing work, unless its locomotive would only stand waiting for the lead."""
        worth_starting = [offer for offer in offers if not offer.is_crowded or _cannot_wait(offer, view)]
        return min(worth_starting, key=lambda offer: _place_in_line(offer, view), default=None)

    def track(self, tracks: Sequence[str], view: View) -> str:
        """Long tracks are kept for long trains."""
        return min(tracks, key=view.holds.__getitem__)


def _cannot_wait(offer: Offer, view: View) -> bool:
    """A far front takes a locomotive off the lead for long, so two can use that by turns."""
    is_overdue = view.now_s - offer.since_s >= _PATIENCE_S
    return offer.holds_a_train or (is_overdue and offer.is_far)


def _place_in_line(offer: Offer, view: View) -> tuple[float, ...]:
    if offer.holds_a_train:
        rank = 0
    elif offer.kind in ("make_up", "resort") or (offer.kind == "hump" and offer.subject == offer.place):
        rank = 1  # strays first, before more cuts bury them
    elif offer.kind == "push_up":
        rank = 2
    elif offer.kind in ("sort", "deliver", "hump"):
        rank = 3
    elif view.staged.get(("to_place", offer.subject), 0) >= _WORTH_PLACING:
        rank = 2
    else:
        rank = 4
    if offer.kind in ("place", "collect"):
        return rank, offer.is_crowded, not offer.is_near, -offer.wagons
    return rank, offer.is_crowded, offer.since_s, not offer.is_near


POLICIES = {"first-come": StationPolicy, "priority": Priority}
