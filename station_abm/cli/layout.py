"""`station-abm layout`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from station_abm.cli.layout_summary import describe
from station_abm.cli.norm import option_name, options_as
from station_abm.cli.proposals import FromTrack, Numbered, show_connections, with_proposed_numbers
from station_abm.cli.studying import typed_setting
from station_abm.cli.terminal import ENGLISH, AsJson, Language, Out, give_sheet, warn
from station_abm.errors import InputError, at, not_a_choice
from station_abm.texts import Text

if TYPE_CHECKING:
    from station_abm.track.editing import Design

app = typer.Typer(help="Inspect, import and export track layouts.", no_args_is_help=True)

LayoutArgument = Annotated[
    Path,
    typer.Argument(
        help="YAML, DXF, a shapefile, GeoPackage, GeoJSON, OpenStreetMap, railML or Robust-Rail. "
        "It may be packed by zip, gzip or bzip2."
    ),
]
ClearanceOption = Annotated[
    float | None, typer.Option(help="How far apart two tracks are at a clearance post; 4.1 unless given.")
]
Layers = Annotated[
    list[str] | None, typer.Option("--layer", help="A layer that holds track. Repeat it for more.")
]
Units = Annotated[str | None, typer.Option(help="Of a drawing: mm, cm, dm, m, km, in, ft or yd.")]
Crs = Annotated[str | None, typer.Option(help="The projection of a GIS file, such as EPSG:32632, or local.")]
EncodingOption = Annotated[str | None, typer.Option(help="Of a file that declares none, such as cp1250.")]
BoxOption = Annotated[
    str | None, typer.Option(help="Keep only what lies within WEST,SOUTH,EAST,NORTH, in degrees.")
]
Snap = Annotated[float | None, typer.Option(help="Ends nearer than this are joined; 0.5 unless given.")]
Rulings = Annotated[list[str] | None, typer.Option(metavar="N=CHOICE", help="Choose otherwise for guess N.")]
Force = Annotated[bool, typer.Option("--force", help="Replace a different file of that name.")]


@app.command()
def show(
    context: typer.Context,
    file: LayoutArgument,
    clearance_m: ClearanceOption = None,
    layers: Layers = None,
    units: Units = None,
    crs: Crs = None,
    encoding: EncodingOption = None,
    bbox: BoxOption = None,
    snap_m: Snap = None,
    overrule: Rulings = None,
    from_track: FromTrack = None,
    as_json: AsJson = False,
) -> None:
    """List a layout's tracks with their useful lengths, what had to be guessed, and what is proposed."""
    from station_abm.track.proposals import propose

    design = _open(file, context.params)
    if from_track is None:
        describe(design, as_json, propose(design.form, design.layout))
    else:
        show_connections(design.layout, from_track, as_json)


