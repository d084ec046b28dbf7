"""`station-abm norm`. Nothing here loads Mesa, unless a layout is to be simulated."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from station_abm.cli.terminal import ENGLISH, AsJson, EncodingOption, Language, Out, give_sheet

if TYPE_CHECKING:
    from station_abm.norms import Traction

app = typer.Typer(help="Time norms: published ones, and your own from measurements.", no_args_is_help=True)

SpeedOption = Annotated[float, typer.Option(help="The speed limit.")]
LocomotiveOption = Annotated[float, typer.Option(help="Seconds for the locomotive to gain and lose 1 km/h.")]
PushingUpOption = Annotated[float, typer.Option(help="For each wagon.")]
WagonOption = Annotated[float, typer.Option(help="The same, added by each wagon.")]


@app.command("half-run")
def half_run(
    length_m: Annotated[float, typer.Option()],
    wagons: Annotated[int, typer.Option()] = 0,
    speed_kmh: SpeedOption = 15,
    locomotive_s_per_kmh: LocomotiveOption = 0.76,
    wagon_s_per_kmh: WagonOption = 0.13,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """One half-run by every model."""
    from station_abm.norms.measurements import Conditions
    from station_abm.report.norms.half_runs import half_run_sheet

    run = _checked(Conditions, length_m=length_m, wagons=wagons, speed_kmh=speed_kmh)
    sheet = half_run_sheet(run, _traction(locomotive_s_per_kmh, wagon_s_per_kmh))
    models = {}
    for name, time_s, _minutes, holds, _formula in sheet.tables[0].rows:
        models[name] = {"time_s": time_s, "holds": holds == "yes"}
    give_sheet(sheet, {"models": models}, out, language, as_json)


@app.command()
def table(
    speed_kmh: SpeedOption = 15,
    locomotive_s_per_kmh: LocomotiveOption = 0.76,
    wagon_s_per_kmh: WagonOption = 0.13,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """The corrected and the official band table."""
    from station_abm import norms
    from station_abm.norms.measurements import Conditions
    from station_abm.report.norms.half_runs import bands_sheet

    _checked(Conditions, length_m=1, wagons=0, speed_kmh=speed_kmh)
    traction = _traction(locomotive_s_per_kmh, wagon_s_per_kmh)
    cells = {}
    if as_json:
        for kind in ("corrected", "official"):
            cells[kind] = norms.table(speed_kmh, kind, traction=traction).to_dict("records")
    give_sheet(bands_sheet(speed_kmh, traction), cells, out, language, as_json)


@app.command()
def sorting(
    wagons: int = 50,
    cuts: int = 20,
    speed_kmh: SpeedOption = 15,
    throat_m: Annotated[float, typer.Option(help="From the first points to the farthest post.")] = 94.5,
    a_min: Annotated[float, typer.Option(help="The traditional A.")] = 0.81,
    b_min: Annotated[float, typer.Option(help="The traditional B.")] = 0.40,
    layout: Annotated[Path | None, typer.Option(help="Simulate on it too, and take its throat.")] = None,
    lead: Annotated[str | None, typer.Option(help="The layout's lead.")] = None,
    locomotive_s_per_kmh: LocomotiveOption = 0.76,
    wagon_s_per_kmh: WagonOption = 0.13,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """The time of sorting a train by the classic method."""
    from station_abm.files.source import Disk
    from station_abm.report.norms.sorting import SortingQuestion, formula_for, sorting_sheet

    train = _checked(
        SortingQuestion,
        wagons=wagons,
        cuts=cuts,
        speed_kmh=speed_kmh,
        throat_m=throat_m,
        a_min=a_min,
        b_min=b_min,
    )
    traction = _traction(locomotive_s_per_kmh, wagon_s_per_kmh)
    yard = None
    if layout:
        from station_abm.studies.sorting_curve import SortingYard

        yard = SortingYard(Disk().read(layout), wagons, speed_kmh, traction, lead)
    sheet = sorting_sheet(train, traction, yard)
    data = _attributes(formula_for(train, traction, yard), "a_min b_min parts whole_parts time_s")
    estimates = sheet.tables[0]
    data["estimates_min"] = [dict(zip(estimates.header, row, strict=True)) for row in estimates.rows]
    give_sheet(sheet, data, out, language, as_json, layout)


@app.command()
def lead(
    context: typer.Context,
    wagons: int = 65,
    cuts: int = 8,
    kicks: Annotated[bool, typer.Option("--kicks/--pushing-back", help="The method.")] = True,
    gradient_permille: Annotated[float, typer.Option(help="The fall of the lead and the throat.")] = 0,
    own_a_min: Annotated[float | None, typer.Option(help="In place of the usual A.")] = None,
    own_b_min: Annotated[float | None, typer.Option(help="In place of the usual B.")] = None,
    pushing_up_min: PushingUpOption = 0.06,
    uncouplings: Annotated[float, typer.Option(help="In finishing a train, on average.")] = 0.5,
    uncoupling_min: Annotated[float, typer.Option(help="For each uncoupling.")] = 3.2,
    uncoupling_wagon_min: Annotated[float, typer.Option(help="And for each wagon with it.")] = 0.2,
    groups: Annotated[int, typer.Option(help="Of a pick-up train.")] = 8,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """The norms for breaking up, finishing and making up a train on a lead."""
    from station_abm.report.norms.jobs import LeadJobs, lead_norms, lead_sheet

    train = options_as(LeadJobs, context)
    data = {f"{name}_s": 60 * norm.minutes for name, norm in lead_norms(train).items()}
    give_sheet(lead_sheet(train), data, out, language, as_json)


@app.command()
def hump(
    context: typer.Context,
    wagons: int = 57,
    cuts: int = 28,
    wagon_m: float = 14,
    humping_kmh: float = 5,
    approach_min: Annotated[float, typer.Option(help="Running round to the train.")] = 11,
    to_crest_min: Annotated[float, typer.Option(help="Pushing it to the crest.")] = 4,
    pushing_up_min: PushingUpOption = 0.06,
    interval_min: Annotated[float | None, typer.Option(help="Between trains; else one cycle.")] = None,
    breaks_min: Annotated[float, typer.Option(help="In a day.")] = 90,
    usable_share: Annotated[float, typer.Option(help="Of the day.")] = 0.97,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """The norms for humping a train, a hump's cycle and its capacity."""
    from station_abm.report.norms.jobs import HumpJobs, hump_cycle_sheet, hump_norms, wagons_per_day

    train = options_as(HumpJobs, context)
    data = {f"{name}_s": 60 * norm.minutes for name, norm in hump_norms(train).items()}
    data["wagons_per_day"] = wagons_per_day(train)
    give_sheet(hump_cycle_sheet(train), data, out, language, as_json)


