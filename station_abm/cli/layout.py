"""`station-abm layout`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station_abm.cli.terminal import AsJson, print_json, print_table, warn
from station_abm.errors import InputError, at
from station_abm.texts import Text

if TYPE_CHECKING:
    from station_abm.track.layout import Layout

app = typer.Typer(help="Inspect and import track layouts.", no_args_is_help=True)

Source = Annotated[Path, typer.Argument(help="YAML, OpenStreetMap XML or Overpass JSON.")]
Clearance = Annotated[
    float | None, typer.Option(help="How far apart two tracks are at a clearance post; 4.1 unless given.")
]


@app.command()
def show(file: Source, clearance_m: Clearance = None, as_json: AsJson = False) -> None:
    """List a layout's tracks with their useful lengths."""
    from station_abm.track.load import load_layout

    _describe(load_layout(file, clearance_m=clearance_m), as_json)


@app.command("import")
def import_(
    file: Source,
    out: Annotated[Path, typer.Option("-o", "--out", help="The YAML file to write.")],
    clearance_m: Clearance = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a different file of that name.")] = False,
    as_json: AsJson = False,
) -> None:
    """Save a layout in the general form, to edit it or to load it quicker."""
    from station_abm.files.source import Disk
    from station_abm.files.writing import write_files
    from station_abm.track.load import convert_layout

    data, layout = convert_layout(Disk().read(file), clearance_m)
    if not force and out.is_file() and not out.samefile(file) and Disk().read(out).data not in (data, b""):
        raise InputError(at(str(out), Text("this file exists. Choose another name, or add --force.")))
    write_files({out: data}, inputs=[file])
    _describe(layout, as_json)


def _describe(layout: "Layout", as_json: bool) -> None:
    from station_abm.track.summary import summary

    facts = summary(layout)
    if as_json:
        print_json(facts)
        return
    print(
        f"{layout.name}: {facts['track_length_m']:.0f} m of rail; turnouts: {facts['turnouts']}, "
        f"slips: {facts['slips']}, diamonds: {facts['diamonds']}\n"
    )
    rows = [("track", "useful length, m", "post, m", "ends A and B")]
    for track in facts["leads"] + facts["tracks"]:
        post = (
            "lead" if track["name"] in layout.leads else f"{track['post_m']:.1f}" if "post_m" in track else ""
        )
        rows.append((track["name"], f"{track['length_m']:.1f}", post, f"{track['A']} | {track['B']}"))
    print_table(rows, right=[1, 2])
    if layout.credit:
        print(f"\n{layout.credit}")
    warn(layout.warnings)
