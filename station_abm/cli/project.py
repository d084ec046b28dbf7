"""`station-abm project`: the app's saved projects, for whoever runs the app."""

from pathlib import Path
from typing import Annotated

import typer

from station_abm.errors import InputError, at
from station_abm.texts import Text

app = typer.Typer(help="List and download the projects that the app has saved here.", no_args_is_help=True)


@app.command("list")
def list_projects() -> None:
    """Give the key, the last change and the name of every visitor's projects."""
    from station_abm.project.shelf import Shelf

    for shelf in Shelf.all():
        for line in shelf.listed():
            print(f"{line.key}  {line.saved_at:%Y-%m-%d %H:%M}  {line.problem or line.name}")


@app.command()
def download(
    key: Annotated[str, typer.Argument(help="As `project list` gives it.")],
    out: Annotated[Path, typer.Option("--out", "-o", metavar="FILE.zip", help="Where to write it.")],
) -> None:
    """Write a project as a zip, which the app opens and `run` takes. It needs no browser."""
    from station_abm.files.writing import write_files
    from station_abm.project.archive import project_archive
    from station_abm.project.shelf import Shelf

    if out.exists():
        raise InputError(at(str(out), Text("this file exists. Give another name.")))
    for shelf in Shelf.all():
        if key in {line.key for line in shelf.listed()}:
            write_files({out: project_archive(shelf.folder(key).read().project)})
            return
    raise InputError(at(key, Text("there is no such project. `station-abm project list` gives their keys.")))
