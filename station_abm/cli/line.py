"""`station-abm line`: the studies of a scenario of `kind: line`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from station_abm.cli.studying import (
    STOPPED,
    ScenarioFile,
    Seed,
    Sets,
    WorkersOption,
    progress_bar,
    read_draft,
)
from station_abm.cli.terminal import ENGLISH, AsJson, Language, Out, give_sheet
from station_abm.core.progress import ProgressCallback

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
    from station_abm.studies.line.bench import line_job

    with _watched() as on_progress:
        found = stops.bottleneck(line_job(read_draft(scenario, settings, seed)), on_progress)
    data = found._asdict() | {"stations": [each._asdict() for each in found.stations]}
    give_sheet(bottleneck_sheet(found), out, language, as_json and data, scenario)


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
    from station_abm.studies.line import capacity as study

    draft = read_draft(scenario, settings, seed)
    with _watched() as on_progress:
        found = study.capacity(draft, occupation_h or study.OCCUPATIONS_H, replications, workers, on_progress)
    own, *table = (row._asdict() | {"probability": row.probability} for row in (found.own, *found.table))
    critical_h = {"with_windows" if has else "without_windows": h for has, h in found.critical_h.items()}
    data = {**own, "table": table, "critical_occupation_h": critical_h}
    give_sheet(capacity_sheet(found), out, language, as_json and data, scenario)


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
    from station_abm.studies.line import mix as study
    from station_abm.studies.line.bench import line_job

    prepared = line_job(read_draft(scenario, settings, seed))
    with _watched() as on_progress:
        found = study.mix(prepared, on_progress)
    rows = [row._asdict() | {"category": row.category and row.category.name} for row in found]
    give_sheet(mix_sheet(prepared.plan, found), out, language, as_json and {"rows": rows}, scenario)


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

    with _watched() as on_progress:
        plan = plan_windows(read_draft(scenario, settings, seed), replications, workers, on_progress)
    give_sheet(planner_sheet(plan), out, language, as_json and planner_data(plan), scenario)


@contextmanager
def _watched() -> Iterator[ProgressCallback]:
    from station_abm.studies.line.bench import Stopped

    try:
        with progress_bar() as on_progress:
            yield on_progress
    except Stopped:
        raise typer.Exit(STOPPED) from None
