"""The sheets of the bottleneck, capacity and mix studies."""

from collections.abc import Iterator
from typing import Any

from station_abm.line.plan import DIRECTIONS, LinePlan
from station_abm.report.charts import dots, figure, line
from station_abm.report.line.results import bar_chart
from station_abm.report.line.words import WITH_WINDOWS
from station_abm.report.sheet import Chart, Marked, Sheet, Table, Words
from station_abm.studies.line.capacity import LONGEST_H, CapacityStudy
from station_abm.studies.line.mix import MixRow, commonest
from station_abm.studies.line.stops import Bottleneck
from station_abm.texts import Plural, Text, joined


def bottleneck_sheet(found: Bottleneck) -> Sheet:
    criteria = {
        Text("Longest stop, h"): [each.longest_h for each in found.stations],
        Text("All stops, h"): [each.total_h for each in found.stations],
        Text("Speed lost on the approach, km/h"): [each.speed_loss_kmh for each in found.stations],
    }
    names = [each.station for each in found.stations]
    marked = [[Marked(x) if x == max(column) > 0 else x for x in column] for column in criteria.values()]

    def chart(title: str) -> Chart:
        return lambda words: bar_chart(
            words(title),
            "",
            [{"x": list(map(words, names)), "y": criteria[title]}],  # type: ignore[index]
        ).update_layout(height=300)

    verdict = Text("No train ever stands at a station, so the line has no bottleneck at this traffic.")
    if found.station:
        verdict = Text(
            "The bottleneck is {station}, the worst by {n} of the 3 criteria. "
            "The part worth modelling runs from {start} to {end}.",
            station=found.station,
            n=found.criteria,
            start=found.part[0],
            end=found.part[1],
        )
    note = Text("The line is run without its windows, as before the works. Both directions are counted.")
    table = Table(Text("Stops"), (Text("Station"), *criteria), list(zip(names, *marked, strict=True)))
    return Sheet(Text("Bottleneck"), [verdict, note], [table], [chart(title) for title in criteria])


def capacity_sheet(study: CapacityStudy) -> Sheet:
    own = study.own
    if own.is_sure:
        verdict = Text("The capacity is sure: the requirement lies 3 σ or more below it.")
    elif own.is_enough:
        verdict = Text("It is enough on average, but not sure: the requirement is within 3 σ.")
    else:
        verdict = Text("It is not enough.")
    figures = Text(
        "At saturation, {case}, the last station gets N = {mean} trains a day with σ = {sd}, "
        "so its {required} come with P = {p:.2f}.",
        case=WITH_WINDOWS[own.windows],
        mean=own.trains_per_day,
        sd=own.sd,
        required=own.required,
        p=own.probability,
    )
    note = Plural(
        "Each row counts {n} day. Up trains run as the scenario says.",
        "Each row counts {n} days. Up trains run as the scenario says.",
        n=study.days,
    )
    rows = [
        (
            WITH_WINDOWS[row.windows],
            row.occupation_h,
            Marked(row.trains_per_day) if row.is_enough else row.trains_per_day,
            row.sd,
            row.required,
            row.probability,
        )
        for row in study.table
    ]
    header = "", Text("Occupation, h"), "N", "σ", Text("required"), "P"
    table = Table(Text("Capacity"), header, rows, ["g", "g", ".2f", ".2f", "g", ".2f"])

    def chart(words: Words) -> Any:
        traces = []
        for windows in sorted(study.critical_h):
            hours, means, sds = zip(*(row[1:4] for row in study.table if row.windows == windows), strict=True)
            spread = {"mode": "lines+markers", "error_y": {"array": sds}}
            traces.append(dots(words(WITH_WINDOWS[windows]), hours, means) | spread)
        needed = line(
            words(Text("required")), hours, [own.required] * len(hours), dash="dash", color="#1c2733"
        )
        titles = Text("Trains a day at saturation, ± σ"), Text("Occupation, h")
        return figure(words(titles[0]), words(titles[1]), "", [*traces, needed]).update_layout(margin_b=90)

    return Sheet(Text("Capacity"), [joined(figures, verdict, *_critical(study)), note], [table], [chart])


def _critical(study: CapacityStudy) -> Iterator[str]:
    for windows, hours in study.critical_h.items():
        case = WITH_WINDOWS[windows]
        if hours is None:
            yield Text("The line falls short {case} even if the port holds no train.", case=case)
        elif hours >= LONGEST_H:
            yield Text("The critical occupation {case} is over {hours} h.", case=case, hours=hours)
        else:
            yield Text("The critical occupation {case} is {hours} h.", case=case, hours=hours)


def mix_sheet(plan: LinePlan, rows: list[MixRow]) -> Sheet:
    mixed, typical = rows[-1], commonest(plan)
    verdict = Text(
        "The formula, for trains of {mass:.0f} t alone, gives {formula:.0f} down trains a day. The mix gives "
        "{simulated:.0f}: {down:+.0f} down and {up:+.0f} up.",
        mass=float(typical.mass_t),
        formula=mixed.formula["down"],
        simulated=mixed.simulated["down"],
        **{way: mixed.simulated[way] - mixed.formula[way] for way in DIRECTIONS},
    )
    note = Text(
        "The formula is a day over the headway 0.06 (3 × block + train) / V. The simulation has no windows, "
        "technical stops or port, but knows starting, station tracks and single track."
    )
    names = [row.category.name if row.category else Text("all, mixed") for row in rows]
    columns = {
        Text("Down, formula"): [row.formula["down"] for row in rows],
        Text("Down, simulated"): [row.simulated["down"] for row in rows],
        Text("Up, formula"): [row.formula["up"] for row in rows],
        Text("Up, simulated"): [row.simulated["up"] for row in rows],
    }
    masses = [row.category and float(row.category.mass_t) for row in rows]
    header = Text("Category"), Text("Mass, t"), *columns
    title = Text("Trains a day at saturation")

    def chart(words: Words) -> Any:
        bars = [{"name": words(name), "x": list(map(words, names)), "y": y} for name, y in columns.items()]
        return bar_chart(words(title), "", bars)

    table = Table(title, header, list(zip(names, masses, *columns.values(), strict=True)), [".0f"])
    return Sheet(Text("Mixed trains"), [verdict, note], [table], [chart])