@app.command()
def factorial(
    file: Annotated[Path, typer.Argument(help="length_m, wagons, speed_kmh, minutes_1, minutes_2 …")],
    significance: float = 0.05,
    encoding: EncodingOption = None,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """Analyse a factorial experiment with three factors at two levels."""
    from station_abm import norms
    from station_abm.report.norms.experiment import experiment_sheet

    experiment = norms.factorial(file, significance=significance, encoding=encoding)
    data = _attributes(
        experiment,
        "coefficients kept natural variance half_width cochran cochran_critical reproducible "
        "student student_critical fisher fisher_critical adequate warnings",
    )
    give_sheet(experiment_sheet(experiment), data, out, language, as_json, file)


@app.command()
def calibrate(
    file: Annotated[Path, typer.Argument(help="length_m, wagons, speed_kmh, time_s")],
    model: str = "kinematic",
    encoding: EncodingOption = None,
    save: Annotated[
        Path | None, typer.Option(help="A YAML file to name as a scenario's timing.model.")
    ] = None,
    out: Out = None,
    language: Language = ENGLISH,
    as_json: AsJson = False,
) -> None:
    """Fit a model's coefficients to stopwatch readings."""
    from station_abm import norms
    from station_abm.files.writing import write_files
    from station_abm.report.norms.calibration import calibration_sheet

    fit = norms.calibrate(file, model, encoding=encoding)
    if save:
        write_files({save: fit.as_yaml()}, inputs=[file])
    data = _attributes(fit, "coefficients intervals error_s published_error_s warnings")
    give_sheet(calibration_sheet(fit), data, out, language, as_json, file)


def options_as(schema: Any, context: typer.Context) -> Any:
    """Those of a command's options that a schema has, checked by it."""
    return _checked(schema, **{key: context.params[key] for key in schema.model_fields})


def _checked(schema: Any, **options: float) -> Any:
    from station_abm.files.schema import validate

    return validate(schema, options, option_name)


def option_name(*keys: str | int) -> str:
    """The option that stands for a key, as an error's place."""
    return "".join(f"--{key}" for key in keys).replace("_", "-")


def _traction(locomotive_s_per_kmh: float, wagon_s_per_kmh: float) -> "Traction":
    from station_abm.norms import Traction

    return _checked(Traction, locomotive_s_per_kmh=locomotive_s_per_kmh, wagon_s_per_kmh=wagon_s_per_kmh)


def _attributes(result: object, names: str) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names.split()}
