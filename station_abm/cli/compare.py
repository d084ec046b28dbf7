"""`station-abm compare`."""

from pathlib import Path
from typing import Annotated

import typer

from station_abm.cli import studying
from station_abm.cli.terminal import ENGLISH, AsJson, Language
from station_abm.errors import InputError
from station_abm.texts import Text


def compare(
    scenario: studying.ScenarioFile,
    layouts: Annotated[
        list[Path] | None, typer.Argument(help="Layouts, or other scenarios. The first is the baseline.")
    ] = None,
    variant: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE;...", help="A change of the baseline, such as 'Short: lead_m=300'."),
    ] = None,
    settings: studying.Sets = None,
    seed: studying.Seed = None,
    prices: studying.PricesFile = None,
    out: studying.StudyOut = None,
    replications: studying.ReplicationsOption = None,
    workers: studying.WorkersOption = None,
    scheduler: studying.Scheduler = None,
    precision: studying.Precise = None,
    kpi: studying.Kpi = None,
    journal: studying.JournalFile = None,
    audit: studying.Audit = False,
    language: Annotated[Language, typer.Option(help="Of the summary and the report.")] = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """Run layouts or variants on the same random trains, and say which differ."""
    from station_abm.files.source import Disk
    from station_abm.studies.variants import VariantWording, compared

    studying.refuse_layout(scenario, "station-abm compare SCENARIO.yaml LAYOUT LAYOUT")
    if not layouts and not variant:
        raise InputError(Text("Name the layouts to compare, or give a --variant."))
    draft = studying.read_draft(scenario, settings, seed)
    files = [Disk().read(path) for path in layouts or ()]
    changes = [VariantWording.read(typed) for typed in variant or ()]
    options = studying.StudyOptions(replications, workers, scheduler, precision, kpi, journal, audit)
    variants = compared(draft, files, changes)
    studying.give_study(
        draft, variants, options, (), prices=prices, out=out, language=language, as_json=as_json
    )
