"""The durations of a scenario that a record tells of: the work on trains and at fronts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import Any, NamedTuple

from station_abm.files.times import DAY_S
from station_abm.scenario import Draft
from station_abm.scenario.station import PreparedStation
from station_abm.station.inputs.categories import BLOCK
from station_abm.station.inputs.settings import Front, TrainOperation
from station_abm.station.inputs.values import Duration
from station_abm.studies.station.check.comparison import Comparison, Stage, is_biased
from station_abm.studies.station.check.events import ARRIVAL, DEPARTURE, PLACING, WorkCourse
from station_abm.studies.station.check.matching import CoursePair

# The stages that hold the work. The later ones hold a wait as well, and serve where a record has no other.
_STAGES = {
    ARRIVAL: [Stage(ARRIVAL, "arrived", "inspected"), Stage(ARRIVAL, "arrived", "sort_start")],
    DEPARTURE: [Stage(DEPARTURE, "made_up", "ready"), Stage(DEPARTURE, "made_up", "departed")],
    PLACING: [Stage(PLACING, "placed", "worked"), Stage(PLACING, "placed", "collected")],
}
_INSPECTION_KEYS = {
    "arrival": "arrival_inspection",
    BLOCK: "arrival_inspection",
    "departure": "departure_inspection",
}
_LEAST_FOR_A_LINE = 5  # cases, from which both the minutes and the minutes a wagon may be fitted
_LINE_GAIN = 0.75  # of the error that is left by changing one figure; a line must leave less
_CLOCK_MIN = 0.5  # a record is kept in whole minutes, and a line must not be fitted to their rounding
_MOST_MIN = 10_000


class _WorkCase(NamedTuple):
    wagons: int
    work_min: float


@dataclass(frozen=True)
class Work:
    """The key of a scenario that says how long some work takes."""

    key: str
    kind: str  # of the courses in which it is done
    subjects: Sequence[str]  # their categories, or their front
    parts_in: Callable[[PreparedStation], Sequence[Duration]]
    is_list: bool = False  # of operations
    front: Front | None = None

    def stages(self, comparison: Comparison) -> dict[Stage, list[CoursePair]]:
        """The closest stage around the work that the record has, with its pairs."""
        for stage in _STAGES[self.kind]:
            pairs = [pair for pair in comparison.stages.get(stage, ()) if self._is_done_in(pair.model)]
            if pairs:
                return {stage: pairs}
        return {}

    def value_in(self, station: PreparedStation) -> Any:
        """What the key holds, as it would be typed."""
        return self._typed(self.parts_in(station))

    def is_wrong(self, comparison: Comparison) -> bool:
        """Whether the record differs from the key by more than the chance of so few cases explains."""
        parts = self.parts_in(comparison.station)
        cases = self._cases(comparison)
        errors_min = [_whole_min(parts, case.wagons) - case.work_min for case in cases]
        spread_min = max(part.cv for part in parts) * fmean(_whole_min(parts, case.wagons) for case in cases)
        if is_biased(errors_min, spread_min):
            return True
        better = _better(parts, cases)
        has_another_slope = _error_min(better, cases) < _LINE_GAIN**2 * _error_min(parts, cases)
        return len(cases) >= _LEAST_FOR_A_LINE and has_another_slope

    def better_value(self, comparison: Comparison) -> Any:
        """What the key should hold, given one more run."""
        return self._typed(_better(self.parts_in(comparison.station), self._cases(comparison)))

    def change_min(self, before: Comparison, after: Comparison) -> float:
        """By how much the key's durations differ in two runs, on average."""
        old = self.parts_in(before.station)
        new = self.parts_in(after.station)
        wagons = [case.wagons for case in self._cases(before)]
        return fmean(abs(_whole_min(new, count) - _whole_min(old, count)) for count in wagons)

    def _cases(self, comparison: Comparison) -> list[_WorkCase]:
        """How long the work really took, if the rest of each stage took as long as it does in the model."""
        cases = []
        for stage, pairs in self.stages(comparison).items():
            for record, model in pairs:
                rest_s = self._working_s(stage, model) - model.work_s
                work_s = self._working_s(stage, record) - rest_s
                cases.append(_WorkCase(record.wagons or model.wagons or 0, work_s / 60))
        return cases

    def _is_done_in(self, course: WorkCourse) -> bool:
        return (course.category or course.destination) in self.subjects

    def _working_s(self, stage: Stage, course: WorkCourse) -> float:
        """The length of a stage, less the hours in which its front is closed."""
        if self.front is None:
            return stage.length_s(course)
        start_s = course.times_s[stage.start]
        end_s = course.times_s[stage.end]
        return _open_s(self.front, end_s) - _open_s(self.front, start_s)

    def _typed(self, parts: Sequence[Duration]) -> Any:
        typed = [_keys_of(part) for part in parts]
        if self.is_list:
            return typed
        return typed[0]


