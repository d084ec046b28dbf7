"""A season's plan as a sheet: its calendar, its windows, and the trains that must be changed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from station_abm.files.times import DAY_S, HOUR_S, clock_time
from station_abm.files.writing import csv_bytes
from station_abm.report.figures import to_decimals
from station_abm.report.line.season_calendar import calendar_chart, calendar_table, place_name
from station_abm.report.line.words import TRACK_NAMES
from station_abm.report.sheet import Sheet, Table, said_row
from station_abm.studies.line.season.check import ChangedTrain, CheckedPlan
from station_abm.studies.line.season.listing import window_keys
from station_abm.studies.line.season.planning import SeasonPlan, clashes
from station_abm.studies.line.season.slots import WorkSlot
from station_abm.studies.line.season.tariff import CANCEL, DIVERT, RETIME
from station_abm.texts import Plural, Text, joined

_FATES = {RETIME: Text("retime"), DIVERT: Text("divert"), CANCEL: Text("cancel")}


def season_sheet(plan: SeasonPlan) -> Sheet:
    """The chosen plan, beside the naive one."""
    sentences = [_verdict(plan), _trains_sentence(plan), *_doubts(plan), _basis()]
    tables = [calendar_table(plan), _works_table(plan), _comparison(plan), windows_table(plan)]
    if plan.chosen.trains:
        tables.append(_trains_table(plan))
    return Sheet(Text("Season"), sentences, tables, [partial(calendar_chart, plan)])


def season_data(plan: SeasonPlan) -> dict[str, Any]:
    """The same findings for `--json`."""
    trains = []
    for train in plan.chosen.trains:
        trains.append(
            {
                "train": train.name,
                "category": train.category,
                "start_s": train.at_s,
                "action": train.fate,
                "later_min": train.later_s / 60,
                "work": train.root.name if train.root else None,
                "protected": bool(train.penalty),
            }
        )
    return {
        **_figures(plan.chosen),
        "naive": _figures(plan.naive),
        "windows": [window_keys(plan.prepared, slot) for slot in plan.chosen.slots],
        "trains": trains,
        "warnings": [*plan.prepared.warnings, *_doubts(plan)],
    }


def windows_table(plan: SeasonPlan) -> Table:
    """The plan's windows, under headings that `windows_table` reads. Columns that stay empty are left out."""
    rows = [_window_cells(window_keys(plan.prepared, slot)) for slot in plan.chosen.slots]
    header = [heading for heading in rows[0] if any(row[heading] not in (None, "") for row in rows)]
    return Table(Text("Windows"), header, [[row[heading] for heading in header] for row in rows], ["g"])


def windows_csv(plan: SeasonPlan, language: str) -> bytes:
    """The same table as a file."""
    table = windows_table(plan)
    return csv_bytes([said_row(row, language) for row in [table.header, *table.rows]])


def _window_cells(keys: dict[str, Any]) -> dict[str, Any]:
    def listed(key: str, by: str = "; ") -> str:
        return by.join(f"{figure:g}" for figure in keys.get(key, ()))

    first, second = keys.get("between", (None, None))
    return {
        Text("Date"): "".join(keys.get("dates", ())),
        Text("Day"): listed("days"),
        Text("Start"): keys["start"],
        Text("Hours"): keys["hours"],
        Text("Work"): keys["name"],
        Text("From station"): first,
        Text("To station"): second,
        Text("Station"): keys.get("station"),
        Text("Station tracks"): listed("station_tracks"),
        Text("Track"): TRACK_NAMES.get(keys.get("track", "")),
        Text("Speed limit after it, km/h"): listed("limit_kmh"),
        Text("Days at each speed"): listed("limit_days"),
        Text("From km"): keys.get("from_km"),
        Text("To km"): keys.get("to_km"),
    }


def _shared(slots: Sequence[WorkSlot]) -> list[WorkSlot]:
    """The windows that lie inside another's closure. Of two that are alike, one is the closure."""
    shared: list[WorkSlot] = []
    for slot in reversed(slots):
        if any(other.covers(slot) for other in slots if other != slot and other not in shared):
            shared.append(slot)
    return shared


def _figures(checked: CheckedPlan) -> dict[str, float]:
    fates = Counter(train.fate for train in checked.trains)
    return {
        "cost": checked.cost,
        "closures": len(checked.slots) - len(_shared(checked.slots)),
        "closed_h": checked.closed_s / HOUR_S,
        "lost_train_h": checked.lost_s / HOUR_S,
        "trains_retimed": fates[RETIME],
        "trains_diverted": fates[DIVERT],
        "trains_cancelled": fates[CANCEL],
        "protected_changed": sum(bool(train.penalty) for train in checked.trains),
    }


