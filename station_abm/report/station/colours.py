"""The colours of a station's work, which the plan-schedule, its key and the player share."""

from typing import NamedTuple

from station_abm.station.inputs.categories import PASSENGER
from station_abm.station.trace import TrainRecord
from station_abm.texts import Text


class Paint(NamedTuple):
    """A colour, and what the key says that it means."""

    name: str
    colour: str
    is_dark: bool = False  # so that a label on it must be white


# Waiting is warm, and work is cool.
STAGE_COLOURS = {
    "arrival": "#9dc3e0",
    "to_sort": "#e69f00",
    "shunting": "#1c2f45",
    "to_place": "#f0d264",
    "front": "#009e73",
    "to_collect": "#d55e00",
    "accumulation": "#b8b8b8",
    "departure": "#3f7cb3",
}

OWN_TRAIN = Paint(Text("Train in or out"), "#1c2733", is_dark=True)
PASSENGER_TRAIN = Paint(Text("Passenger train"), "#5b2a86", is_dark=True)
TRANSIT_TRAIN = Paint(Text("Transit train"), "#7a5230", is_dark=True)
MOVEMENT = Paint(Text("Movements"), "#8d99a6")
STOCK = Paint(Text("Wagons standing: their number, and their share of the track's length"), "#d5dbe1")
DELAY = Paint(Text("Waiting, or minutes late (+)"), "#c62828")
CANCELLED = Paint(Text("Cancelled train (×)"), "#7f0000", is_dark=True)
BREAK = Paint(Text("Locomotive's break"), "#56616d", is_dark=True)
OUT_OF_USE = Paint(Text("Closed or failed"), "#c62828")
OFF_HOURS = Paint(Text("Outside working hours"), "#8d99a6")

WORK = {
    "arrive": OWN_TRAIN,
    "depart": OWN_TRAIN,
    "sort": Paint(Text("Sorting the train"), "#0072b2", is_dark=True),
    "hump": Paint(Text("Humping"), "#005a8c", is_dark=True),
    "push_up": Paint(Text("Closing gaps"), "#56b4e9"),
    "resort": Paint(Text("Sorting strays again"), "#8a6fbf", is_dark=True),
    "place": Paint(Text("Placing"), "#e69f00"),
    "deliver": Paint(Text("Block train to its front"), "#d55e00", is_dark=True),
    "cargo": Paint(Text("Cargo work"), "#009e73", is_dark=True),
    "collect": Paint(Text("Collecting"), "#f0d264"),
    "make_up": Paint(Text("Making up"), "#cc79a7"),
    "attach": Paint(Text("Adding a group"), "#a3246b", is_dark=True),
    "give_way": Paint(Text("Making way"), "#b5cc4e"),
}
# All are light, so that the operations on a train read as one family, and any label shows on them.
OPERATION_COLOURS = ("#9dc3e0", "#a8e0d0", "#cdbff0", "#fbd9b5", "#dcebf7", "#d9eaa8", "#f7cfe0", "#6fd0e8")


def paint_of_train(train: TrainRecord) -> Paint:
    """Through trains stand out from those that end here or are made up here."""
    if train.direction != "through":
        return OWN_TRAIN
    if train.category == PASSENGER:
        return PASSENGER_TRAIN
    return TRANSIT_TRAIN


def place_in_the_key(paint: Paint) -> tuple[int, str]:
    """Sorts the entries of a key. An operation's name starts with its letter."""
    trains = [OWN_TRAIN, PASSENGER_TRAIN, TRANSIT_TRAIN]
    rest = [*WORK.values(), BREAK, MOVEMENT, DELAY, CANCELLED, OUT_OF_USE, OFF_HOURS, STOCK]
    if paint in trains:
        return trains.index(paint), ""
    if paint in rest:
        return len(trains) + 1 + rest.index(paint), ""
    return len(trains), paint.name