@app.command("import")
def import_(
    context: typer.Context,
    file: LayoutArgument,
    out: Annotated[Path, typer.Option("-o", "--out", help="The YAML file to write.")],
    clearance_m: ClearanceOption = None,
    layers: Layers = None,
    units: Units = None,
    crs: Crs = None,
    encoding: EncodingOption = None,
    bbox: BoxOption = None,
    snap_m: Snap = None,
    overrule: Rulings = None,
    numbered: Numbered = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Save a layout in the general form, to edit it or to load it quicker."""
    from station_abm.track.writing import as_yaml

    design = _open(file, context.params)
    if numbered:
        design = with_proposed_numbers(design)
    _write(out, as_yaml(design.form), file, force)
    describe(design, as_json)


@app.command()
def hump(
    file: LayoutArgument,
    out: Annotated[Path, typer.Option("-o", "--out", help="The YAML file to write.")],
    crest: Annotated[
        str | None, typer.Option(help="The rail of the crest. Without it, each crest that is marked.")
    ] = None,
    at_m: Annotated[float | None, typer.Option(help="How far the crest is from the rail's end A.")] = None,
    towards: Annotated[str | None, typer.Option(help="The end to which cuts roll: A or B.")] = None,
    figures: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A figure of the hump, such as descent_m=40."),
    ] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Lay a usual hump's profile and retarders on a yard that has none, and save it."""
    from station_abm.files.document import Document
    from station_abm.track.editing import edited
    from station_abm.track.hump_form import HumpForm
    from station_abm.track.writing import as_yaml

    design = _open(file, {})
    crests = [crest] if crest else [hump.way.rail.name for hump in design.layout.humps]
    if not crests:
        raise InputError(at(str(file), Text("no crest is marked. Name its rail with --crest.")))
    document = Document("--set", {})
    for figure in figures or ():
        document.override(*typed_setting(figure))
    typed = {"at_m": at_m, "towards": towards, "figures": document.validate(HumpForm)}
    for name in crests:
        design = edited(design, "lay_hump", typed | {"name": name})
    _write(out, as_yaml(design.form), file, force)
    describe(design, as_json)


@app.command("check-hump")
def check_hump(
    context: typer.Context,
    file: LayoutArgument,
    hump: Annotated[str | None, typer.Option(help="Its name, if there are several.")] = None,
    track: Annotated[str | None, typer.Option(help="For the curves; else the hardest.")] = None,
    humping_kmh: float = 5,
    headwind_ms: Annotated[float, typer.Option(help="In winter.")] = 4,
    temperature_c: Annotated[float, typer.Option(help="In winter.")] = -15,
    design_point_m: Annotated[float, typer.Option(help="Past a track's last retarder.")] = 50,
    bad_mass_t: float = 22,
    bad_resistance: Annotated[float, typer.Option(help="In N/kN.")] = 4.5,
    good_mass_t: float = 85,
    good_resistance: Annotated[float, typer.Option(help="In N/kN.")] = 0.5,
    trial_cuts: Annotated[int, typer.Option(help="How many random cuts are humped.")] = 400,
    seed: int = 1,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """Check a hump's height, retarders and intervals with the design runners, and try it with random cuts."""
    from station_abm.report.norms.hump_design import hump_data, hump_sheet
    from station_abm.studies.hump_design import check
    from station_abm.studies.hump_design.runners import HumpQuestion

    question = options_as(HumpQuestion, context)
    layout = _open(file, {}).layout
    checked = check.check_hump(layout, question, str(file))
    give_sheet(hump_sheet(checked), hump_data(checked), out, language, as_json, file)
    warn(layout.warnings, language)


@app.command()
def export(
    file: LayoutArgument,
    out: Annotated[
        Path,
        typer.Option(
            "-o", "--out", help="A .dxf, .geojson or .svg file; or .html or .xlsx, for the route table."
        ),
    ],
    language: Language = ENGLISH,
    force: Force = False,
) -> None:
    """Save a layout for CAD, for GIS or for printing, or its route table."""
    from station_abm.report.layouts import EXPORTS

    suffix = out.suffix.lower().removeprefix(".")
    if suffix not in EXPORTS:
        raise InputError(at(str(out), not_a_choice(suffix, EXPORTS)))
    design = _open(file, {})
    _write(out, EXPORTS[suffix](design.form, design.layout, language.value), file, force)
    warn(design.layout.warnings, language)


def _open(file: Path, parameters: dict[str, Any]) -> "Design":
    from station_abm.files.schema import validate
    from station_abm.files.source import Disk
    from station_abm.track.editing import Design, overruled
    from station_abm.track.guesses import summed_up
    from station_abm.track.importers.options import Options
    from station_abm.track.load import open_layout

    typed = {key: parameters.get(key) for key in Options.model_fields}
    options = validate(Options, typed, lambda *keys: option_name(keys[0]))
    opened = open_layout(Disk().read(file), options)
    design = Design(opened.form, opened.layout, tuple(opened.guesses))
    for ruling in parameters.get("overrule") or ():
        number, _, choice = ruling.partition("=")
        if not number.isdecimal() or len(number) > 9:
            raise InputError(at(ruling, Text("write it as N=CHOICE, such as 3=double-slip.")))
        design = overruled(design, int(number) - 1, choice)
    if design.layout is not opened.layout:
        standing = [guess for guess in design.guesses if not guess.overruled]
        notes = [at(str(file), note) for note in (*opened.notes, *summed_up(standing))]
        design.layout.warnings[:0] = notes  # they go first, as on reading the file
    return design


def _write(out: Path, data: bytes, source: Path, force: bool) -> None:
    from station_abm.files.source import Disk
    from station_abm.files.writing import write_files

    is_another_file = out.is_file() and not out.samefile(source)
    if is_another_file and not force and Disk().read(out).data not in (data, b""):
        raise InputError(at(str(out), Text("this file exists. Choose another name, or add --force.")))
    write_files({out: data}, inputs=[source])
