"""`station-abm accumulation`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from station_abm.cli.studying import Seed, Sets, check_out, read_draft
from station_abm.cli.terminal import ENGLISH, AsJson, EncodingOption, Language, Out, give_sheet, warn

if TYPE_CHECKING:
    from station_abm.studies.accumulation import TriedPolicy

app = typer.Typer(help="When should a transfer train leave?", no_args_is_help=True)

AccumulationArgument = Annotated[Path, typer.Argument(help="A scenario of kind accumulation.")]
LogOption = Annotated[
    Path | None, typer.Option("--wagons", help="Replay this log of arrivals (CSV or XLSX).")
]
RunsOption = Annotated[int, typer.Option(min=1, max=1000, help="Runs of each setting, for 95 % intervals.")]
ProcessesOption = Annotated[int, typer.Option(min=1, help="Processes for the replications.")]


@app.command()
def policies(
    scenario: AccumulationArgument,
    log: LogOption = None,
    encoding: EncodingOption = None,
    settings: Sets = None,
    seed: Seed = None,
    replications: RunsOption = 1,
    workers: ProcessesOption = 1,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """Put the policies side by side on the same arrivals, and recommend one."""
    from station_abm.report.accumulation.sheets import side_by_side_sheet
    from station_abm.studies.accumulation import prepared_accumulation, side_by_side

    draft = read_draft(scenario, settings, seed, encoding, wagons=log)
    check_out(out, draft)
    study = side_by_side(prepared_accumulation(draft)).replicated(draft, replications, workers)
    sheet = side_by_side_sheet(study)
    warnings = study.trials.prepared.warnings
    data = _data(study.options, study.own, study.best, sheet.sentences[0], warnings)
    give_sheet(sheet, data, out, language, as_json)
    if not as_json:
        warn(warnings, language)


@app.command()
def search(
    scenario: AccumulationArgument,
    reliability: Annotated[
        float | None, typer.Option(help="The target, such as 0.95, instead of the scenario's.")
    ] = None,
    log: LogOption = None,
    encoding: EncodingOption = None,
    settings: Sets = None,
    seed: Seed = None,
    replications: RunsOption = 5,
    workers: ProcessesOption = 1,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """Find the cheapest policy, number of slots and train size that meets a reliability target."""
    from station_abm.report.accumulation.sheets import search_sheet
    from station_abm.studies import accumulation

    settings = list(settings or [])
    if reliability is not None:
        settings.append(f"reliability_target={reliability}")
    draft = read_draft(scenario, settings, seed, encoding, wagons=log)
    check_out(out, draft)
    study = accumulation.search(draft, replications, workers)
    sheet = search_sheet(study)
    warnings = study.trials.prepared.warnings
    data = _data(study.finalists, study.own, study.best, sheet.sentences[0], warnings)
    give_sheet(sheet, data, out, language, as_json)
    if not as_json:
        warn(warnings, language)


def _data(
    options: "Sequence[TriedPolicy]",
    own: "TriedPolicy",
    best: "TriedPolicy | None",
    sentence: str,
    warnings: Sequence[str],
) -> dict[str, Any]:
    return {
        "recommendation": sentence,
        "best": _option_data(best) if best else None,
        "own": _option_data(own),
        "options": [_option_data(option) for option in options],
        "warnings": list(warnings),
    }


def _option_data(option: "TriedPolicy") -> dict[str, Any]:
    from station_abm.studies.accumulation import overrides

    intervals = {}
    if option.runs:
        for kpi in option.kpis:
            interval = option.interval(kpi)
            intervals[kpi] = [interval.low, interval.high]
    return {"setting": overrides(option.departures), "kpis": option.kpis, "intervals": intervals}
