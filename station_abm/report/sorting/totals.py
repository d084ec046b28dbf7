"""The totals of a norming sheet: the simulated time, beside what the table and the formulas give."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from station_abm.norms import sorting
from station_abm.norms.model_labels import MODEL_LABELS
from station_abm.norms.models import BY_NAME
from station_abm.norms.timing import Timing
from station_abm.report.norms.half_runs import MINUTES
from station_abm.report.norms.jobs import (
    KICKS,
    PUSHING_BACK,
    JobNorm,
    breakup_norm,
    humping_norm,
    pushing_up_norm,
)
from station_abm.report.sheet import Marked, Table
from station_abm.scenario.sorting import SortingRun
from station_abm.shunting.site import Site
from station_abm.shunting.speed import Timer
from station_abm.texts import Text, joined
from station_abm.trace.record import HALF_RUNS, RELEASES, Movement, Trace


class _Total(NamedTuple):
    name: str
    minutes: float
    basis: str = ""


class _PulledTrain(NamedTuple):
    """All the wagons that were pulled, as the formulas see them."""

    wagons: int
    cuts: int
    length_m: float


def totals_table(run: SortingRun) -> Table:
    """Each total with what it rests on."""
    rows = [*_simulated(run), *_by_official_table(run), *_by_formulas(run)]
    return Table(Text("Totals"), [Text("Total"), MINUTES, Text("Basis")], rows)


def _simulated(run: SortingRun) -> Iterator[_Total]:
    kpis = run.kpis
    half_runs_s = sum(kpis[f"{kind}_s"] for kind in HALF_RUNS)
    yield _Total(Text("Simulated, from start to finish"), Marked(run.duration_s / 60))
    yield _Total(Text("Half-runs"), half_runs_s / 60, MODEL_LABELS[run.trace.timing.model])
    releases_s = _releases_s(run.trace)
    if releases_s:
        yield _Total(Text("Of that, kicking and humping"), releases_s / 60)
    yield _Total(Text("Operations"), kpis["operations_s"] / 60)
    if kpis["waiting_s"]:
        yield _Total(Text("Waiting"), kpis["waiting_s"] / 60)
    rolling_on_s = run.duration_s - max((order.end_s for order in run.trace.orders), default=0)
    if rolling_on_s > 0:
        basis = Text("after the last step; the locomotive is free")
        yield _Total(Text("The last cut rolls to its place"), rolling_on_s / 60, basis)


def _releases_s(trace: Trace) -> float:
    return sum(movement.duration_s for movement in trace.movements if movement.kind in RELEASES)


def _by_official_table(run: SortingRun) -> Iterator[_Total]:
    """This total rests on published figures alone, so that a calibration leaves it as it is."""
    table = BY_NAME["official-table"]
    timer = Timer(Timing())
    by_table_s = 0.0
    without_cell = 0
    for half_run in run.trace.movements:
        if half_run.kind not in HALF_RUNS:
            continue
        limit_kmh = _own_limit_kmh(run.trace, half_run)
        published = timer.half_run(half_run.path, half_run.length_m, half_run.wagons, limit_kmh)
        if published.limits:
            # A table is for one speed. By its lowest limit, a long run that ends slowly would take hours.
            by_table_s += published.duration_s
            without_cell += 1
        else:
            by_table_s += float(table.seconds(half_run.length_m, half_run.wagons, half_run.speed_kmh))
    basis = Text("the same half-runs, each from its cell")
    if without_cell:
        note = Text(
            "those under several limits ({n}) have none, and count by the published kinematic norm",
            n=without_cell,
        )
        basis = joined(basis, note, by="; ")
    if _releases_s(run.trace):
        by_table_s += _releases_s(run.trace)
        basis = joined(basis, Text("kicking and humping have none, and count as simulated"), by="; ")
    yield _Total(Text("Half-runs by the official table"), by_table_s / 60, basis)
    operations_s = run.kpis["operations_s"]
    if operations_s:
        yield _Total(Text("The official table, with operations"), (by_table_s + operations_s) / 60)


def _own_limit_kmh(trace: Trace, half_run: Movement) -> float:
    """The limit of the consist itself, before any of the track."""
    vehicles = [trace.vehicles[name] for name in half_run.vehicles]
    is_careful = any(vehicle.needs_care for vehicle in vehicles)
    return trace.timing.limit_kmh(half_run.wagons, pushing=vehicles[0].is_locomotive, careful=is_careful)


def _by_formulas(run: SortingRun) -> Iterator[_Total]:
    train = _pulled_train(run)
    if not train.wagons:
        return
    yield from _by_classic_formula(run, train)
    kinds = {order.kind for order in run.trace.orders}
    yield _by_a_and_b(run, train, kicks="kick" in kinds and "hump" not in kinds)
    if "hump" in kinds:
        speed_kmh = run.trace.timing.rolling.humping_kmh
        yield _as_total(humping_norm(train.wagons, train.cuts, speed_kmh, train.length_m / train.wagons))
    if not kinds.isdisjoint(RELEASES):
        yield _as_total(pushing_up_norm(train.wagons))


def _by_a_and_b(run: SortingRun, train: _PulledTrain, kicks: bool) -> _Total:
    """A and B follow the method and the lead's fall, unless the scenario gives its own."""
    own = run.prepared.site.timing.traditional.model_dump(exclude_unset=True)
    fall_permille = _lead_fall_permille(run.prepared.site)
    norm = breakup_norm(train.wagons, train.cuts, fall_permille, kicks, own.get("a_min"), own.get("b_min"))
    basis = Text(
        "{method}, on a lead that falls {fall:g} ‰ ({origin}): {formula}",
        method=KICKS if kicks else PUSHING_BACK,
        fall=fall_permille,
        origin=norm.origin,
        formula=norm.formula,
    )
    return _Total(Text("Traditional A g + B m"), norm.minutes, basis)


