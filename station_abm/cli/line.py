"""`station-abm line`: the studies of a scenario of `kind: line`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from station_abm.cli.studying import (
    ScenarioFile,
    Seed,
    Sets,
    WorkersOption,
    check_out,
    progress_or_exit,
    read_draft,
)
from station_abm.cli.terminal import ENGLISH, AsJson, Language, Out, give_sheet, warn

if TYPE_CHECKING:
    from station_abm.scenario import Draft
    from station_abm.scenario.line import PreparedLine
    from station_abm.studies.line.capacity import Capacity, CapacityStudy
    from station_abm.studies.line.mix import MixRow

app = typer.Typer(help="Studies of a line under repair.", no_args_is_help=True)

LineReplicationsOption = Annotated[
    int, typer.Option(help="How many runs of each variant, each with its own seed.")
]


@app.command()
def bottleneck(
    scenario: ScenarioFile,
    settings: Sets = None,
    seed: Seed = None,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """The station with the longest stop, the most standing and the slowest approach, before the works."""
    from station_abm.report.line.studies import bottleneck_sheet
    from station_abm.studies.line import stops

    draft = read_draft(scenario, settings, seed)
    check_out(out, draft)
    prepared = _prepared(draft, language)
    with progress_or_exit() as on_progress:
        study = stops.bottleneck(prepared, on_progress)
    data = study._asdict() | {"warnings": prepared.warnings}
    data["stations"] = [station._asdict() for station in study.stations]
    give_sheet(bottleneck_sheet(study), data, out, language, as_json)


@app.command()
def capacity(
    scenario: ScenarioFile,
    occupation_h: Annotated[
        list[float] | None, typer.Option(help="A row of the table; repeat it. Unless given: 2, 4, 6, 8, 10.")
    ] = None,
    replications: LineReplicationsOption = 1,
    workers: WorkersOption = None,
    settings: Sets = None,
    seed: Seed = None,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """Capacity at saturation, with and without windows, and the critical occupation at the port."""
    from station_abm.report.line.studies import capacity_sheet
    from station_abm.studies.line import capacity as measuring

    draft = read_draft(scenario, settings, seed)
    check_out(out, draft)
    prepared = _prepared(draft, language)
    occupations_h = occupation_h or measuring.OCCUPATIONS_H
    with progress_or_exit() as on_progress:
        study = measuring.capacity(draft, occupations_h, replications, workers, on_progress)
    data = _capacity_data(study) | {"warnings": prepared.warnings}
    give_sheet(capacity_sheet(study), data, out, language, as_json)


@app.command()
def mix(
    scenario: ScenarioFile,
    settings: Sets = None,
    seed: Seed = None,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """The capacity for each category and for their mix, beside the one-mass formula."""
    from station_abm.report.line.studies import mix_sheet
    from station_abm.studies.line import mix as mixing

    draft = read_draft(scenario, settings, seed)
    check_out(out, draft)
    prepared = _prepared(draft, language)
    with progress_or_exit() as on_progress:
        rows = mixing.mix(prepared, on_progress)
    data = {"rows": [_mix_data(row) for row in rows], "warnings": prepared.warnings}
    give_sheet(mix_sheet(prepared.plan, rows), data, out, language, as_json)


@app.command()
def windows(
    scenario: ScenarioFile,
    replications: LineReplicationsOption = 3,
    workers: WorkersOption = None,
    settings: Sets = None,
    seed: Seed = None,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """Window lengths, combined works and measures for the scenario's `works`, ranked by cost."""
    from station_abm.report.line.planner import planner_data, planner_sheet
    from station_abm.studies.line.planner import plan_windows

    draft = read_draft(scenario, settings, seed)
    check_out(out, draft)
    prepared = _prepared(draft, language)
    with progress_or_exit() as on_progress:
        plan = plan_windows(draft, replications, workers, on_progress)
    data = planner_data(plan) | {"warnings": prepared.warnings}
    give_sheet(planner_sheet(plan), data, out, language, as_json)


@app.command()
def season(
    scenario: ScenarioFile,
    works: Annotated[
        Path | None, typer.Option(help="A table of works, in the place of the scenario's.")
    ] = None,
    windows_out: Annotated[
        Path | None, typer.Option(help="Save the plan's windows as CSV, which `windows_table` reads.")
    ] = None,
    settings: Sets = None,
    seed: Seed = None,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """The days and hours that cost least for a list of works, and the trains that must be changed."""
    from station_abm.files.source import Disk
    from station_abm.files.writing import write_files
    from station_abm.report.line.season import season_data, season_sheet, windows_csv
    from station_abm.studies.line.season.planning import plan_season

    draft = read_draft(scenario, settings, seed)
    if works:
        draft = draft.changed(files={"season.works_table": Disk().read(works)})
    check_out(out, draft)
    check_out(windows_out, draft)
    _prepared(draft, language)
    with progress_or_exit() as on_progress:
        plan = plan_season(draft, on_progress)
    give_sheet(season_sheet(plan), season_data(plan), out, language, as_json)
    if windows_out:
        write_files({windows_out: windows_csv(plan, language)})


def _prepared(draft: "Draft", language: str) -> "PreparedLine":
    """The scenario, checked. Its warnings are printed at once, and not after the study's long wait."""
    from station_abm.studies.line.trials import prepared_line

    prepared = prepared_line(draft)
    warn(prepared.warnings, language)
    return prepared


def _capacity_data(study: "CapacityStudy") -> dict[str, Any]:
    def row_data(row: "Capacity") -> dict[str, Any]:
        return row._asdict() | {"probability": row.probability}

    names = {True: "with_windows", False: "without_windows"}
    data = row_data(study.own)
    data["table"] = [row_data(row) for row in study.table]
    data["critical_occupation_h"] = {names[windows]: hours for windows, hours in study.critical_h.items()}
    return data


def _mix_data(row: "MixRow") -> dict[str, Any]:
    data = row._asdict()
    if row.category:
        data["category"] = row.category.name
    return data
