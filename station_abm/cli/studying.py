"""What `run --replications`, `compare` and `sweep` share: options, the progress bar, and giving results."""

import signal
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from station_abm.cli.terminal import asked_language, checked_folder, print_json, print_sheet, warn
from station_abm.core.progress import ProgressCallback, Stopped
from station_abm.errors import InputError, at
from station_abm.stages import listening
from station_abm.texts import Text, say

if TYPE_CHECKING:
    from station_abm.report.studies import Report
    from station_abm.scenario import Draft
    from station_abm.studies.study import Study, Variant
    from station_abm.studies.sweep import Axis

MOST_FOR_PRECISION = 2000
STOPPED = 130  # the exit status after Ctrl+C
_PANEL = "Many runs"
_QUIET_S = 10  # between lines of progress, where there is no terminal


def _option(text: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=_PANEL, show_default=False, **more)


ScenarioFile = Annotated[Path, typer.Argument(help="A scenario file.")]
Sets = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Such as timing.speed_kmh=25.")
]
Seed = Annotated[int | None, typer.Option(help="The seed for all that is random.")]
Audit = Annotated[bool, typer.Option("--audit", help="Check each run independently; exit 1 on a fault.")]
StudyOut = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR", help="Write report.html, study.xlsx and the tables here.", callback=checked_folder
    ),
]
PricesFile = Annotated[Path | None, typer.Option(help="A YAML file of prices, for the cost.")]
ReplicationsOption = Annotated[
    int | None, _option("How many, each with its own seed. With --precision, the most.")
]
WorkersOption = Annotated[int | None, _option("Processes. Unless given: one, or every core for long work.")]
Scheduler = Annotated[str | None, _option("Run on this Dask cluster.", metavar="ADDRESS")]
Precise = Annotated[
    str | None, _option("Replicate until the interval's half-width is this: 1%, or 30.", metavar="WIDTH")
]
Kpi = Annotated[str | None, _option("The KPI for the verdict and for --precision.", metavar="KEY")]
JournalFile = Annotated[Path | None, _option("Save runs here as they end, and go on from those it has.")]


