"""A model fitted to a user's stopwatch readings, beside the published one."""

from functools import partial
from typing import Any

import numpy as np

from station_abm.errors import first_few
from station_abm.norms.calibration import Calibration
from station_abm.norms.model_labels import MODEL_LABELS
from station_abm.norms.models import BY_NAME
from station_abm.report.charts import dots, figure
from station_abm.report.norms.half_runs import AXES
from station_abm.report.sheet import Sheet, Table, Words
from station_abm.texts import Text

_FITTED = Text("Fitted")
_RESIDUAL = Text("Residual, s")


def calibration_sheet(fit: Calibration) -> Sheet:
    """The fitted coefficients, and by how much the model misses each reading."""
    errors = Text(
        "On {n} readings, the fitted model misses by {error} s, and the published one by {published} s "
        "(root mean square).",
        n=len(fit.measured_s),
        error=fit.error_s,
        published=fit.published_error_s,
    )
    formula = Text("In minutes: {formula}", formula=fit.model.written())
    return Sheet(
        Text("Calibration of {model}", model=MODEL_LABELS[fit.model.name]),
        [errors, formula, *first_few(fit.warnings)],
        [_coefficients_table(fit), _readings_table(fit)],
        [partial(_residuals_chart, fit)],
    )


def _fitted_s(fit: Calibration) -> list[float]:
    return (fit.measured_s - fit.residuals_s).tolist()


def _coefficients_table(fit: Calibration) -> Table:
    published = BY_NAME[fit.model.name].coefficients
    rows = []
    for name, value in fit.coefficients.items():
        low, high = fit.intervals[name]
        rows.append((name, value, low, high, published[name]))
    header = ["", _FITTED, Text("95 % from"), Text("95 % to"), Text("Published")]
    return Table(Text("Coefficients"), header, rows, (".4g",))


def _readings_table(fit: Calibration) -> Table:
    rows = np.column_stack([*fit.conditions, fit.measured_s, _fitted_s(fit), fit.residuals_s]).tolist()
    header = [*AXES.values(), Text("Measured"), _FITTED, _RESIDUAL]
    return Table(Text("Readings"), header, rows, ("g", "g", "g", ".1f"))


def _residuals_chart(fit: Calibration, words: Words) -> Any:
    _, wagons, _ = fit.conditions
    trace = dots(
        "",
        _fitted_s(fit),
        fit.residuals_s.tolist(),
        color=wagons.tolist(),
        colorscale="Cividis",
        size=9,
        colorbar={"title": {"text": words(AXES["wagons"])}},
    )
    title = Text("Residuals: a good model leaves no pattern")
    return figure(words(title), words(Text("Fitted time, s")), words(_RESIDUAL), [trace])
