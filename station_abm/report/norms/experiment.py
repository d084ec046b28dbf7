"""What a user's factorial experiment says: its tests, its model, and the model's surface and ridges."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from station_abm.errors import first_few
from station_abm.norms.experiment import CORNERS, NATURAL, Experiment, Ridge
from station_abm.report.charts import figure, line
from station_abm.report.common_words import yes_or_no
from station_abm.report.norms.half_runs import AXES, MINUTES
from station_abm.report.sheet import Sheet, Table, Words
from station_abm.texts import Plural, Text

_RADII = [*np.linspace(0, 1.6, 9).round(1).tolist(), 3**0.5]  # the corners lie at √3
_PRODUCTS = ("1", "l", "m", "V", "l·m", "l·V", "m·V")
_LEAST = Text("Least")
_GREATEST = Text("Greatest")
_MEASURED = Text("Measured")
_CRITICAL = Text("Critical value")


def experiment_sheet(experiment: Experiment) -> Sheet:
    """The whole analysis of an experiment."""
    sentences = [*verdict(experiment), *first_few(experiment.warnings)]
    tables = [
        _tests_table(experiment),
        _coefficients_table(experiment),
        _runs_table(experiment),
        _ridges_table(experiment),
    ]
    charts = [partial(_surface_chart, experiment), partial(_ridges_chart, experiment)]
    return Sheet(Text("Factorial experiment"), sentences, tables, charts)


def verdict(experiment: Experiment) -> Iterator[str]:
    """The sentences that say whether the model and the experiment can be trusted."""
    if experiment.adequate:
        yield Text("The model is adequate: it misses the measurements by no more than the repeats differ.")
    else:
        misses_min = experiment.minutes.mean(axis=1) - experiment.response(CORNERS)
        yield Text(
            "The model is not adequate: it misses the measurements by more than the repeats differ, "
            "by up to {miss:.2f} min. Don't use it as a norm.",
            miss=float(np.abs(misses_min).max()),
        )
    if experiment.reproducible:
        yield Text("The repeats vary alike in all runs, so the experiment is reproducible.")
    else:
        yield Text(
            "The repeats vary far more in one run than in the others, so the tests can't be trusted. "
            "Repeat that run."
        )
    dropped = [name for name in experiment.coefficients if name not in experiment.kept]
    if dropped:
        yield Text("Too small to tell from chance, and dropped: {names}.", names=dropped)
    yield Text(
        "The significance is {significance:g}, and the variance of the repeats {variance:.3f}.",
        significance=experiment.significance,
        variance=experiment.variance,
    )


def _tests_table(experiment: Experiment) -> Table:
    cochran = (
        Text("Cochran: are the variances alike?"),
        experiment.cochran,
        experiment.cochran_critical,
        yes_or_no(experiment.reproducible),
    )
    fisher = (
        Text("Fisher: is the model adequate?"),
        experiment.fisher,
        experiment.fisher_critical,
        yes_or_no(experiment.adequate),
    )
    header = Text("Test"), Text("Statistic"), _CRITICAL, Text("Verdict")
    return Table(Text("Tests"), header, [cochran, fisher], (".3f",))


def _coefficients_table(experiment: Experiment) -> Table:
    rows = []
    for name, term, natural_name in zip(experiment.coefficients, _PRODUCTS, NATURAL, strict=True):
        row = (
            name,
            round(experiment.coefficients[name], 9) + 0.0,  # adding zero turns -0.0 into 0.0
            experiment.half_width,
            experiment.student[name],
            experiment.student_critical,
            yes_or_no(name in experiment.kept),
            term,
            experiment.natural[natural_name],
        )
        rows.append(row)
    header = [
        "",
        Text("Coded"),
        "±",
        Text("Student's t"),
        _CRITICAL,
        Text("Kept"),
        Text("Term"),
        Text("Natural"),
    ]
    return Table(Text("Coefficients"), header, rows, ("", ".3f", ".3f", ".2f", ".2f", "", "", ".5g"))


def _runs_table(experiment: Experiment) -> Table:
    columns = [
        experiment.decoded(CORNERS),
        experiment.minutes.mean(axis=1),
        experiment.minutes.var(axis=1, ddof=1),
        experiment.response(CORNERS),
    ]
    header = [*AXES.values(), _MEASURED, Text("Variance"), Text("Fitted")]
    return Table(Text("Runs"), header, np.column_stack(columns).tolist(), ("g", "g", "g", ".3f"))


def _ridges_table(experiment: Experiment) -> Table:
    rows = []
    for radius in _RADII:
        for name, ridge in zip((_LEAST, _GREATEST), experiment.ridges(radius), strict=True):
            factors = experiment.decoded(ridge.coded).tolist()
            rows.append((radius, name, ridge.minutes, *factors, yes_or_no(ridge.inside)))
    header = [Text("Radius"), "", MINUTES, *AXES.values(), Text("In range")]
    return Table(Text("Ridges"), header, rows, (".2f", "", ".2f", ".0f", ".1f"))


def _surface_chart(experiment: Experiment, words: Words) -> Any:
    """Against length and speed, with the fewest and with the most wagons."""
    chart = figure(words(Text("Response surface")), "", "")
    chart.add_trace(_surface(experiment, -1, "#56b4e9", words))
    chart.add_trace(_surface(experiment, 1, "#e69f00", words))
    lengths_m, _, speeds_kmh = experiment.decoded(CORNERS).T
    chart.add_scatter3d(
        x=lengths_m.tolist(),
        y=speeds_kmh.tolist(),
        z=experiment.minutes.mean(axis=1).tolist(),
        name=words(_MEASURED),
        mode="markers",
        marker={"size": 4, "color": "#1c2733"},
    )
    titles = {"xaxis": AXES["length_m"], "yaxis": AXES["speed_kmh"], "zaxis": MINUTES}
    scene: dict[str, Any] = {axis: {"title": {"text": words(title)}} for axis, title in titles.items()}
    scene["camera"] = {"eye": {"x": -1.6, "y": 1.9, "z": 0.6}}
    return chart.update_layout(scene=scene, margin={"l": 0, "b": 0})


def _surface(experiment: Experiment, coded_wagons: int, colour: str, words: Words) -> dict[str, Any]:
    steps = np.linspace(-1, 1, 21)
    coded_lengths, coded_speeds = np.meshgrid(steps, steps)
    coded = np.stack([coded_lengths, np.full_like(coded_lengths, coded_wagons), coded_speeds], axis=-1)
    lengths_m, wagons, speeds_kmh = np.moveaxis(experiment.decoded(coded), -1, 0)  # a grid of each
    return {
        "type": "surface",
        "x": lengths_m[0, :].tolist(),
        "y": speeds_kmh[:, 0].tolist(),
        "z": experiment.response(coded).tolist(),
        "name": words(Plural("{n} wagon", "{n} wagons", n=round(wagons[0, 0]))),
        "colorscale": [(0, colour), (1, colour)],
        "opacity": 0.85,
        "showscale": False,
        "showlegend": True,
    }


def _ridges_chart(experiment: Experiment, words: Words) -> Any:
    radii = np.linspace(0, 3**0.5, 36).tolist()
    ridges = [experiment.ridges(radius) for radius in radii]
    least, greatest = zip(*ridges, strict=True)
    traces = [
        _inside_range(words(_LEAST), radii, least, "#0072b2"),
        _outside_range(radii, least, "#0072b2", words) | {"showlegend": False},
        _inside_range(words(_GREATEST), radii, greatest, "#d55e00"),
        _outside_range(radii, greatest, "#d55e00", words) | {"showlegend": True},
    ]
    return figure(
        words(Text("Ridges")), words(Text("Coded distance from the centre")), words(MINUTES), traces
    )


def _inside_range(name: str, radii: Sequence[float], ridges: Sequence[Ridge], colour: str) -> dict[str, Any]:
    minutes = [ridge.minutes if ridge.inside else None for ridge in ridges]
    return line(name, radii, minutes, color=colour, width=3)


def _outside_range(
    radii: Sequence[float], ridges: Sequence[Ridge], colour: str, words: Words
) -> dict[str, Any]:
    """The whole ridge, dotted. It shows only where the solid line has left the experiment's range."""
    minutes = [ridge.minutes for ridge in ridges]
    return line(words(Text("outside the range")), radii, minutes, color=colour, dash="dot")
