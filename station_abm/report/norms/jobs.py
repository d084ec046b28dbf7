"""The norms for whole jobs on a lead and a hump: each with its formula, and where its figures come from."""

from functools import partial
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from station_abm.files.schema import Settings
from station_abm.files.values import Number, Speed
from station_abm.norms import jobs
from station_abm.norms.jobs import BreakupCoefficients
from station_abm.norms.rolling import Rolling
from station_abm.norms.timing import Amount
from station_abm.report.charts import dots, figure, line
from station_abm.report.norms.half_runs import MINUTES
from station_abm.report.norms.sorting import TrainCount
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.texts import Text, joined
from station_abm.track.form import Gradient

PUBLISHED = Text("published")
ASSUMED = Text("assumed")
OWN = Text("your own")
KICKS = Text("by kicks")
PUSHING_BACK = Text("by pushing back")
JOB_LABELS = {
    "kicks": Text("Method"),
    "gradient_permille": Text("Fall of the lead and throat, ‰"),
    "own_a_min": Text("Your own A, min a cut"),
    "own_b_min": Text("Your own B, min a wagon"),
    "pushing_up_min": Text("Pushing up, min a wagon"),
    "uncouplings": Text("Uncouplings in finishing"),
    "uncoupling_min": Text("Each uncoupling, min"),
    "uncoupling_wagon_min": Text("and for each wagon, min"),
    "groups": Text("Groups of a pick-up train"),
    "wagon_m": Text("Wagon length, m"),
    "humping_kmh": Text("Humping speed, km/h"),
    "approach_min": Text("Running round to the train, min"),
    "to_crest_min": Text("Pushing it to the crest, min"),
    "interval_min": Text("Your own interval, min"),
    "breaks_min": Text("Breaks in a day, min"),
    "usable_share": Text("Usable share of the day"),
}
_HEADER = Text("Job"), Text("Formula, min"), MINUTES, Text("Its figures are")
_BANDS_PERMILLE = {Text("below 1.5 ‰"): 0, Text("1.5 to 4 ‰"): 2, Text("above 4 ‰"): 5}  # a gradient in each
_DayMinutes = Annotated[Number, Field(ge=0, le=jobs.DAY_MIN)]


class LeadJobs(Settings):
    """A train that is broken up and made up on a lead."""

    wagons: TrainCount = 65
    cuts: TrainCount = 8
    kicks: bool = True
    gradient_permille: Gradient = 0
    own_a_min: Amount | None = None
    own_b_min: Amount | None = None
    pushing_up_min: Amount = jobs.PUSHING_UP_MIN
    uncouplings: Amount = 0.5
    uncoupling_min: Amount = jobs.UNCOUPLING_MIN
    uncoupling_wagon_min: Amount = jobs.UNCOUPLING_WAGON_MIN
    groups: TrainCount = 8


class HumpJobs(Settings):
    """A train that is humped, and the hump's day."""

    wagons: TrainCount = 57
    cuts: TrainCount = 28
    wagon_m: Annotated[Number, Field(ge=1, le=100)] = 14
    humping_kmh: Speed = Rolling().humping_kmh
    approach_min: _DayMinutes = 11
    to_crest_min: _DayMinutes = 4
    pushing_up_min: Amount = jobs.PUSHING_UP_MIN
    interval_min: Annotated[Number, Field(ge=1, le=jobs.DAY_MIN)] | None = None  # else the cycle
    breaks_min: _DayMinutes = 90
    usable_share: Annotated[Number, Field(gt=0, le=1)] = jobs.USABLE_SHARE


class JobNorm(NamedTuple):
    """One line of a sheet."""

    name: str
    formula: str
    minutes: float
    origin: str  # of its figures


def breakup_norm(
    wagons: int, cuts: int, gradient_permille: float, kicks: bool, a_min: float | None, b_min: float | None
) -> JobNorm:
    """A g + B m. An A or a B that is given replaces the one for the gradient and the method."""
    usual = jobs.breakup_coefficients(gradient_permille, kicks)
    used = BreakupCoefficients(
        usual.a_min if a_min is None else a_min, usual.b_min if b_min is None else b_min
    )
    origins = [_origin(usual) if own is None else OWN for own in (a_min, b_min)]
    return JobNorm(
        joined(Text("Breaking up"), KICKS if kicks else PUSHING_BACK),
        f"{used.a_min:g}·{cuts} + {used.b_min:g}·{wagons}",
        used.time_s(wagons, cuts) / 60,
        joined(*dict.fromkeys(origins), by=", "),
    )


