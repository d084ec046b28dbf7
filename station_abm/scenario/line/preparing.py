"""Reads a line scenario's files and checks them against each other."""

from math import inf, sqrt

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, Problems, at
from station_abm.files.schema import PlaceNamer
from station_abm.line.plan import DIRECTIONS, DOWN, SIGN, UP, Category, Diversion, LinePlan, Measures
from station_abm.scenario.draft import Draft
from station_abm.scenario.line.layout import LineLayout, read_layout
from station_abm.scenario.line.run import PreparedLine
from station_abm.scenario.line.settings import LineScenario
from station_abm.scenario.line.tables import MAX_TRAINS, read_speeds_ms, read_timetable
from station_abm.scenario.line.windows import closures, stoppages
from station_abm.texts import Text

MAX_PASSAGES = 5_000_000  # trains times sections
MAX_BLOCK_PASSAGES = 50_000_000
_PULL_KN = 600  # what is left of a freight locomotive's effort to speed its train up


def prepare(draft: Draft, on_progress: ProgressCallback | None = None) -> PreparedLine:
    settings, files, place, problems = draft.settings, draft.files(), draft.document.place, Problems()
    assert isinstance(settings, LineScenario)
    shares, layout = _shares(settings, place, problems), None
    with problems.gathering():
        layout = read_layout(files["layout"], settings, problems)
    if layout is None:
        problems.check()
    assert layout
    speeds_ms, timetable = {}, []
    if "running_times" in files:
        with problems.gathering():
            names = [each.name for each in settings.categories]
            speeds_ms = read_speeds_ms(files["running_times"], layout, names, problems)
    categories = _categories(settings, layout, shares, speeds_ms, place, problems)
    if "timetable" in files:
        with problems.gathering():
            timetable = read_timetable(files["timetable"], categories, settings.days, problems)
    plan = LinePlan(
        name=layout.name,
        stations=layout.stations,
        block_m=layout.block_m,
        single=layout.single,
        categories=categories,
        days=settings.days,
        seed=settings.seed,
        per_day=settings.traffic.per_day(),
        is_poisson=settings.traffic.arrivals == "poisson",
        timetable=timetable,
        closures=closures(settings, layout, place, problems),
        measures=_measures(settings),
        diversion=_diversion(settings, layout, place, problems),
        patience_s=settings.patience_min * 60,
        required_per_day=settings.required_per_day,
    )
    if settings.works.between:
        with problems.gathering():
            layout.section(settings.works.between, place("works", "between"))
    _check_lengths(plan, place, problems)
    problems.check()
    _check_size(plan, place)
    return PreparedLine(draft.name, settings, files, [*problems.warnings, *stoppages(plan)], plan)


def _shares(settings: LineScenario, place: PlaceNamer, problems: Problems) -> list[float]:
    """Categories without a share divide what the others leave."""
    names, given = [each.name for each in settings.categories], [each.share for each in settings.categories]
    for i, name in enumerate(names):
        if name in names[:i]:
            problems.add(place("categories", i, "name"), Text("“{name}” is repeated. Keep one.", name=name))
    rest = max(1 - sum(share or 0 for share in given), 0)
    shares = [rest / given.count(None) if share is None else share for share in given]
    total = sum(shares)
    if abs(total - 1) > 0.0101:  # three thirds may be typed as 0.33
        problems.add(
            place("categories"),
            Text("the shares add up to {total:g}. Make them add up to 1.", total=float(round(total, 4))),
        )
    return [share / (total or 1) for share in shares]


