"""What a user's own measurements say: the factorial experiment, and calibration."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from station_abm.norms.calibration import Calibration
from station_abm.norms.experiment import CORNERS, NATURAL, Experiment
from station_abm.norms.models import BY_NAME
from station_abm.report.charts import dots, figure, line
from station_abm.report.norms.half_runs import AXES, MINUTES
from station_abm.report.sheet import Sheet, Table, Words
from station_abm.texts import Plural, Text

_RADII = [*np.linspace(0, 1.6, 9).round(1).tolist(), 3**0.5]  # the corners lie at √3
_PRODUCTS = ("1", "l", "m", "V", "l·m", "l·V", "m·V")
_LEAST, _GREATEST = Text("Least"), Text("Greatest")
_MEASURED, _FITTED = Text("Measured"), Text("Fitted")


def _yes_or_no(fact: bool) -> Text:
    return Text("yes") if fact else Text("no")


def experiment_sheet(experiment: Experiment) -> Sheet:
    e = experiment
    tests = [
        (
            Text("Cochran: are the variances alike?"),
            e.cochran,
            e.cochran_critical,
            _yes_or_no(e.reproducible),
        ),
        (Text("Fisher: is the model adequate?"), e.fisher, e.fisher_critical, _yes_or_no(e.adequate)),
    ]
    coefficients = [
        (
            name,
            round(b, 9) + 0.0,
            e.half_width,
            e.student[name],
            e.student_critical,
            _yes_or_no(name in e.kept),
            term,
            e.natural[natural],
        )
        for (name, b), term, natural in zip(e.coefficients.items(), _PRODUCTS, NATURAL, strict=True)
    ]
    runs = np.column_stack(
        [e.decoded(CORNERS), e.minutes.mean(axis=1), e.minutes.var(axis=1, ddof=1), e.response(CORNERS)]
    )
    ridges = [
        (radius, name, ridge.minutes, *e.decoded(ridge.coded).tolist(), _yes_or_no(ridge.inside))
        for radius in _RADII
        for name, ridge in zip((_LEAST, _GREATEST), e.ridges(radius), strict=True)
    ]
    critical = Text("Critical value")
    tables = [
        Table(Text("Tests"), [Text("Test"), Text("Statistic"), critical, Text("Verdict")], tests, (".3f",)),
        Table(
            Text("Coefficients"),
            [
                "",
                Text("Coded"),
                "±",
                Text("Student's t"),
                critical,
                Text("Kept"),
                Text("Term"),
                Text("Natural"),
            ],
            coefficients,
            ("", ".3f", ".3f", ".2f", ".2f", "", "", ".5g"),
        ),
        Table(
            Text("Runs"),
            [*AXES.values(), _MEASURED, Text("Variance"), _FITTED],
            runs.tolist(),
            ("g", "g", "g", ".3f"),
        ),
        Table(
            Text("Ridges"),
            [Text("Radius"), "", MINUTES, *AXES.values(), Text("In range")],
            ridges,
            (".2f", "", ".2f", ".0f", ".1f"),
        ),
    ]
    return Sheet(
        Text("Factorial experiment"),
        [*verdict(e), *e.warnings[:10]],
        tables,
        [partial(_surface, e), partial(_ridges, e)],
    )


def verdict(e: Experiment) -> Iterator[str]:
    if e.adequate:
        yield Text("The model is adequate: it misses the measurements by no more than the repeats differ.")
    else:
        yield Text(
            "The model is not adequate: it misses the measurements by more than the repeats differ, "
            "by up to {miss:.2f} min. Don't use it as a norm.",
            miss=float(np.abs(e.minutes.mean(axis=1) - e.response(CORNERS)).max()),
        )
    if e.reproducible:
        yield Text("The repeats vary alike in all runs, so the experiment is reproducible.")
    else:
        yield Text(
            "The repeats vary far more in one run than in the others, so the tests can't be trusted. "
            "Repeat that run."
        )
    if dropped := [name for name in e.coefficients if name not in e.kept]:
        yield Text("Too small to tell from chance, and dropped: {names}.", names=dropped)
    yield Text(
        "The significance is {significance:g}, and the variance of the repeats {variance:.3f}.",
        significance=e.significance,
        variance=e.variance,
    )


def _surface(e: Experiment, words: Words) -> Any:
    """Against length and speed, with the fewest and with the most wagons."""
    steps = np.linspace(-1, 1, 21)
    lengths, speeds = np.meshgrid(steps, steps)
    chart = figure(words(Text("Response surface")), "", "")
    for wagons, colour in (-1, "#56b4e9"), (1, "#e69f00"):
        coded = np.stack([lengths, np.full_like(lengths, wagons), speeds], axis=-1)
        natural = e.decoded(coded)
        chart.add_surface(
            x=natural[0, :, 0].tolist(),
            y=natural[:, 0, 2].tolist(),
            z=e.response(coded).tolist(),
            name=words(Plural("{n} wagon", "{n} wagons", n=round(natural[0, 0, 1]))),
            colorscale=[(0, colour), (1, colour)],
            opacity=0.85,
            showscale=False,
            showlegend=True,
        )
    measured = e.decoded(CORNERS)
    spots = {"x": measured[:, 0].tolist(), "y": measured[:, 2].tolist(), "z": e.minutes.mean(axis=1).tolist()}
    chart.add_scatter3d(
        **spots, name=words(_MEASURED), mode="markers", marker={"size": 4, "color": "#1c2733"}
    )
    titles = {"xaxis": AXES["length_m"], "yaxis": AXES["speed_kmh"], "zaxis": MINUTES}
    scene = {axis: {"title": {"text": words(title)}} for axis, title in titles.items()}
    return chart.update_layout(
        scene=scene | {"camera": {"eye": {"x": -1.6, "y": 1.9, "z": 0.6}}}, margin={"l": 0, "b": 0}
    )


def _ridges(e: Experiment, words: Words) -> Any:
    radii = np.linspace(0, 3**0.5, 36).tolist()
    chart = figure(words(Text("Ridges")), words(Text("Coded distance from the centre")), words(MINUTES))
    for i, (name, colour) in enumerate([(_LEAST, "#0072b2"), (_GREATEST, "#d55e00")]):
        ridges = [e.ridges(radius)[i] for radius in radii]
        outside = line(
            words(Text("outside the range")), radii, [r.minutes for r in ridges], color=colour, dash="dot"
        )
        inside = line(
            words(name), radii, [r.minutes if r.inside else None for r in ridges], color=colour, width=3
        )
        chart.add_traces([inside, outside | {"showlegend": i == 1}])
    return chart


def calibration_sheet(fit: Calibration) -> Sheet:
    published = BY_NAME[fit.model.name].coefficients
    fitted_s = (fit.measured_s - fit.residuals_s).tolist()
    sentences = [
        Text(
            "On {n} readings, the fitted model misses by {error} s, and the published one by {published} s "
            "(root mean square).",
            n=len(fitted_s),
            error=fit.error_s,
            published=fit.published_error_s,
        ),
        Text("In minutes: {formula}", formula=fit.model.written()),
        *fit.warnings[:10],
    ]
    coefficients = [
        (name, value, *fit.intervals[name], published[name]) for name, value in fit.coefficients.items()
    ]
    readings = np.column_stack([*fit.conditions, fit.measured_s, fitted_s, fit.residuals_s]).tolist()
    residual = Text("Residual, s")
    tables = [
        Table(
            Text("Coefficients"),
            ["", _FITTED, Text("95 % from"), Text("95 % to"), Text("Published")],
            coefficients,
            (".4g",),
        ),
        Table(
            Text("Readings"), [*AXES.values(), _MEASURED, _FITTED, residual], readings, ("g", "g", "g", ".1f")
        ),
    ]

    def residuals(words: Words) -> Any:
        wagons = {"color": fit.conditions[1].tolist(), "colorscale": "Cividis", "size": 9}
        bar = {"colorbar": {"title": {"text": words(AXES["wagons"])}}}
        spots = dots("", fitted_s, fit.residuals_s.tolist(), **wagons, **bar)
        title = Text("Residuals: a good model leaves no pattern")
        return figure(words(title), words(Text("Fitted time, s")), words(residual), [spots])

    return Sheet(Text("Calibration of {model}", model=fit.model.name), sentences, tables, [residuals])