def pushing_up_norm(wagons: int, wagon_min: float = jobs.PUSHING_UP_MIN) -> JobNorm:
    """Closing the gaps that rolling cuts have left."""
    origin = PUBLISHED if wagon_min == jobs.PUSHING_UP_MIN else OWN
    return JobNorm(
        Text("Pushing up"), f"{wagon_min:g}·{wagons}", jobs.pushing_up_s(wagons, wagon_min) / 60, origin
    )


def humping_norm(wagons: int, cuts: int, speed_kmh: float, wagon_m: float) -> JobNorm:
    """Pushing a train over the crest. The formula is published, but the usual speed is ours."""
    formula = f"0.06·{wagon_m:.4g}·{wagons}/{speed_kmh:g}·(1 − 1/(2·{cuts}))"
    origin = Text("published, but the speed is assumed") if speed_kmh == Rolling().humping_kmh else PUBLISHED
    return JobNorm(Text("Humping"), formula, jobs.humping_s(wagons, cuts, speed_kmh, wagon_m) / 60, origin)


def lead_norms(train: LeadJobs) -> dict[str, JobNorm]:
    """Each job on a lead, by a name for programs."""
    wagons = train.wagons
    breakup = breakup_norm(
        wagons, train.cuts, train.gradient_permille, train.kicks, train.own_a_min, train.own_b_min
    )
    finishing = JobNorm(
        Text("Finishing a train of one group"),
        f"{train.uncouplings:g}·({train.uncoupling_min:g} + {train.uncoupling_wagon_min:g}·{wagons})",
        jobs.finishing_s(wagons, train.uncouplings, train.uncoupling_min, train.uncoupling_wagon_min) / 60,
        _finishing_origin(train),
    )
    others = train.groups - 1
    gathering = (
        f"{jobs.GATHERING_MIN:g}·{others} + {jobs.GATHERING_WAGON_MIN:g}·{wagons}·{others}/{train.groups}"
    )
    pickup = JobNorm(
        Text("Making up a pick-up train"),
        f"{breakup.formula} + {gathering}",
        breakup.minutes + jobs.gathering_s(wagons, train.groups) / 60,
        breakup.origin,
    )
    pushing_up = pushing_up_norm(wagons, train.pushing_up_min)
    return {"breakup": breakup, "pushing_up": pushing_up, "finishing": finishing, "pickup": pickup}


def lead_sheet(train: LeadJobs) -> Sheet:
    """The jobs on a lead, the table of A and B, and the time of breaking up against the cuts."""
    norms = lead_norms(train)
    breakup = norms["breakup"]
    sentence = Text(
        "{job} takes {minutes:.2f} min. After kicks, add pushing up. An assumed figure "
        "is of the usual size, and has not been read in a source: replace it with your own.",
        job=breakup.name,
        minutes=breakup.minutes,
    )
    title = Text("Jobs on a lead, for {m} wagons in {g} cuts", m=train.wagons, g=train.cuts)
    tables = [Table(Text("Norms"), _HEADER, list(norms.values())), _coefficients_table(train)]
    return Sheet(title, [sentence], tables, [partial(_breakup_chart, train, breakup)])


def hump_norms(train: HumpJobs) -> dict[str, JobNorm]:
    """The parts of a hump's cycle and then the whole, by names for programs."""
    parts = {
        "approach": _given_norm(Text("Running round to the train"), train, "approach_min"),
        "to_crest": _given_norm(Text("Pushing it to the crest"), train, "to_crest_min"),
        "humping": humping_norm(train.wagons, train.cuts, train.humping_kmh, train.wagon_m),
        "pushing_up": pushing_up_norm(train.wagons, train.pushing_up_min),
    }
    formula = " + ".join(f"{part.minutes:.2f}" for part in parts.values())
    cycle_min = sum(part.minutes for part in parts.values())
    return parts | {"cycle": JobNorm(Text("The cycle of one locomotive"), formula, Marked(cycle_min), "")}