@dataclass(frozen=True)
class StudyOptions:
    """The options that say how a study runs."""

    replications: int | None
    workers: int | None
    scheduler: str | None
    precision: str | None
    kpi: str | None
    journal: Path | None
    audit: bool

    def study(self, variants: Sequence["Variant"], usual: int, of_differences: bool = False) -> "Study":
        """Run the variants under a progress bar, `usual` times each unless the options say otherwise."""
        from station_abm.studies.runner import Runner
        from station_abm.studies.study import MAX_RUNS, Precision, replicate, usual_replications

        precision = None
        if self.precision is not None:
            precision = Precision.read(self.precision, of_differences)
            usual = min(MOST_FOR_PRECISION, MAX_RUNS // len(variants))
        count = self.replications
        if count is None:
            count = usual_replications(variants, usual)
        runner = Runner(self.workers, self.scheduler, self.journal)
        if runner.journal:
            warn(runner.journal.warnings, asked_language())
        with progress_bar() as on_progress:
            return replicate(
                variants, count, runner, on_progress, kpi=self.kpi, precision=precision, audit=self.audit
            )


def read_draft(
    scenario: Path,
    settings: Sequence[str] | None,
    seed: int | None,
    encoding: str | None = None,
    **paths: Path | None,
) -> "Draft":
    """The scenario as the options change it. `paths` are files to use in the place of its own, by key."""
    from station_abm.files.source import Disk
    from station_abm.project.archive import scenario_file
    from station_abm.scenario import Draft

    files = {role: Disk().read(path) for role, path in paths.items() if path}
    values = dict(typed_setting(typed) for typed in settings or [])
    if seed is not None:
        values["seed"] = seed
    if encoding:
        values["encoding"] = encoding
    return Draft.read(scenario_file(scenario)).changed(values, files)


def refuse_layout(scenario: Path, usage: str) -> None:
    """Refuse a layout in the place of the scenario. `usage` is the command as it should be typed."""
    from station_abm.project.archive import is_yaml, scenario_file
    from station_abm.studies.layouts import typed

    file = scenario_file(scenario)
    document = typed(file)
    if document is None:
        is_refused = not is_yaml(file.name)  # reading a faulty YAML file says more
    else:
        is_refused = "kind" not in document.data and "layout" not in document.data
    if is_refused:
        cause = Text(
            "this is no scenario. A scenario comes first, and says what work is done on the layouts: "
            "{usage}. If you have none, the app's Compare page invents one.",
            usage=usage,
        )
        raise file.error(cause)


def check_out(out: Path | None, draft: "Draft", *other_inputs: Path) -> None:
    """Refuse an `--out` file that is one of the inputs, which may be spreadsheets too, before any work."""
    from station_abm.files.writing import check_writable

    if out:
        paths = [file.path for file in draft.all_files() if file.path]
        check_writable(out, [*paths, *other_inputs])


def typed_setting(typed: str) -> tuple[str, Any]:
    """The key and the value of a `--set`."""
    from station_abm.files.document import read_value
    from station_abm.files.source import legible

    key, equals, value = legible(typed).partition("=")
    if not equals or not key.strip():
        raise InputError(at(f"--set {typed}", Text("write it as KEY=VALUE, such as timing.speed_kmh=25.")))
    return key.strip(), read_value(value, f"--set {key}")


def give_study(
    draft: "Draft",
    variants: Sequence["Variant"],
    options: StudyOptions,
    axes: Sequence["Axis"],
    *,
    prices: Path | None,
    out: Path | None,
    language: str,
    as_json: bool,
) -> None:
    """Runs a comparison or a sweep, and prints it."""
    from station_abm.files.document import read_document
    from station_abm.files.source import Disk
    from station_abm.report.studies import Report, title
    from station_abm.report.studies.scene import pictures
    from station_abm.studies.cost import Prices

    tariff = Prices()
    if prices:
        tariff = read_document(Disk().read(prices)).validate(Prices)
    if axes:
        study = options.study(variants, usual=10)
    else:
        study = options.study(variants, usual=20, of_differences=True)
    report = Report(title(draft.name, axes), study, axes, tariff)
    if as_json:  # first, so that a disk that has filled up meanwhile doesn't lose the figures
        print_json(report.data(language))
    else:
        print_report(report, language)
    if out:
        page = report.html(language, pictures(variants, plans=not study.is_stopped))
        files = {"report.html": page, "study.xlsx": report.xlsx(language), **report.csv_files()}
        written = write(out, files, _input_paths(variants), language)
        if not as_json:
            print(say(Text("The report is in {report}.", report=str(written["report.html"])), language))
    exit_if_faulty_or_stopped(study)


def print_report(report: "Report", language: str) -> None:
    """Print a study's sheet, and its warnings on standard error."""
    print_sheet(report.sheet(with_warnings=False), language)
    warn(report.warnings, language)


def exit_if_faulty_or_stopped(study: "Study") -> None:
    """End the command with 1 if the auditor found a fault in any run, or as after Ctrl+C."""
    exit_on_findings([finding for sample in study.samples for finding in sample.findings])
    if study.is_stopped:
        raise typer.Exit(STOPPED)


def exit_on_findings(findings: Sequence[str]) -> None:
    """If the auditor found faults, print them and end the command with 1."""
    if findings:
        print("The auditor found faults:", *findings, sep="\n  ", file=sys.stderr)
        raise typer.Exit(1)


def write(folder: Path, files: Mapping[str, bytes], inputs: list[Path], language: str) -> dict[str, Path]:
    """Write results, never over `inputs`, and give their paths. Warns of each name that was taken."""
    from station_abm.files.writing import write_results

    written = write_results(folder, files, inputs)
    for name, path in written.items():
        if path.name != name:
            kept = Text("your {name} is kept, and the result is in {path}.", name=name, path=str(path))
            warn([kept], language)
    return written


def _input_paths(variants: Sequence["Variant"]) -> list[Path]:
    paths: set[Path] = set()
    for variant in variants:
        paths.update(file.path for file in variant.draft.files().values() if file.path)
    return list(paths)


@contextmanager
def progress_bar() -> Iterator[ProgressCallback]:
    """A bar on standard error. Ctrl+C stops the study and keeps what has finished; a second one quits."""
    from rich.console import Console
    from rich.progress import Progress

    stop = threading.Event()
    console = Console(stderr=True)
    printed_at_s = time.monotonic()
    bar = Progress(console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False)
    task = bar.add_task("Ctrl+C stops", total=1)

    def on_progress(share: float) -> bool:
        nonlocal printed_at_s
        bar.update(task, completed=share)
        if bar.disable and time.monotonic() > printed_at_s + _QUIET_S:
            print(f"{share:.0%}", file=sys.stderr, flush=True)
            printed_at_s = time.monotonic()
        return not stop.is_set()

    def interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, usual_handler)

    usual_handler = signal.signal(signal.SIGINT, interrupt)
    try:
        with bar, listening(None):  # the stages of a single run would only get in its way
            yield on_progress
    finally:
        signal.signal(signal.SIGINT, usual_handler)


@contextmanager
def progress_or_exit() -> Iterator[ProgressCallback]:
    """A progress bar for a study that has no result if it is stopped. That ends the command."""
    try:
        with progress_bar() as on_progress:
            yield on_progress
    except Stopped:
        raise typer.Exit(STOPPED) from None
