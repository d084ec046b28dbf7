"""`station-abm sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from station_abm.cli import studying
from station_abm.cli.terminal import ENGLISH, AsJson, Language


def sweep(
    scenario: studying.ScenarioFile,
    ranges: Annotated[
        list[str],
        typer.Argument(
            metavar="KEY=VALUES...",
            help="One or two, such as lead_m=200..600:100 or frog=1/6,1/9. A KEY is any dotted key, or: "
            "a0, b0, d0, l_dp, frog, lead_m, track_m, tracks, throat, speed_kmh, wagons, cuts, parts, "
            "locomotives.",
        ),
    ],
    layout: Annotated[Path | None, typer.Option(help="Use this layout instead of the scenario's.")] = None,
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
    """Take one or two settings through a range, into a curve or a heat map."""
    from station_abm.files.source import Disk
    from station_abm.studies.sweep import Axis, swept

    studying.refuse_layout(scenario, "station-abm sweep SCENARIO.yaml KEY=VALUES --layout LAYOUT")
    axes = [Axis.read(typed) for typed in ranges]
    draft = studying.read_draft(scenario, settings, seed)
    layout_file = Disk().read(layout) if layout else None
    variants = swept(draft, axes, layout_file)
    options = studying.StudyOptions(replications, workers, scheduler, precision, kpi, journal, audit)
    studying.give_study(
        draft, variants, options, axes, prices=prices, out=out, language=language, as_json=as_json
    )
