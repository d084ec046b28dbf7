"""`station-abm grade`."""

from pathlib import Path
from typing import Annotated

import typer

from station_abm.cli import studying
from station_abm.cli.terminal import (
    ENGLISH,
    AsJson,
    EncodingOption,
    Language,
    checked_sheet_path,
    is_page,
    print_json,
    print_sheet,
    warn,
)


def grade(
    scenario: studying.ScenarioFile,
    plan: Annotated[Path, typer.Argument(help="The plan to grade (CSV or XLSX).")],
    layout: Annotated[Path | None, typer.Option(help="Use this layout instead of the scenario's.")] = None,
    wagons: Annotated[Path | None, typer.Option(help="Use this wagon list (CSV or XLSX).")] = None,
    encoding: EncodingOption = None,
    settings: studying.Sets = None,
    seed: studying.Seed = None,
    out: Annotated[
        Path | None,
        typer.Option(
            help="Save the debrief as .xlsx, or as .html with both runs.", callback=checked_sheet_path
        ),
    ] = None,
    language: Annotated[Language, typer.Option(help="Of the debrief.")] = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """Score a shunting plan against the planner's, and say what each step cost."""
    from station_abm.files.source import Disk
    from station_abm.files.writing import write_files
    from station_abm.report.training.debrief import debrief, debrief_html, debrief_sheet
    from station_abm.training.grading import as_data, grade_plan

    draft = studying.read_draft(scenario, settings, seed, encoding, layout=layout, wagons=wagons)
    studying.check_out(out, draft, plan)
    review = grade_plan(draft, draft.as_table(Disk().read(plan)))
    if out or not as_json:
        data = debrief(review, "sorting", draft.name, language, review.run.unmet[:8])
    if out:
        saved = debrief_html(data, language).encode() if is_page(out) else debrief_sheet(data).xlsx(language)
        inputs = [file.path for file in review.run.prepared.files.values() if file.path]
        write_files({out: saved}, inputs)
    if as_json:
        print_json(as_data(review))
    else:
        print_sheet(debrief_sheet(data), language)
        warn(review.run.warnings, language)
