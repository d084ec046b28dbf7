"""The results of a sorting run."""

from station_abm.report.sheet import Sheet, Table
from station_abm.report.sorting import words
from station_abm.report.sorting.norming import norming_sheet
from station_abm.report.sorting.printouts import report_html, switch_list_html
from station_abm.report.titles import titled
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text


def summary(run: SortingRun) -> Sheet:
    planned, objective = run.prepared.planned, run.prepared.settings.objective
    final = [
        (track, ", ".join(f"{destination} x{len(names)}" for destination, names in words.cuts(run, wagons)))
        for track, wagons in run.final.items()
        if wagons
    ]
    return Sheet(
        Text("{task} ({layout})", task=titled(run.prepared.name), layout=titled(run.trace.layout.name)),
        [words.basis(run), *([words.assurance(planned, objective)] if planned else [])],
        [
            Table(Text("Results"), (), words.figures(run)),
            Table(Text("At the end, from the throat"), (), final),
        ],
    )


def pages(run: SortingRun, language: str) -> dict[str, bytes]:
    norming = norming_sheet(run)
    return {
        "norming_sheet.xlsx": norming.xlsx(language),
        "norming_sheet.html": norming.html(language).encode(),
        "switch_list.html": switch_list_html(run, language).encode(),
        "report.html": report_html(run, language).encode(),
    }
