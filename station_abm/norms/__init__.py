"""How long things take: the published norms, and your own from measurements. See docs/norms.md."""

from station_abm.norms.calibration import calibrate
from station_abm.norms.experiment import factorial
from station_abm.norms.half_run import MODELS, OutOfRangeWarning, half_run_s, table
from station_abm.norms.jobs import breakup_s, humping_s
from station_abm.norms.physics import Traction
from station_abm.norms.rolling import roll
from station_abm.norms.sorting_time import sorting

__all__ = [
    "MODELS",
    "OutOfRangeWarning",
    "Traction",
    "breakup_s",
    "calibrate",
    "factorial",
    "half_run_s",
    "humping_s",
    "roll",
    "sorting",
    "table",
]
