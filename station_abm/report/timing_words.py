"""What a printout says of a half-run norm that is not the published one."""

from station_abm.norms.models import BY_NAME
from station_abm.norms.timing import Timing
from station_abm.texts import Text


def calibration_notes(timing: Timing, file_name: str | None) -> list[Text]:
    """A sentence with the calibrated or typed formula, and none if its coefficients are as published."""
    norm = timing.norm
    if file_name:
        note = Text(
            "The norm is calibrated by {file}. In minutes: {formula}.", file=file_name, formula=norm.written()
        )
        return [note]
    if norm.coefficients != BY_NAME[norm.name].coefficients:
        return [
            Text(
                "The norm has the scenario's own coefficients. In minutes: {formula}.", formula=norm.written()
            )
        ]
    return []
