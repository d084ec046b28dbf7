"""`station-abm run`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from station_abm.cli.terminal import ENGLISH, AsJson, Language, print_json, print_sheet, warn
from station_abm.errors import InputError, at
from station_abm.texts import Text, say

if TYPE_CHECKING:
    from station_abm.scenario import Run


def run(
    scenario: Annotated[Path, typer.Argument(help="A scenario file.")],
    layout: Annotated[Path | None, typer.Option(help="Use this layout instead of the scenario's.")] = None,
    wagons: Annotated[Path | None, typer.Option(help="Use this wagon list (CSV or XLSX).")] = None,
    plan: Annotated[Path | None, typer.Option(help="Follow this plan (CSV or XLSX).")] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Such as timing.speed_kmh=25.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="The seed for all that is random.")] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the tables, the switch list and report.html here."),
    ] = None,
    audit: Annotated[
        bool, typer.Option("--audit", help="Check the run independently; exit 1 on a fault.")
    ] = False,
    language: Annotated[Language, typer.Option(help="Of the summary and the printouts.")] = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """Simulate a scenario."""
    from station_abm.files.source import Disk
    from station_abm.report.export import summary
    from station_abm.scenario import Draft

    given = {"layout": layout, "wagons": wagons, "plan": plan}
    files = {role: Disk().read(path) for role, path in given.items() if path}
    values = dict(map(_setting, settings or [])) | ({} if seed is None else {"seed": seed})
    result = Draft.read(Disk().read(scenario)).changed(values, files).job().run().checked()
    findings = result.audit() if audit else []
    written = _write(result, out, language) if out else {}
    if as_json:
        data = {"kpis": result.kpis, "warnings": result.warnings, **result.details()}
        print_json(data | ({"audit": findings} if audit else {}))
    else:
        print_sheet(summary(result), language)
        warn([say(warning, language) for warning in result.warnings])
        if audit and not findings:
            print(say(Text("The auditor found no fault."), language))
        if out:
            print(say(Text("Open {report} to watch the run.", report=str(written["report.html"])), language))
    if findings:
        print("The auditor found faults:", *findings, sep="\n  ", file=sys.stderr)
        raise typer.Exit(1)


def _write(result: "Run", folder: Path, language: str) -> dict[str, Path]:
    from station_abm.files.writing import write_results
    from station_abm.report.export import result_files

    inputs = [file.path for file in result.job.files.values() if file.path]
    written = write_results(folder, result_files(result, language), inputs)
    for name, path in written.items():
        if path.name != name:
            warn(
                [
                    say(
                        Text("your {name} is kept, and the result is in {path}.", name=name, path=str(path)),
                        language,
                    )
                ]
            )
    return written


def _setting(typed: str) -> tuple[str, Any]:
    from station_abm.files.document import read_value

    key, equals, value = typed.partition("=")
    if not equals or not key.strip():
        raise InputError(at(f"--set {typed}", Text("write it as KEY=VALUE, such as timing.speed_kmh=25.")))
    return key.strip(), read_value(value, f"--set {key}")
