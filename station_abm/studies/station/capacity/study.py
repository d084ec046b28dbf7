"""The capacity study: a run under a standing queue, experiments on what limits it, and levels around it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.scenario import Draft
from station_abm.station.results.usage import Resource
from station_abm.studies.intervals import Estimate
from station_abm.studies.station.capacity.levels import Level, level_of, levels_around, sustained
from station_abm.studies.station.capacity.loaded import LoadedStation, without_end
from station_abm.studies.station.capacity.pattern import TrafficPattern
from station_abm.studies.station.capacity.reliefs import TRACKS, Setup, relieved, suspects
from station_abm.studies.station.capacity.window import MOST_DAYS, CountedWindow, RunLength, settled_window
from station_abm.studies.station.common import RunCounter
from station_abm.texts import Text

LEAST_DAYS = 3
_MAIN_RUN = RunLength(days=6, trains=160)
_OTHER_RUN = RunLength(days=LEAST_DAYS, trains=80)
_PILOT_RUN = RunLength(days=LEAST_DAYS, trains=0)
_MOST_LISTED_TRAINS = 400  # a run is made longer to take in all the listed trains, up to so many
_USUAL_RUNS = 10
_LEAST_GAIN = 0.05  # a relief that gives less has not shown anything
_GREAT_GAIN = 0.15  # after which tracks are not tried, since their relief helps other parts too
_SUSPECT_USE = 0.5  # of the busiest part's; one that works less is not tried
_RIVAL_USE = 0.75  # of a proven limit's; a part that works less is not tried as well
_HARDLY_A_PAUSE = 0.85  # of a locomotive's time
_MOST_SUSPECTS = 4
_MOST_RELIEFS = 3  # of one part


class QueueTrial(NamedTuple):
    """What a station passes under a standing queue."""

    setup: Setup
    reliefs: tuple[Resource, ...]  # that it has had, in their order
    wagons_per_day: Estimate
    suspects: Sequence[Resource]


class Limit(NamedTuple):
    """A part that limits the station, and what it allows."""

    resource: Resource
    trial: QueueTrial  # in which it is the limit
    proof: QueueTrial | None  # with it relieved, if that raised the capacity


@dataclass(frozen=True)
class StationCapacity:
    """What a station can pass day after day. All the trains counted are those that end there."""

    wagons_per_day: Estimate
    pattern: TrafficPattern
    limit: Limit
    next_limit: Limit | None
    trials: Sequence[QueueTrial]  # the station as it is, and then the experiments
    levels: Sequence[Level]
    warm_up_days: int
    days: int
    warnings: Sequence[str]

    @property
    def as_it_is(self) -> QueueTrial:
        """The unrelieved station under a standing queue."""
        return self.trials[0]

    @property
    def trains_per_wagon(self) -> float:
        """What turns wagons a day into trains a day."""
        return self.pattern.trains_per_day / self.pattern.wagons_per_day

    @property
    def trains_per_day(self) -> Estimate:
        """The capacity in trains of the scenario's mean length."""
        return self.wagons_per_day.times(self.trains_per_wagon)

    @property
    def next_wagons_per_day(self) -> Estimate | None:
        """What the next limit allows. That can't be less than the capacity, whatever one run gave."""
        if self.next_limit is None:
            return None
        measured = self.next_limit.trial.wagons_per_day
        return Estimate(*map(max, measured, self.wagons_per_day))


def capacity(
    draft: Draft, days: int | None = None, on_progress: ProgressCallback | None = None
) -> StationCapacity:
    """`days` are those that count in each run; without them, a run lasts until it has had enough trains."""
    if days is not None and not LEAST_DAYS <= days <= MOST_DAYS:
        cause = Text("a run counts {least} to {most} days.", least=LEAST_DAYS, most=MOST_DAYS)
        raise InputError(at("--days", cause))
    return _CapacitySearch(Setup(draft), days, RunCounter(_USUAL_RUNS, on_progress)).capacity()


