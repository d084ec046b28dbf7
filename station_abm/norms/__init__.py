"""How long things take."""

from station_abm.norms.half_run import Traction, half_run_s

__all__ = ["Traction", "half_run_s"]