def works_of(draft: Draft, station: PreparedStation) -> Iterator[Work]:
    """The work on each category of train that ends or starts here, and at each front."""
    settings = station.settings
    kinds = {arrivals.category: ARRIVAL for arrivals in settings.arrivals}
    kinds |= {outbound.category: DEPARTURE for outbound in settings.departures}
    typed_names = {name.strip().lower(): name for name in draft.document.data.get("categories") or ()}
    inspected: dict[str, list[str]] = {}  # the categories that have the usual inspection, by its key
    for category, kind in kinds.items():
        own = settings.categories.get(category)
        if own and own.operations:
            key = f"categories.{typed_names[category]}.operations"
            yield Work(key, kind, [category], _operations_of(category), is_list=True)
        elif category in _INSPECTION_KEYS and (own is None or own.operations is None):
            inspected.setdefault(_INSPECTION_KEYS[category], []).append(category)
    for key, categories in inspected.items():
        yield Work(key, kinds[categories[0]], categories, _inspection_of(key))
    for index, front in enumerate(settings.fronts):
        yield Work(f"fronts.{index}.work", PLACING, [front.name], _cargo_work_of(index), front=front)


def _operations_of(category: str) -> Callable[[PreparedStation], Sequence[Duration]]:
    return lambda station: station.settings.categories[category].operations or ()


def _inspection_of(key: str) -> Callable[[PreparedStation], Sequence[Duration]]:
    return lambda station: [getattr(station.settings, key)]


def _cargo_work_of(index: int) -> Callable[[PreparedStation], Sequence[Duration]]:
    return lambda station: [station.settings.fronts[index].work]


def _keys_of(part: Duration) -> dict[str, Any]:
    """Its keys, an operation's name first. The minutes stand even if they are 0, unless there is a rate."""
    keys = part.model_dump(exclude_defaults=True)
    if not part.per_wagon_min:
        keys = {"minutes": part.minutes} | keys
    if isinstance(part, TrainOperation):
        return {"name": part.name} | keys
    return keys


def _open_s(front: Front, until_s: float) -> float:
    """How long a front has been open since the first midnight."""
    days, of_day_s = divmod(until_s, DAY_S)
    open_s = 0.0
    for opens_s, closes_s in front.working_hours:
        open_s += days * (closes_s - opens_s) + min(max(of_day_s, opens_s), closes_s) - opens_s
    return open_s


def _better(parts: Sequence[Duration], cases: Sequence[_WorkCase]) -> Sequence[Duration]:
    if len(parts) == 1 and cases:
        return [_fitted(parts[0], cases)]
    return _scaled(parts, cases)


def _error_min(parts: Sequence[Duration], cases: Sequence[_WorkCase]) -> float:
    return sum(abs(_whole_min(parts, case.wagons) - case.work_min) for case in cases)


def _fitted(duration: Duration, cases: Sequence[_WorkCase]) -> Duration:
    """Change the minutes alone, or both figures in proportion; or each on its own, if that is far better."""
    from scipy.stats import siegelslopes

    def error_min(candidate: Duration) -> float:
        return _error_min([candidate], cases)

    def with_rate(per_wagon_min: float) -> Duration:
        minutes = median(case.work_min - per_wagon_min * case.wagons for case in cases)
        return _with_figures(duration, minutes, per_wagon_min)

    best = min(*_scaled([duration], cases), with_rate(duration.per_wagon_min), key=error_min)
    wagons = [case.wagons for case in cases]
    is_as_close_as_the_clock = error_min(best) < _CLOCK_MIN * len(cases)
    if len(cases) >= _LEAST_FOR_A_LINE and len(set(wagons)) > 2 and not is_as_close_as_the_clock:
        slope = siegelslopes([case.work_min for case in cases], wagons).slope
        line = with_rate(max(0, float(slope)))
        if error_min(line) < _LINE_GAIN * error_min(best):
            return line
    return best


def _scaled(parts: Sequence[Duration], cases: Sequence[_WorkCase]) -> list[Duration]:
    """A record doesn't tell which of several operations is wrong, so all change in one proportion."""
    ratios = [
        case.work_min / _whole_min(parts, case.wagons) for case in cases if _whole_min(parts, case.wagons)
    ]
    factor = median(ratios or [1])
    return [_with_figures(part, factor * part.minutes, factor * part.per_wagon_min) for part in parts]


def _whole_min(parts: Sequence[Duration], wagons: int) -> float:
    """How long some operations take, of which some run beside the one before."""
    steps_s: list[float] = []
    for part in parts:
        if steps_s and isinstance(part, TrainOperation) and part.with_previous:
            steps_s[-1] = max(steps_s[-1], part.mean_s(wagons))
        else:
            steps_s.append(part.mean_s(wagons))
    return sum(steps_s) / 60


def _with_figures(duration: Duration, minutes: float, per_wagon_min: float) -> Duration:
    """Rounded as they will be shown, so that what is tried is what the user gets."""
    figures = {
        "minutes": round(min(max(0, minutes), _MOST_MIN), 1),
        "per_wagon_min": round(min(max(0, per_wagon_min), _MOST_MIN), 2),
    }
    return duration.model_copy(update=figures)
