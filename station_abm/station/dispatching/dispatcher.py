"""The station's dispatcher: looks at the station whenever something has happened, and gives out the work."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import groupby

import simpy

from station_abm.core.model import Agent, Process
from station_abm.shunting.move import Refusal
from station_abm.station.agents.fronts import LoadingPlan
from station_abm.station.agents.hump import HumpPost
from station_abm.station.agents.jobs import Job
from station_abm.station.agents.shunter import Shunter
from station_abm.station.agents.state import StationState
from station_abm.station.agents.trains import Arrival
from station_abm.station.dispatching.asking import Asker
from station_abm.station.dispatching.bowl_watch import BowlWatch
from station_abm.station.dispatching.gathering import Gatherer
from station_abm.station.dispatching.handover import Handover
from station_abm.station.dispatching.needs import GroupToAttach, Need, Needs
from station_abm.station.dispatching.offers import OfferedJob, Offers
from station_abm.station.dispatching.orders import OrderedTrain, Orders
from station_abm.station.dispatching.queues import WaitingWork
from station_abm.station.dispatching.reception import Reception
from station_abm.station.dispatching.roster import Roster
from station_abm.station.inputs.settings import Outbound
from station_abm.station.policies import WAIT, Offer
from station_abm.station.trace import Spell
from station_abm.station.ways.admission import Admission, is_closed, is_occupied
from station_abm.texts import Text
from station_abm.track.path import EPS_M


class StationDispatcher(Agent):
    """Its parts are the `orders` for trains, their `reception`, the `roster` and the `handover`."""

    def __init__(self, state: StationState, admission: Admission, policies: Mapping[str, Outbound]) -> None:
        """`policies` are the scenario's `departures`, with their slots filled in."""
        super().__init__(state.model)
        loading = LoadingPlan(state)
        self.orders = Orders(state, policies)
        post = HumpPost(state, self.wake) if state.plan.bowl else None
        self.needs = Needs(state, self.orders, post and BowlWatch(state, post, self.wake_at))
        self.reception = Reception(state, self.needs, loading, admission, self.wake)
        self.handover = Handover(state, self.needs, loading, self.reception.inbound, self.wake)
        self.roster = Roster(state, self.wake, post)
        self.refusals: dict[str, Text] = {}  # by need: why the rules last refused it, while it is still due
        self._state = state
        self._plan = state.plan
        self._asker = Asker(state, self.wake_at, self.reception.trains_outside)
        self._waiting = WaitingWork(state)
        self._alarms_s: set[float] = set()
        self._called = self.model.clock.event()

    def announce(self, train: Arrival) -> None:
        """A train has come to its entry signal."""
        self.reception.outside[train.inbound.entrance].trains.append(train)
        self.wake()

    def wake(self) -> None:
        """Have it look at the station again, once all else of this instant has happened."""
        if not self._called.triggered:
            self._called.succeed()

    def wake_at(self, at_s: float) -> None:
        """Have it look again at a later time."""
        if at_s < math.inf and at_s not in self._alarms_s:
            self._alarms_s.add(at_s)
            self.model.clock.timeout(max(0, at_s - self.model.now_s), at_s).callbacks.append(self._ring)

    def work(self) -> Process[None]:
        """Be on duty from now on."""
        self.wake()
        while True:
            yield self._called
            self._called = self.model.clock.event()
            yield from self._dispatch()

    def _ring(self, alarm: simpy.Event) -> None:
        self._alarms_s.discard(alarm.value)
        self.wake()

    def _dispatch(self) -> Process[None]:
        self.wake_at(self.orders.review())
        if self.needs.to_attach:
            self._let_trains_go_without()
        for queue in self.reception.outside.values():
            if queue.trains:
                yield from self.reception.admit(queue, self._asker)
        causes = yield from self._give_jobs()
        self._waiting.note(causes)
        self.roster.make_way(self._offers_to_the_shut_in(causes))
        self.roster.send_the_rest_home()

    def _let_trains_go_without(self) -> None:
        """A through train doesn't wait for wagons that aren't there, or that its track has no room for."""
        for track, group in list(self.needs.to_attach.items()):
            room_m = self._state.live.free_at_end_m(track, group.work_end)
            if room_m < self._plan.fleet.longest_m or not self.orders.waiting([group.block]):
                del self.needs.to_attach[track]
                group.attached.succeed()

    def _give_jobs(self) -> Process[dict[Need, str]]:
        """Returns what the rest of the work waits for."""
        opening_s = self._state.shifts.opening_s(self.model.now_s)
        if opening_s > self.model.now_s:
            self.wake_at(opening_s)
            return dict.fromkeys(self.needs, "shift")
        withdrawn: dict[str, str] = {}
        while True:
            idle = self.roster.idle()
            offers = Offers(self._state, self.needs, self.roster.shunters.values(), idle, withdrawn)
            if offers.full and self._relieve(sorted(offers.full)):
                continue
            if not offers.by_key:
                return offers.causes
            names = [shunter.name for shunter in idle]
            key = yield from self._asker.ask(
                "job", names, [*offers.by_key, WAIT], offers.refused(), offers.by_key
            )
            if key == WAIT:
                return offers.causes
            shunter = self.roster.shunters[offers.by_key[key].locomotive]
            cause = yield from self._start(shunter, offers.jobs[key])
            if cause:
                withdrawn[key] = cause
            else:
                self.wake_at(self.orders.review())

    def _offers_to_the_shut_in(self, causes: Mapping[Need, str]) -> list[Offer]:
        """The work that waits for a locomotive, and that one could do if it could get off its track."""
        if "locomotive" not in causes.values():
            return []
        shut_in = self.roster.shut_in()
        if not shut_in:
            return []
        offers = Offers(self._state, self.needs, self.roster.shunters.values(), shut_in, {})
        if offers.full and self._relieve(sorted(offers.full)):
            self.wake()
        waiting = [key for key, offered in offers.jobs.items() if causes.get(offered.need) == "locomotive"]
        return [offers.by_key[key] for key in waiting]

    def _relieve(self, tracks: Sequence[str]) -> bool:
        """Full sorting tracks are cleared without waiting for a full train. Says if that is new."""
        if any(self._state.reserved_m[track] > EPS_M for track in tracks):
            return False
        fronts: set[str] = set()
        for track in tracks:
            fronts |= self._plan.fronts.keys() & self._plan.destinations_on.get(track, ())
        if not fronts <= self.needs.overfull:
            self.needs.overfull |= fronts
            return True
        return any(self.orders.relieve([track]) for track in tracks)

    def _start(self, shunter: Shunter, offered: OfferedJob) -> Process[str | None]:
        """Returns why the job can't be started after all, if it can't."""
        need, job, _ = offered
        subject = need.subject
        train: OrderedTrain | GroupToAttach | None = None
        if need.kind == "attach":
            train = self.needs.to_attach[need.place]
        elif need.kind == "make_up":
            train = self.needs.next_order(need.place)
            assert train
            job = yield from self._on_a_departure_track(offered, train)
            subject = train.record.name
        spell = Spell(need.kind, shunter.name, subject, job.wagon_count, self.model.now_s)
        try:
            if not shunter.take(job, spell, partial(self.handover.take_over, train)):
                return "route"
        except Refusal as refusal:
            self.refusals[need.key] = Text(
                "{name} can't work track {track}: {cause}",
                name=shunter.name,
                track=job.trips[0].source,
                cause=refusal.cause,
            )
            return "closure"
        self._has_started(need, job, train)
        self.roster.supervise(shunter)
        return None

    def _has_started(self, need: Need, job: Job, train: OrderedTrain | GroupToAttach | None) -> None:
        self.refusals.pop(need.key, None)
        if need.kind in ("hump", "push_up"):  # a train's wagons wait until it has its cut list
            return
        for source, trips in groupby(job.trips, lambda trip: trip.source):
            self._state.stock.advance([wagon for trip in trips for wagon in trip.wagons], "shunting", source)
        if isinstance(train, OrderedTrain):
            train.record.wagons = job.wagon_count
            train.record.consist_out = [wagon.name for wagon in job.wagons]
            self.orders.close(train)
        elif train:
            del self.needs.to_attach[need.place]
        elif need.kind == "place":
            self.needs.overfull.discard(need.place)

    def _on_a_departure_track(self, offered: OfferedJob, order: OrderedTrain) -> Process[Job]:
        """The job is worked out only for the track that is chosen. If that fails, the choice is put again."""
        gatherer = Gatherer(offered.access, self.needs)
        first = offered.job.trips[0].target
        refused = {}
        for track in self._plan.departure:
            if not self._state.is_free(track):
                refused[track] = is_occupied(track)
            elif track != first and not gatherer.takes_train(order, track):
                refused[track] = is_closed(track)
        while True:
            others = [track for track in self._plan.departure if track != first and track not in refused]
            track = yield from self._asker.ask("make_up", [offered.need.place], [first, *others], refused)
            outcome = offered.job if track == first else gatherer.train_on(order, track)
            if isinstance(outcome, Job):
                return outcome
            refused = refused | {track: is_closed(track)}
