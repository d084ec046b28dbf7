"""The jobs that the idle locomotives could start now."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from station_abm.station.agents.jobs import Job
from station_abm.station.agents.shunter import Shunter
from station_abm.station.agents.state import StationState
from station_abm.station.bowl import HUMP
from station_abm.station.dispatching.access import Access
from station_abm.station.dispatching.dealing import Dealer
from station_abm.station.dispatching.gathering import Gatherer
from station_abm.station.dispatching.hump_jobs import humping, pushing_up
from station_abm.station.dispatching.needs import Need, Needs
from station_abm.station.policies import Offer
from station_abm.texts import Text

_WHY_IT_WAITS = {
    "track_in_use": Text("Another job holds a track that this one needs."),
    "no_room": Text("The sorting tracks have no room for these wagons."),
    "departure_track": Text("No departure track is free."),
    "closure": Text("No open route leads there."),
    "route": Text("Another locomotive must first clear the way."),
    "front": Text("The front has no free track."),
    "hump": Text("Another locomotive is working on the hump."),
    "hump_closed": Text("The hump is closed."),
    "barrier": Text("The train has too few ordinary wagons to put before its dangerous goods."),
}


class OfferedJob(NamedTuple):
    """What stands behind an offer."""

    need: Need
    job: Job
    access: Access


class Offers:
    """An offer for each of some locomotives and each need, from the best lead."""

    def __init__(
        self,
        state: StationState,
        needs: Needs,
        shunters: Iterable[Shunter],
        idle: Sequence[Shunter],
        withdrawn: Mapping[str, str],
    ) -> None:
        """`withdrawn` has the keys of offers that turned out not to work just now, each with the cause."""
        self.by_key: dict[str, Offer] = {}
        self.jobs: dict[str, OfferedJob] = {}  # by the same keys
        self.causes = dict.fromkeys(needs, "locomotive")  # what each need waits for, if it is not started
        self.full: set[str] = set()  # the sorting tracks that have no room for wagons that wait
        self._state = state
        self._needs = needs
        self._withdrawn = withdrawn
        self._crowded = {
            state.plan.lead_under(shunter.lead) for shunter in shunters if shunter.is_on_its_lead
        }
        self._crowded.discard(HUMP)  # its post keeps locomotives apart there
        for need in self.causes:
            for shunter in idle:
                if shunter.name in state.plan.able[need.kind]:
                    self._consider(need, shunter)

    def refused(self) -> dict[str, Text]:
        """The needs for which there is no offer, each with the reason."""
        causes = self.causes.items()
        return {need.key: _WHY_IT_WAITS[cause] for need, cause in causes if cause in _WHY_IT_WAITS}

    def _consider(self, need: Need, shunter: Shunter) -> None:
        key = f"{shunter.name}: {need.key}"
        if key in self._withdrawn:
            self._note(need, [self._withdrawn[key]])
            return
        offered, causes = self._from_each_lead(need, shunter, frozenset())
        if not offered and set(causes) == {"closure"}:
            offered, causes = self._from_each_lead(need, shunter, self._free_to_pass())
        if not offered:
            self._note(need, causes)
            return
        offered = [each for each in offered if not each.job.runs_round] or offered
        offers = [self._offer(each, shunter) for each in offered]
        best = min(offers, key=lambda offer: (offer.is_crowded, -offer.wagons, not offer.is_near))
        self.by_key[key] = best
        self.jobs[key] = offered[offers.index(best)]
        self.causes[need] = "dispatcher"

    def _free_to_pass(self) -> frozenset[str]:
        """The free through tracks, but for those that are closed with the hump."""
        free = self._state.free_through_tracks()
        watch = self._needs.watch
        if watch is None:
            return free
        return frozenset(track for track in free if not watch.post.shuts((track,)))

    def _from_each_lead(
        self, need: Need, shunter: Shunter, free: frozenset[str]
    ) -> tuple[list[OfferedJob], list[str]]:
        """Its own lead comes first, and is enough if it is free and all the work can be done from there."""
        watch = self._needs.watch
        offered = []
        causes = []
        for lead in self._leads_for(need, shunter):
            access = Access(self._state, shunter.name, lead, free)
            outcome = self._job(need, access)
            if watch and isinstance(outcome, Job) and watch.post.shuts(outcome.tracks):
                outcome = "hump_closed"
            if isinstance(outcome, str):
                causes.append(outcome)
                continue
            offered.append(OfferedJob(need, outcome, access))
            if lead not in self._crowded and outcome.wagon_count >= need.wagons and not outcome.runs_round:
                break
        return offered, causes

    def _leads_for(self, need: Need, shunter: Shunter) -> list[str]:
        plan = self._state.plan
        leads = [lead for lead in dict.fromkeys([shunter.lead, *plan.leads]) if lead != HUMP]
        if need.kind not in ("hump", "push_up"):
            return leads
        crest = [HUMP] if shunter.name in plan.able["hump"] else []
        if need.kind == "push_up" and shunter.name in plan.able["resort"]:
            return [*crest, *leads]
        return crest

    def _job(self, need: Need, access: Access) -> Job | str:
        needs = self._needs
        if needs.watch and need.kind == "hump":
            return humping(access, needs.watch.post, need.place, self.full)
        if needs.watch and need.kind == "push_up":
            return pushing_up(access, needs.watch.post, need.place)
        if need.kind == "place":
            return Gatherer(access, needs).placing(need.place)
        if need.kind == "attach":
            return Gatherer(access, needs).group(need.place, needs.to_attach[need.place])
        if need.kind == "make_up":
            order = needs.next_order(need.place)
            assert order
            return Gatherer(access, needs).train(order)
        dealer = Dealer(access, need, needs.to_clear[need.place])
        outcome = dealer.job()
        if outcome == "no_room":
            self.full.update(dealer.full)
        return outcome

    def _note(self, need: Need, causes: Iterable[str]) -> None:
        """In an undisturbed station, what one locomotive has no way for waits for another."""
        is_undisturbed = self._state.routing is self._state.usual
        for cause in causes:
            if self.causes[need] == "locomotive" and not (cause == "closure" and is_undisturbed):
                self.causes[need] = cause

    def _offer(self, offered: OfferedJob, shunter: Shunter) -> Offer:
        need, job, _ = offered
        lead_under = self._state.plan.lead_under
        leads = [lead_under(job.lead)] if job.lead == HUMP else [job.lead, lead_under(shunter.lead)]
        return Offer(
            locomotive=shunter.name,
            kind=need.kind,
            place=need.place,
            subject=need.subject,
            wagons=job.wagon_count,
            cuts=len(job.trips),
            since_s=need.since_s,
            tracks=job.tracks,
            lead=job.lead,
            is_near=job.lead == shunter.lead,
            is_crowded=not self._crowded.isdisjoint(leads),
            holds_a_train=job.joins_train or need.place in self._needs.awaited,
            is_far=not self._state.plan.far_tracks[job.lead].isdisjoint(job.tracks),
        )
