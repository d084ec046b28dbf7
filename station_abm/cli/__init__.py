"""The `station-abm` command. Each command imports what it needs when it runs, so that `--help` is quick."""

import codecs
import errno
import gc
import io
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from station_abm.cli import accumulation, compare, grade, layout, line, norm, project, run, station, sweep
from station_abm.cli.stage_line import StageLine
from station_abm.cli.terminal import Language, complain
from station_abm.errors import InputError
from station_abm.stages import listening

app = typer.Typer(
    help="Simulate and animate a railway station and its line. With no command, open the app.",
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in run.run, compare.compare, sweep.sweep, grade.grade:
    app.command()(command)
app.add_typer(layout.app, name="layout")
app.add_typer(project.app, name="project")
app.add_typer(norm.app, name="norm")
app.add_typer(station.app, name="station")
app.add_typer(line.app, name="line")
app.add_typer(accumulation.app, name="accumulation")


@app.callback(invoke_without_command=True)
def _default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        serve()


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="8765, or the next free one.")] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Don't open a browser.")] = False,
    language: Annotated[
        Language | None, typer.Option(help="Of a first visit. Without it, the browser's own.")
    ] = None,
) -> None:
    """Open the app."""
    from station_abm.web.server import serve_app

    serve_app(host, port, open_browser=not no_browser, language=language and language.value)


@app.command()
def examples(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Copy the shipped layouts and scenarios into a folder. Files that you changed there are kept."""
    from station_abm.files.source import examples_folder
    from station_abm.files.writing import write_files

    shipped = examples_folder()
    copies = {folder / path.relative_to(shipped): path.read_bytes() for path in sorted(shipped.rglob("*.*"))}
    new = {path: data for path, data in copies.items() if not path.exists()}
    write_files(new)
    message = f"Copied {len(new)} files to {folder}."
    if len(new) < len(copies):
        message += f" Kept {len(copies) - len(new)} that were there."
    print(message)


def main() -> None:
    """Run the command line. Bad input is said without a traceback, and exits with 2."""
    gc.set_threshold(50_000)  # imports and runs make many lasting objects, and few cycles
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page may lack a name's letters
            if codecs.lookup(stream.encoding).name == "ascii":  # as in the locale C
                stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        _run_and_flush()
    except InputError as error:
        complain(error)
        sys.exit(2)
    except OSError as error:  # the disk filled up under a library's temporary file, or under `> FILE`
        from station_abm.files.writing import unwritable

        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        complain(unwritable(error.filename or "station-abm", error))
        sys.stderr.flush()
        os._exit(2)  # an ordinary exit would try to write what is left, and fail again


def _run_and_flush() -> None:
    stage_line = StageLine()
    try:
        with listening(stage_line):
            app(prog_name="station-abm")
    finally:
        stage_line.wipe()
        sys.stdout.flush()
