"""`station-abm station`: the studies of a scenario of `kind: station`."""

from pathlib import Path
from typing import Annotated

import typer

from station_abm.cli.studying import ScenarioFile, Seed, Sets, check_out, progress_or_exit, read_draft
from station_abm.cli.terminal import ENGLISH, AsJson, EncodingOption, Language, Out, give_sheet, warn

app = typer.Typer(help="Studies of a station.", no_args_is_help=True)

CountedDays = Annotated[
    int | None,
    typer.Option(help="The days counted in each run, after its warm-up. More narrow the interval."),
]
RecordFile = Annotated[Path, typer.Argument(help="A table of actual times, with a row for each train.")]


@app.command()
def capacity(
    scenario: ScenarioFile,
    days: CountedDays = None,
    settings: Sets = None,
    seed: Seed = None,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """The trains and wagons that it can pass a day, what limits them, and what would limit them next."""
    from station_abm.report.station_studies.capacity import capacity_data, capacity_sheet
    from station_abm.studies.station.capacity import study

    draft = read_draft(scenario, settings, seed)
    check_out(out, draft)
    with progress_or_exit() as on_progress:
        measured = study.capacity(draft, days, on_progress)
    give_sheet(capacity_sheet(measured), capacity_data(measured, language), out, language, as_json)
    if not as_json:
        warn(measured.warnings, language)


@app.command()
def check(
    scenario: ScenarioFile,
    record: RecordFile,
    encoding: EncodingOption = None,
    settings: Sets = None,
    seed: Seed = None,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """The model against the record of a real day, and the durations that would fit that day better."""
    from station_abm.files.source import Disk
    from station_abm.report.station_studies.check import check_data, check_sheet
    from station_abm.studies.station.check import study

    draft = read_draft(scenario, settings, seed, encoding)
    record_file = draft.as_table(Disk().read(record))
    check_out(out, draft, record)
    with progress_or_exit() as on_progress:
        checked = study.check(draft, record_file, on_progress)
    give_sheet(check_sheet(checked), check_data(checked, language), out, language, as_json)
    if not as_json:
        warn(checked.warnings, language)