class _CapacitySearch:
    def __init__(self, setup: Setup, days: int | None, counter: RunCounter) -> None:
        self._pattern = TrafficPattern(setup.prepared)
        if not self._pattern.trains_per_day:
            cause = Text("no train ends here within the run's days, so there is no traffic to raise.")
            raise InputError(at(setup.draft.document.place("arrivals"), cause))
        self._setup = setup
        self._days = days
        self._counter = counter
        self._trials: list[QueueTrial] = []
        self._factor = 1.0  # of the scenario's traffic, for which the slots that it leaves open are set

    def capacity(self) -> StationCapacity:
        self._leave_slots_open()
        window = self._under_a_queue(self._setup, self._length(_MAIN_RUN))
        as_it_is = self._noted(self._setup, (), window)
        limit = self._limit(as_it_is)
        next_limit = self._next_limit(limit)
        levels = levels_around(as_it_is.wagons_per_day, self._level)
        return StationCapacity(
            wagons_per_day=sustained(as_it_is.wagons_per_day, levels, self._pattern.has_bursts),
            pattern=self._pattern,
            limit=limit,
            next_limit=next_limit,
            trials=self._trials,
            levels=levels,
            warm_up_days=window.warm_up_days,
            days=window.days,
            warnings=[*self._setup.prepared.warnings, *_doubts(window)],
        )

    def _leave_slots_open(self) -> None:
        """Slots that the scenario doesn't give follow the traffic, so they must not limit it.

        Such a rigid departure sends full trains at any time too, and a short run finds how many slots fit.
        """
        has_open_slots = False
        for index, outbound in enumerate(self._setup.prepared.settings.departures):
            has_own_times = outbound.timetable or outbound.slot_times or outbound.slots_per_day
            if outbound.policy != "norm" and not has_own_times:
                has_open_slots = True
                self._setup = self._setup.changed({f"departures.{index}.policy": "flexible"})
        if has_open_slots:
            pilot = self._under_a_queue(self._setup, _PILOT_RUN)
            self._factor = pilot.wagons_per_day.mean / self._pattern.wagons_per_day

    def _length(self, usual: RunLength) -> RunLength:
        if self._days:
            return RunLength(self._days, trains=0)
        listed = min(self._pattern.listed_trains, _MOST_LISTED_TRAINS)
        return usual._replace(trains=max(usual.trains, listed))

    def _station(self, setup: Setup, factor: float) -> LoadedStation:
        prepared = without_end(setup.prepared, self._pattern, factor, setup.timetable_times)
        return LoadedStation(prepared, self._pattern)

    def _under_a_queue(self, setup: Setup, length: RunLength) -> CountedWindow:
        station = self._station(setup, self._factor)
        station.keep_a_queue()
        return settled_window(station, length, self._counter, has_queue=True)

    def _noted(self, setup: Setup, reliefs: tuple[Resource, ...], window: CountedWindow) -> QueueTrial:
        self._trials.append(QueueTrial(setup, reliefs, window.wagons_per_day, suspects(setup, window)))
        return self._trials[-1]

    def _relieve(self, trial: QueueTrial, resource: Resource) -> QueueTrial | None:
        """The experiment, if it can be made. None is made twice."""
        reliefs = *trial.reliefs, resource
        for earlier in self._trials:
            if earlier.reliefs == reliefs:
                return earlier
        setup = relieved(trial.setup, resource)
        if setup is None:
            return None
        return self._noted(setup, reliefs, self._under_a_queue(setup, self._length(_OTHER_RUN)))

    def _limit(self, trial: QueueTrial) -> Limit:
        """The busiest part whose relief gives at least half as much as any other's.

        A busy part need not be the limit: a locomotive finds work in serving a slow front more often.
        """
        proven: list[Limit] = []
        least_use = _SUSPECT_USE * trial.suspects[0].use
        for resource in trial.suspects[:_MOST_SUSPECTS]:
            is_settled = any(_gain(trial, limit.proof) > _GREAT_GAIN for limit in proven)
            if is_settled and trial.reliefs:
                break  # the next limit is not worth as many runs as the first
            if resource.use < least_use or (is_settled and resource.kind in TRACKS):
                continue
            limit = self._tried(trial, resource)
            if limit.proof:
                proven.append(limit)
                least_use = max(least_use, _RIVAL_USE * resource.use)
        if not proven:
            return Limit(trial.suspects[0], trial, None)
        best_gain = max(_gain(trial, limit.proof) for limit in proven)
        return next(limit for limit in proven if _gain(trial, limit.proof) >= best_gain / 2)

    def _tried(self, trial: QueueTrial, resource: Resource) -> Limit:
        """A part as the limit, with a proof if its relief helps.

        Where one more locomotive doesn't help and quicker shunting does, the limit is the throat in which
        they hinder each other; unless the locomotives have hardly a pause as it is.
        """
        experiment = self._relieve(trial, resource)
        if resource.kind == "locomotives" and not helps(trial, experiment):
            throat = next(part for part in trial.suspects if part.kind == "throat")
            if experiment and resource.use < _HARDLY_A_PAUSE:
                resource = throat
            experiment = self._relieve(trial, throat)
        if not helps(trial, experiment):
            return Limit(resource, trial, None)
        return Limit(resource, trial, experiment)

    def _next_limit(self, limit: Limit) -> Limit | None:
        """What limits the station once the first limit is relieved so far that it no longer does.

        If it still does after several reliefs, the busiest of the other parts is named, without a proof.
        """
        trial = limit.proof or self._relieve(limit.trial, limit.resource)
        if trial is None:
            return None
        for _ in range(_MOST_RELIEFS - 1):
            next_limit = self._limit(trial)
            if not _is_same_part(next_limit.resource, limit.resource):
                return next_limit
            if next_limit.proof is None:
                break
            trial = next_limit.proof
        others = [part for part in trial.suspects if not _is_same_part(part, limit.resource)]
        return Limit(others[0], trial, None)

    def _level(self, wagons_per_day: float) -> Level:
        factor = wagons_per_day / self._pattern.wagons_per_day
        station = self._station(self._setup, factor)
        station.feed_at(factor)
        window = settled_window(station, self._length(_OTHER_RUN), self._counter, has_queue=False)
        return level_of(wagons_per_day, window)


def _doubts(window: CountedWindow) -> Iterator[str]:
    if window.never_full:
        yield Text(
            "Wagons for {names} were still piling up on their sorting tracks at the end. "
            "The capacity is lowered to what leaves those tracks.",
            names=list(window.never_full),
        )
    if not window.wagons_per_day.mean:
        yield Text("The station comes to a standstill. Run the scenario for more days to see what waits.")


def _is_same_part(resource: Resource, other: Resource) -> bool:
    return resource.kind == other.kind and resource.name == other.name


def helps(trial: QueueTrial, experiment: QueueTrial | None) -> bool:
    """Whether a relief raised the capacity clearly, and beyond its interval."""
    if experiment is None or experiment.wagons_per_day.mean <= trial.wagons_per_day.high:
        return False
    return _gain(trial, experiment) > _LEAST_GAIN


def _gain(trial: QueueTrial, experiment: QueueTrial | None) -> float:
    """The share by which a relief raised the capacity."""
    if experiment is None:
        return 0
    return experiment.wagons_per_day.mean / max(trial.wagons_per_day.mean, 1) - 1
