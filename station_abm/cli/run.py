"""`station-abm run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from station_abm.cli import studying
from station_abm.cli.terminal import (
    ENGLISH,
    AsJson,
    EncodingOption,
    Language,
    checked_folder,
    print_json,
    print_sheet,
    warn,
)
from station_abm.errors import InputError, at
from station_abm.stages import planning_stage
from station_abm.texts import Text, say

if TYPE_CHECKING:
    from station_abm.report.studies import Report
    from station_abm.scenario import Draft, Run


def run(
    scenario: studying.ScenarioFile,
    layout: Annotated[Path | None, typer.Option(help="Use this layout instead of the scenario's.")] = None,
    wagons: Annotated[Path | None, typer.Option(help="Use this wagon list (CSV or XLSX).")] = None,
    plan: Annotated[Path | None, typer.Option(help="Follow this plan (CSV or XLSX).")] = None,
    encoding: EncodingOption = None,
    settings: studying.Sets = None,
    seed: studying.Seed = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Write the tables, the switch list and report.html here.",
            callback=checked_folder,
        ),
    ] = None,
    replications: studying.ReplicationsOption = None,
    workers: studying.WorkersOption = None,
    scheduler: studying.Scheduler = None,
    precision: studying.Precise = None,
    kpi: studying.Kpi = None,
    journal: studying.JournalFile = None,
    audit: studying.Audit = False,
    language: Annotated[Language, typer.Option(help="Of the summary and the printouts.")] = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """Simulate a scenario, once or many times."""
    draft = studying.read_draft(scenario, settings, seed, encoding, layout=layout, wagons=wagons, plan=plan)
    if all(option is None for option in (replications, scheduler, precision, journal)):
        _once(draft, out, audit, language, as_json)
    else:
        options = studying.StudyOptions(replications, workers, scheduler, precision, kpi, journal, audit)
        _replicated(draft, options, out, language, as_json)


def _once(draft: "Draft", out: Path | None, audit: bool, language: str, as_json: bool) -> None:
    from station_abm.report.export import summary

    with planning_stage() as on_progress:
        prepared = draft.prepared(on_progress)
    result = prepared.run().checked()
    findings = []
    if audit:
        findings = result.audit()
    written = {}
    if out:
        written = _write(result, {}, out, language)
    if as_json:
        data = {"kpis": result.kpis, "warnings": result.warnings, **result.details()}
        if audit:
            data["audit"] = findings
        print_json(data)
    else:
        print_sheet(summary(result), language)
        warn(result.warnings, language)
        _sign_off(audit and not findings, written, language)
    studying.exit_on_findings(findings)


def _replicated(
    draft: "Draft", options: studying.StudyOptions, out: Path | None, language: str, as_json: bool
) -> None:
    """The files of a single run are those of the first replication."""
    from station_abm.report.studies import Report
    from station_abm.studies.study import Variant
    from station_abm.studies.variants import checked

    study = options.study(checked([Variant(draft.name, draft)]), usual=1)
    (sample,) = study.samples
    report = Report(draft.name, study)
    if sample.failure:
        raise InputError(at(draft.file.name, sample.failure))
    if as_json:  # first, so that a disk that has filled up meanwhile doesn't lose the figures
        print_json(_replicated_data(report, options.audit))
    else:
        studying.print_report(report, language)
    written = {}
    if out:
        files = {"study.html": report.html(language), "study.xlsx": report.xlsx(language)}
        written = _write(draft.prepared().run(), files | report.csv_files(), out, language)
    if not as_json:
        _sign_off(options.audit and not sample.findings, written, language)
    studying.exit_if_faulty_or_stopped(study)


def _replicated_data(report: "Report", audit: bool) -> dict[str, Any]:
    study = report.study
    (sample,) = study.samples
    whole = report.data()
    (own,) = whole["layouts"]
    figures = own | whole
    data = {key: figures[key] for key in ("kpis", "intervals", "replications", "stopped")}
    data["warnings"] = list(sample.warnings)
    if study.is_random and study.replications == 1:
        data["warnings"].append(Text("One replication gives no interval."))
    if audit:
        data["audit"] = sample.findings
    return data


def _sign_off(is_sound: bool, written: dict[str, Path], language: str) -> None:
    if is_sound:
        print(say(Text("The auditor found no fault."), language))
    if written:
        print(say(Text("Open {report} to watch the run.", report=str(written["report.html"])), language))


def _write(result: "Run", more: dict[str, bytes], folder: Path, language: str) -> dict[str, Path]:
    from station_abm.report.export import result_files

    inputs = [file.path for file in result.prepared.files.values() if file.path]
    return studying.write(folder, result_files(result, language) | more, inputs, language)
