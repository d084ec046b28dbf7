"""The results of a sorting run."""

from collections.abc import Sequence

from station_abm.report.sheet import Sheet, Table
from station_abm.report.sorting import words
from station_abm.report.sorting.norming import norming_sheet
from station_abm.report.sorting.printouts import report_html, switch_list_html
from station_abm.report.sorting.rolls import rolls_table
from station_abm.report.titles import titled
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text


def summary(run: SortingRun) -> Sheet:
    """The run's figures, and what stands on each track at the end."""
    prepared = run.prepared
    title = Text("{task} ({layout})", task=titled(prepared.name), layout=titled(run.trace.layout.name))
    sentences = [words.basis(run)]
    if prepared.planned:
        sentences.append(words.assurance(prepared.planned, prepared.settings.objective))
    final = [(track, _listed_cuts(run, wagons)) for track, wagons in run.final.items() if wagons]
    tables = [
        Table(Text("Results"), (), words.figures(run)),
        Table(Text("At the end, from the throat"), (), final),
    ]
    if run.trace.rolls:
        tables.append(rolls_table(run))
    if prepared.planned and prepared.planned.alternatives:
        tables.append(Table(Text("Other good plans"), (), words.alternatives(prepared.planned)))
    return Sheet(title, sentences, tables)


def pages(run: SortingRun, language: str) -> dict[str, bytes]:
    """The run's report and printouts, by their files' names."""
    norming = norming_sheet(run)
    return {
        "norming_sheet.xlsx": norming.xlsx(language),
        "norming_sheet.html": norming.html(language).encode(),
        "switch_list.html": switch_list_html(run, language).encode(),
        "report.html": report_html(run, language).encode(),
    }


def _listed_cuts(run: SortingRun, wagons: Sequence[str]) -> str:
    return ", ".join(f"{destination} x{len(names)}" for destination, names in words.cuts(run, wagons))