def _verdict(plan: SeasonPlan) -> Text:
    figures = _figures(plan.chosen)
    return Text(
        "Works: {works}. Windows: {windows}. Closures, since some are shared: {closures}. "
        "The plan costs {cost}, and a naive one {naive}.",
        works=len(plan.prepared.works),
        windows=len(plan.chosen.slots),
        closures=figures["closures"],
        cost=to_decimals(plan.chosen.cost, 0),
        naive=to_decimals(plan.naive.cost, 0),
    )


def _trains_sentence(plan: SeasonPlan) -> Text:
    figures = _figures(plan.chosen)
    changed = Text("No train must be retimed, diverted or cancelled.")
    if plan.chosen.trains:
        changed = Text(
            "Trains to retime: {retimed}; to divert: {diverted}; to cancel: {cancelled}.",
            retimed=figures["trains_retimed"],
            diverted=figures["trains_diverted"],
            cancelled=figures["trains_cancelled"],
        )
    if plan.prepared.settings.season.protected and not plan.chosen.penalty:
        return joined(changed, Text("All protected trains keep their times."))
    return changed


def _doubts(plan: SeasonPlan) -> Iterator[str]:
    harmed = [train for train in plan.chosen.trains if train.penalty]
    if harmed:
        yield Plural(
            "No plan was found that spares {n} protected train. Allow other hours, shorter windows or "
            "milder limits for: {works}.",
            "No plan was found that spares {n} protected trains. Allow other hours, shorter windows or "
            "milder limits for: {works}.",
            n=len(harmed),
            works=list(dict.fromkeys(train.root.name for train in harmed if train.root)),
        )
    clashing = clashes(plan.prepared, plan.chosen.slots)
    if clashing:
        names = dict.fromkeys(plan.prepared.works[slot.work].name for slot in clashing)
        yield Text(
            "These works can't have their place to themselves: {names}. Allow more days.", names=list(names)
        )


def _basis() -> Text:
    return Text(
        "Both plans were run in full, and are counted against the season without these works, "
        "at prices that you can replace. "
        "The naive plan takes each work apart, on its first days, as near to 09:00 as it may."
    )


def _comparison(plan: SeasonPlan) -> Table:
    labels = {
        "cost": Text("Cost"),
        "closures": Text("Closures"),
        "closed_h": Text("Hours closed"),
        "lost_train_h": Text("Train-hours lost"),
        "trains_retimed": Text("Trains to retime"),
        "trains_diverted": Text("Trains diverted"),
        "trains_cancelled": Text("Trains to cancel"),
        "protected_changed": Text("Protected trains among them"),
    }
    chosen, naive = _figures(plan.chosen), _figures(plan.naive)
    rows = [(label, chosen[key], naive[key]) for key, label in labels.items()]
    return Table(Text("Beside a naive plan"), ("", Text("This plan"), Text("Naive plan")), rows, [".0f"])


def _works_table(plan: SeasonPlan) -> Table:
    slots = plan.chosen.slots
    rows = []
    for number, work in enumerate(plan.prepared.works):
        own = [slot for slot in slots if slot.work == number]
        partners: set[int] = set()
        for slot in own:
            partners.update(other.work + 1 for other in slots if other.covers(slot) or slot.covers(other))
        days = plan.prepared.calendar.span_names(sorted({own[0].day, own[-1].day}))
        rows.append(
            (
                number + 1,
                work.name,
                place_name(plan.prepared.plan, work.site),
                len(own),
                joined(*days, by=" – "),
                ", ".join(map(str, sorted(partners - {number + 1}))),
                plan.chosen.lost_by_work_s[number] / HOUR_S,
            )
        )
    header = (
        "№",
        Text("Work"),
        Text("Place"),
        Text("Windows"),
        Text("When"),
        Text("Shares with"),
        Text("Train-hours lost"),
    )
    return Table(Text("Works"), header, rows, [".1f"])


def _trains_table(plan: SeasonPlan) -> Table:
    header = (
        Text("When"),
        Text("Train"),
        Text("Category"),
        Text("Its run"),
        Text("What to do"),
        Text("Later by, min"),
        Text("Because of"),
    )
    rows = [_train_row(plan, train) for train in plan.chosen.trains]
    return Table(Text("Trains to change"), header, rows, [".0f"])


def _train_row(plan: SeasonPlan, train: ChangedTrain) -> tuple[Any, ...]:
    days_before, of_day_s = divmod(train.at_s, DAY_S)
    stations = plan.prepared.plan.stations
    return (
        joined(plan.prepared.calendar.day_name(int(days_before) + 1), clock_time(of_day_s // 60 * 60)),
        train.name,
        joined(train.category, Text("(protected)") if train.penalty else ""),
        f"{stations[train.origin].name} – {stations[train.goal].name}",
        _FATES[train.fate],
        None if train.fate == DIVERT else train.later_s / 60,
        train.root.name if train.root else None,
    )
