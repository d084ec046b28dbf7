"""`station-abm run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station_abm.cli import studying
from station_abm.cli.terminal import ENGLISH, AsJson, Language, print_json, print_sheet, warn
from station_abm.errors import InputError, at
from station_abm.texts import Text, say

if TYPE_CHECKING:
    from station_abm.scenario import Draft, Run


def run(
    scenario: studying.ScenarioFile,
    layout: Annotated[Path | None, typer.Option(help="Use this layout instead of the scenario's.")] = None,
    wagons: Annotated[Path | None, typer.Option(help="Use this wagon list (CSV or XLSX).")] = None,
    plan: Annotated[Path | None, typer.Option(help="Follow this plan (CSV or XLSX).")] = None,
    settings: studying.Sets = None,
    seed: studying.Seed = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the tables, the switch list and report.html here."),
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
    draft = studying.read_draft(scenario, settings, seed, layout=layout, wagons=wagons, plan=plan)
    if all(option is None for option in (replications, scheduler, precision, journal)):
        _once(draft, out, audit, language, as_json)
    else:
        asked = studying.Asked(replications, workers, scheduler, precision, kpi, journal, audit)
        _replicated(draft, asked, out, language, as_json)


def _once(draft: "Draft", out: Path | None, audit: bool, language: str, as_json: bool) -> None:
    from station_abm.report.export import summary

    result = draft.prepared().run().checked()
    findings = result.audit() if audit else []
    written = _write(result, {}, out, language) if out else {}
    if as_json:
        data = {"kpis": result.kpis, "warnings": result.warnings, **result.details()}
        print_json(data | ({"audit": findings} if audit else {}))
    else:
        print_sheet(summary(result), language)
        warn([say(warning, language) for warning in result.warnings])
        _sign_off(audit and not findings, written, language)
    studying.complain_of(findings)


def _replicated(
    draft: "Draft", asked: studying.Asked, out: Path | None, language: str, as_json: bool
) -> None:
    """The files of a single run are those of the first replication."""
    from station_abm.report.studies import Report
    from station_abm.studies.study import Variant
    from station_abm.studies.variants import checked

    study = asked.study(checked([Variant(draft.name, draft)]), usual=1)
    (sample,), report = study.samples, Report(draft.name, study)
    if sample.failure:
        raise InputError(at(draft.file.name, sample.failure))
    written = {}
    if out:
        files = {
            "study.html": report.html(language),
            "study.xlsx": report.xlsx(language),
            **report.csv_files(),
        }
        written = _write(draft.prepared().run(), files, out, language)
    whole = report.data()
    data = {
        key: (whole["layouts"][0] | whole)[key] for key in ("kpis", "intervals", "replications", "stopped")
    }
    alone = [Text("One replication gives no interval.")] * (study.is_random and study.replications == 1)
    data |= {"warnings": [*sample.warnings, *alone]} | ({"audit": sample.findings} if asked.audit else {})
    studying.show(report, data if as_json else None, language)
    if not as_json:
        _sign_off(asked.audit and not sample.findings, written, language)
    studying.leave(study)


def _sign_off(is_sound: bool, written: dict[str, Path], language: str) -> None:
    if is_sound:
        print(say(Text("The auditor found no fault."), language))
    if written:
        print(say(Text("Open {report} to watch the run.", report=str(written["report.html"])), language))


def _write(result: "Run", more: dict[str, bytes], folder: Path, language: str) -> dict[str, Path]:
    from station_abm.files.writing import write_results
    from station_abm.report.export import result_files

    inputs = [file.path for file in result.prepared.files.values() if file.path]
    return studying.told(write_results(folder, result_files(result, language) | more, inputs), language)