def _categories(
    settings: LineScenario,
    layout: LineLayout,
    shares: list[float],
    own_ms: dict[tuple[str, str, int], float],
    place: PlaceNamer,
    problems: Problems,
) -> list[Category]:
    categories, sections = [], range(len(layout.stations) - 1)
    for i, (listed, share) in enumerate(zip(settings.categories, shares, strict=True)):
        wished = {
            way: [
                own_ms.get((listed.name, way, each), listed.speed_kmh / 3.6)
                for each in sections[:: SIGN[way]]
            ]
            for way in DIRECTIONS
        }
        top = sqrt(2 * listed.braking_ms2 * 2 * layout.block_m)  # green promises two blocks and no more
        if max(map(max, wished.values())) > top:
            cause = Text("to stop within two blocks, these trains keep to {speed} km/h.", speed=top * 3.6)
            problems.warnings.append(at(place("categories", i), cause))
        categories.append(
            Category(
                name=listed.name,
                length_m=listed.length_m,
                mass_t=listed.mass_t,
                share=share,
                priority=listed.priority,
                acceleration_ms2=listed.acceleration_ms2 or min(max(_PULL_KN / listed.mass_t, 0.1), 0.3),
                braking_ms2=listed.braking_ms2,
                speeds_ms={way: [min(speed, top) for speed in speeds] for way, speeds in wished.items()},
            )
        )
    return categories


def _measures(settings: LineScenario) -> Measures:
    listed = settings.measures
    return Measures(
        wrong_line_signals=listed.wrong_line_signals,
        packet=listed.packet,
        coupled_share=listed.coupled_share,
        crossover_s=listed.crossover_min * 60,
        couple_s=listed.couple_min * 60,
        split_s=listed.split_min * 60,
        wrong_line_ms=(listed.wrong_line_kmh or inf) / 3.6,
    )


def _diversion(
    settings: LineScenario, layout: LineLayout, place: PlaceNamer, problems: Problems
) -> Diversion:
    listed, junctions = settings.diversion, {(DOWN, 0), (UP, len(layout.stations) - 1)}
    if listed.at is not None:
        with problems.gathering():
            stations = [layout.station(name, place("diversion", "at")) for name in listed.at]
            junctions = {(direction, station) for direction in DIRECTIONS for station in stations}
    per_day = (
        settings.traffic.per_day()
    )  # at saturation every train waits, and it is the line that is measured
    return Diversion(
        listed.wait_h * 3600, listed.per_day, frozenset(j for j in junctions if per_day[j[0]] is not None)
    )


def _check_lengths(plan: LinePlan, place: PlaceNamer, problems: Problems) -> None:
    for i, category in enumerate(plan.categories):
        if too_short := plan.too_short_for(category.length_m):
            cause = Text(
                "{category} trains are {length} m long and must stand at {stations}, where no track is "
                "longer than {longest} m. Shorten the trains, or lengthen a track.",
                category=category.name,
                length=category.length_m,
                stations=[station.name for station in too_short],
                longest=max(station.length_m for station in too_short),
            )
            problems.add(place("categories", i, "length_m"), cause)
        elif passed := [station.name for station in plan.stations if station.length_m < category.length_m]:
            cause = Text(
                "these trains fit no track at {stations}, and run through without a stop.", stations=passed
            )
            problems.warnings.append(at(place("categories", i), cause))


def _check_size(plan: LinePlan, place: PlaceNamer) -> None:
    """At saturation, a train follows at most as soon as the quickest has run two blocks."""
    blocks = [len(plan.blocks_m(section)) - 1 for section in range(len(plan.stations) - 1)]
    trains = float(len(plan.timetable))
    for direction, per_day in plan.per_day.items():
        signals_m = plan.stretches[direction][0].signals_m[:3]
        headway_s = min(
            max(way_m / each.speeds_ms[direction][0], sqrt(2 * way_m / each.acceleration_ms2))
            for each in plan.categories
            for way_m in [signals_m[-1] - signals_m[0] + each.length_m]
        )
        trains += plan.end_s / headway_s if per_day is None else per_day * plan.days
    limit = min(MAX_TRAINS, MAX_PASSAGES // len(blocks), MAX_BLOCK_PASSAGES // sum(blocks))
    if trains > limit:
        raise InputError(
            at(place("days"), Text("the run is over the limit of {n} trains. Take fewer days.", n=limit))
        )