def _lead_fall_permille(site: Site) -> float:
    """The mean fall of the first lead towards the throat. A lead with a crest counts as level."""
    lead = site.layout.tracks[site.leads[0]] if site.leads else None
    if lead is None or any(hump.way.rail is lead.rail for hump in site.layout.humps):
        return 0
    is_throat_at_b = site.throat_ends[lead.name] == "B"
    return round(lead.rail.gradient_permille if is_throat_at_b else 0 - lead.rail.gradient_permille, 2)


def _as_total(norm: JobNorm) -> _Total:
    name = Text("{job}, by the norm", job=norm.name)
    return _Total(name, norm.minutes, joined(norm.origin, norm.formula, by=": "))


def _pulled_train(run: SortingRun) -> _PulledTrain:
    """A cut is neighbours that end on one track."""
    yard = run.prepared.yard
    pulled = {name for order in run.trace.orders for name in order.wagons}
    final_tracks = {name: track for track, names in run.final.items() for name in names}
    cuts = 0
    length_m = 0.0
    for track in yard.groups:
        wagons = [wagon for wagon in yard.wagons_on(track, "A") if wagon.name in pulled]
        cuts += len(list(groupby(wagons, lambda wagon: final_tracks[wagon.name])))
        length_m += sum(wagon.length_m for wagon in wagons)
    return _PulledTrain(len(pulled), cuts, length_m)


def _by_classic_formula(run: SortingRun, train: _PulledTrain) -> Iterator[_Total]:
    """T(x), if the distances from the first points to the tracks' posts are known."""
    site = run.prepared.site
    pulls = [order for order in run.trace.orders if order.kind == "pull"]
    posts_m = [site.post_m(order.track) for order in run.trace.orders if order.kind == "set"]
    train_m = site.post_m(pulls[0].track)
    throat_m = max(filter(None, posts_m), default=None)
    if train_m is None or throat_m is None:
        return
    speed_kmh = site.timing.limit_kmh(train.wagons, pushing=True)
    formula = sorting(
        train.wagons,
        train.cuts,
        speed_kmh,
        throat_m,
        train_m=train_m,
        wagon_m=train.length_m / train.wagons,
        traction=site.timing.traction,
    )
    parts = len(pulls) if run.prepared.is_classic else formula.whole_parts
    basis = Text(
        "the classic method, half-runs alone: m = {m}, g = {g}, x = {x}, {speed} km/h, throat {throat} m",
        m=train.wagons,
        g=train.cuts,
        x=parts,
        speed=float(speed_kmh),
        throat=throat_m,
    )
    if any(movement.path.ways.limits for movement in run.trace.movements):
        basis = joined(basis, Text("the layout's own speed limits are left out"), by="; ")
    yield _Total("T(x)", formula.time_in_parts_s(parts) / 60, basis)
