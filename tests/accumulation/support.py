import json

from station_abm.files.source import Uploads
from station_abm.scenario import Draft
from tests.support import as_bytes, audited

ODESA = {"kind": "accumulation", "wagons_per_day": 450, "train_wagons": 50, "days": 30}


def draft(log=None, **keys):
    """The Odesa flow with these keys, or else a replay of `log`."""
    data = ODESA | keys if log is None else {"kind": "accumulation", "wagons": "log.csv"} | keys
    return Draft.read(
        Uploads({"s.yaml": json.dumps(data, indent=0).encode(), "log.csv": as_bytes(log or "")}).read(
            "s.yaml"
        )
    )


def simulated(log=None, **keys):
    return audited(draft(log, **keys).prepared().run())


def one_day(arrivals):
    """A log from {"08:00": wagons}."""
    return "time,wagons\n" + "\n".join(f"{time},{wagons}" for time, wagons in arrivals.items())


def trains(run):
    return list(run.trains()[["time", "wagons"]].itertuples(index=False, name=None))
