"""The sheets of the bottleneck, capacity and mix studies."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from station_abm.line.plan import LinePlan
from station_abm.report.charts import bar_chart, dots, figure, line
from station_abm.report.line.words import WITH_WINDOWS
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.studies.line.capacity import LONGEST_H, Capacity, CapacityStudy
from station_abm.studies.line.mix import MixRow, commonest
from station_abm.studies.line.stops import Bottleneck
from station_abm.texts import Plural, Text, joined

_OCCUPATION = Text("Occupation, h")
_AT_SATURATION = Text("Trains a day at saturation")


def bottleneck_sheet(study: Bottleneck) -> Sheet:
    """Each station by the three criteria, with the worst marked."""
    criteria = {
        Text("Longest stop, h"): [stops.longest_h for stops in study.stations],
        Text("All stops, h"): [stops.total_h for stops in study.stations],
        Text("Speed lost on the approach, km/h"): [stops.speed_loss_kmh for stops in study.stations],
    }
    names = [stops.station for stops in study.stations]
    columns = [_worst_marked(figures) for figures in criteria.values()]
    rows = list(zip(names, *columns, strict=True))
    table = Table(Text("Stops"), (Text("Station"), *criteria), rows)
    charts = [partial(_criterion_chart, title, names, figures) for title, figures in criteria.items()]
    note = Text("The line is run without its windows, as before the works. Both directions are counted.")
    return Sheet(Text("Bottleneck"), [_bottleneck_verdict(study), note], [table], charts)


def _bottleneck_verdict(study: Bottleneck) -> Text:
    if not study.station:
        return Text("No train ever stands at a station, so the line has no bottleneck at this traffic.")
    start, end = study.part
    return Text(
        "The bottleneck is {station}, the worst by {n} of the 3 criteria. "
        "The part worth modelling runs from {start} to {end}.",
        station=study.station,
        n=study.criteria,
        start=start,
        end=end,
    )


def _worst_marked(figures: list[float]) -> list[float]:
    worst = max(figures)
    if worst <= 0:
        return figures
    return [Marked(value) if value == worst else value for value in figures]


def _criterion_chart(title: str, names: list[str], figures: list[float], words: Words) -> Any:
    bars = {"x": [words(name) for name in names], "y": figures}
    return bar_chart(words(title), "", [bars]).update_layout(height=300)


def capacity_sheet(study: CapacityStudy) -> Sheet:
    """Whether the capacity is enough, and how it falls as the port holds trains longer."""
    own = study.own
    figures = Text(
        "At saturation, {case}, the last station gets N = {mean} trains a day with σ = {sd}, "
        "so its {required} come with P = {p:.2f}.",
        case=WITH_WINDOWS[own.windows],
        mean=own.trains_per_day,
        sd=own.sd,
        required=own.required,
        p=own.probability,
    )
    verdict = joined(figures, _is_it_enough(own), *_critical(study))
    note = Plural(
        "Each row counts {n} day. Up trains run as the scenario says.",
        "Each row counts {n} days. Up trains run as the scenario says.",
        n=study.days,
    )
    header = "", _OCCUPATION, "N", "σ", Text("required"), "P"
    rows = [_capacity_row(row) for row in study.table]
    table = Table(Text("Capacity"), header, rows, ["g", "g", ".2f", ".2f", "g", ".2f"])
    return Sheet(Text("Capacity"), [verdict, note], [table], [partial(_capacity_chart, study)])


def _is_it_enough(capacity: Capacity) -> Text:
    if capacity.is_sure:
        return Text("The capacity is sure: the requirement lies 3 σ or more below it.")
    if capacity.is_enough:
        return Text("It is enough on average, but not sure: the requirement is within 3 σ.")
    return Text("It is not enough.")


def _critical(study: CapacityStudy) -> Iterator[str]:
    for windows, hours in study.critical_h.items():
        case = WITH_WINDOWS[windows]
        if hours is None:
            yield Text("The line falls short {case} even if the port holds no train.", case=case)
        elif hours >= LONGEST_H:
            yield Text("The critical occupation {case} is over {hours} h.", case=case, hours=hours)
        else:
            yield Text("The critical occupation {case} is {hours} h.", case=case, hours=hours)


def _capacity_row(row: Capacity) -> tuple[Any, ...]:
    trains_per_day = row.trains_per_day
    if row.is_enough:
        trains_per_day = Marked(trains_per_day)
    return WITH_WINDOWS[row.windows], row.occupation_h, trains_per_day, row.sd, row.required, row.probability


def _capacity_chart(study: CapacityStudy, words: Words) -> Any:
    traces = []
    for windows in sorted(study.critical_h):
        rows = [row for row in study.table if row.windows == windows]
        occupations_h = [row.occupation_h for row in rows]
        trace = dots(words(WITH_WINDOWS[windows]), occupations_h, [row.trains_per_day for row in rows])
        trace["mode"] = "lines+markers"
        trace["error_y"] = {"array": [row.sd for row in rows]}
        traces.append(trace)
    level = [study.own.required] * len(occupations_h)
    traces.append(line(words(Text("required")), occupations_h, level, dash="dash", color="#1c2733"))
    title = Text("Trains a day at saturation, ± σ")
    return figure(words(title), words(_OCCUPATION), "", traces).update_layout(margin_b=90)


def mix_sheet(plan: LinePlan, rows: list[MixRow]) -> Sheet:
    """The capacity for each category and for their mix, beside that by the one-mass formula."""
    note = Text(
        "The formula is a day over the headway 0.06 (3 × block + train) / V. The simulation has no windows, "
        "technical stops or port, but knows starting, station tracks and single track."
    )
    names: list[str] = []
    masses_t: list[float | None] = []
    for row in rows:
        if row.category:
            names.append(row.category.name)
            masses_t.append(float(row.category.mass_t))
        else:
            names.append(Text("all, mixed"))
            masses_t.append(None)
    columns: dict[str, list[float]] = {
        Text("Down, formula"): [row.formula["down"] for row in rows],
        Text("Down, simulated"): [row.simulated["down"] for row in rows],
        Text("Up, formula"): [row.formula["up"] for row in rows],
        Text("Up, simulated"): [row.simulated["up"] for row in rows],
    }
    header = Text("Category"), Text("Mass, t"), *columns
    cells = list(zip(names, masses_t, *columns.values(), strict=True))
    table = Table(_AT_SATURATION, header, cells, [".0f"])
    sentences = [_mix_verdict(plan, mixed=rows[-1]), note]
    return Sheet(Text("Mixed trains"), sentences, [table], [partial(_mix_chart, names, columns)])


def _mix_verdict(plan: LinePlan, mixed: MixRow) -> Text:
    return Text(
        "The formula, for trains of {mass:.0f} t alone, gives {formula:.0f} down trains a day. The mix gives "
        "{simulated:.0f}: {down:+.0f} down and {up:+.0f} up.",
        mass=float(commonest(plan).mass_t),
        formula=mixed.formula["down"],
        simulated=mixed.simulated["down"],
        down=mixed.simulated["down"] - mixed.formula["down"],
        up=mixed.simulated["up"] - mixed.formula["up"],
    )


def _mix_chart(names: list[str], columns: dict[str, list[float]], words: Words) -> Any:
    categories = [words(name) for name in names]
    bars = [{"name": words(title), "x": categories, "y": figures} for title, figures in columns.items()]
    return bar_chart(words(_AT_SATURATION), "", bars)