def wagons_per_day(train: HumpJobs, interval_min: float | None = None) -> float:
    """The hump's capacity at an interval: unless given, the train's own, or else one locomotive's cycle."""
    interval_min = interval_min or train.interval_min or hump_norms(train)["cycle"].minutes
    return jobs.hump_capacity(train.wagons, 60 * interval_min, 60 * train.breaks_min, train.usable_share)


def hump_cycle_sheet(train: HumpJobs) -> Sheet:
    """A hump's cycle, and its capacity against the interval between trains."""
    norms = hump_norms(train)
    interval_min = train.interval_min or norms["cycle"].minutes
    capacity = Text(
        "With a train every {interval:.2f} min, the hump takes "
        "({day}·{share:g} − {breaks:g})·{m}/{interval:.2f} = {wagons:.0f} wagons a day.",
        interval=interval_min,
        day=jobs.DAY_MIN,
        share=train.usable_share,
        breaks=train.breaks_min,
        m=train.wagons,
        wagons=wagons_per_day(train),
    )
    basis = Text(
        "That formula, and its usual share and breaks, are assumed. So are the usual intervals: "
        "17 to 25 min with one locomotive, and 8 to 12 with two."
    )
    title = Text("A hump's cycle, for {m} wagons in {g} cuts", m=train.wagons, g=train.cuts)
    table = Table(Text("Norms"), _HEADER, list(norms.values()))
    return Sheet(title, [capacity, basis], [table], [partial(_capacity_chart, train, interval_min)])


def _origin(coefficients: BreakupCoefficients) -> Text:
    return ASSUMED if coefficients.is_assumed else PUBLISHED


def _finishing_origin(train: LeadJobs) -> Text:
    if (train.uncoupling_min, train.uncoupling_wagon_min) != (jobs.UNCOUPLING_MIN, jobs.UNCOUPLING_WAGON_MIN):
        return OWN
    return PUBLISHED if train.uncouplings == jobs.PUBLISHED_UNCOUPLINGS else ASSUMED


def _given_norm(name: str, train: HumpJobs, key: str) -> JobNorm:
    minutes = float(getattr(train, key))
    return JobNorm(name, "", minutes, ASSUMED if minutes == HumpJobs.model_fields[key].default else OWN)


def _coefficients_table(train: LeadJobs) -> Table:
    chosen = jobs.breakup_coefficients(train.gradient_permille, train.kicks)
    rows = []
    for method, kicks in (KICKS, True), (PUSHING_BACK, False):
        for band, gradient_permille in _BANDS_PERMILLE.items():
            usual = jobs.breakup_coefficients(gradient_permille, kicks)
            look = Marked if usual == chosen else float
            rows.append((method, band, look(usual.a_min), look(usual.b_min), _origin(usual)))
    header = Text("Method"), Text("Fall"), Text("A, min a cut"), Text("B, min a wagon"), _HEADER[-1]
    return Table(Text("A and B"), header, rows)


def _breakup_chart(train: LeadJobs, breakup: JobNorm, words: Words) -> Any:
    ends = 1, train.wagons
    traces = []
    for method, kicks in (KICKS, True), (PUSHING_BACK, False):
        minutes = [jobs.breakup_s(train.wagons, cuts, train.gradient_permille, kicks) / 60 for cuts in ends]
        traces.append(line(words(method), ends, minutes))
    traces.append(dots(words(Text("This train")), [train.cuts], [breakup.minutes], size=11))
    return figure(words(Text("Time against cuts")), words(Text("Cuts")), words(MINUTES), traces)


def _capacity_chart(train: HumpJobs, interval_min: float, words: Words) -> Any:
    intervals_min = sorted({*range(8, 31), interval_min})
    capacity = Text("Wagons a day")
    curve = line(words(capacity), intervals_min, [wagons_per_day(train, each) for each in intervals_min])
    own = dots(words(Text("This train")), [interval_min], [wagons_per_day(train)], size=11)
    return figure(
        words(Text("A hump's capacity")), words(Text("Interval, min")), words(capacity), [curve, own]
    )
