"""A record as tables. Times are hours from the first midnight."""

from typing import TYPE_CHECKING

import numpy as np

from station_abm.accumulation.record import AccumulationRecord
from station_abm.files.times import DAY_S, HOUR_S, clock_time

if TYPE_CHECKING:
    import pandas as pd


def days_table(record: AccumulationRecord) -> "pd.DataFrame":
    """A row for each day: what came, what left, and the wagon-hours."""
    import pandas as pd

    arrivals = record.arrivals
    days = np.arange(1, arrivals.days + 1)
    ends_s = days * float(DAY_S)
    come = arrivals.count_by(ends_s)
    gone = record.gone_by(ends_s)
    trains = record.leave_s.searchsorted(ends_s, "right")
    # By any moment, each wagon that came has stood since then, less the time since it left.
    summed_arrivals_s = np.append(0, arrivals.times_s.cumsum())
    summed_leavings_s = np.append(0, (record.leave_s * record.wagons).cumsum())
    since_come_s = come * ends_s - summed_arrivals_s[come]
    since_gone_s = gone * ends_s - summed_leavings_s[trains]
    table = pd.DataFrame(
        {
            "day": days,
            "wagons_in": np.diff(come, prepend=0),
            "trains": np.diff(trains, prepend=0),
            "wagons_out": np.diff(gone, prepend=0),
            "wagons_on_hand": come - gone,
            "wagon_hours": (np.diff(since_come_s - since_gone_s, prepend=0) / HOUR_S).round(2),
        }
    )
    if arrivals.first_date:
        table.insert(1, "date", (np.datetime64(arrivals.first_date) + days - 1).astype(str))
    return table


def trains_table(record: AccumulationRecord, wagons: int | None) -> "pd.DataFrame":
    """A row for each train, or for those that take the first `wagons`."""
    import pandas as pd

    count = len(record.wagons)
    if wagons is not None:
        count = int(record.gone[:-1].searchsorted(wagons))
    leave_s = record.leave_s[:count]
    days = record.days_of_trains()[:count]
    return pd.DataFrame(
        {
            "train": np.arange(1, count + 1),
            "day": days + 1,
            "time": [clock_time(of_day_s) for of_day_s in (leave_s - days * DAY_S).tolist()],
            "leave_h": leave_s / HOUR_S,
            "wagons": record.wagons[:count],
            "left_behind": (record.before_trains() - record.wagons)[:count],
        }
    )


def wagons_table(record: AccumulationRecord, first: int | None) -> "pd.DataFrame":
    """A row for each wagon that has left, or for the `first` so many."""
    import pandas as pd

    come_s = record.arrivals.times_s[: record.gone[-1]][:first]
    trains = record.gone.searchsorted(np.arange(len(come_s)), "right")
    leave_s = record.leave_s[trains - 1]
    return pd.DataFrame(
        {
            "wagon": [record.arrivals.name(wagon) for wagon in range(len(come_s))],
            "train": trains,
            "arrive_h": come_s / HOUR_S,
            "leave_h": leave_s / HOUR_S,
            "wait_h": (leave_s - come_s) / HOUR_S,
        }
    )
