"""The columns that several tables share, and what offices call them in English, Russian and Ukrainian."""

from itertools import product

from station_abm.files.columns import CLOCK, KMH, METRES, MINUTES, PIECES, TONNES, Column
from station_abm.texts import Text


def phrases(*places: str) -> str:
    """Each phrase that takes one word from each place.

    >>> phrases("wagon|car", "no|id")
    'wagon no|wagon id|car no|car id'
    """
    choices = [place.split("|") for place in places]
    return "|".join(" ".join(words) for words in product(*choices))


def numbered(english: str, genitive: str) -> str:
    """The headings of a thing's number, such as `wagon no` and `номер вагона`."""
    before = phrases("номер|№|N|No", genitive)
    after = phrases(english, "no|nr|num|number|id|name")
    return f"{before}|{after}"


def counted(english: str, genitive: str) -> str:
    """The headings of how many there are, such as `number of wagons` and `число вагонов`."""
    in_english = phrases("number of|no of|nr of|num|n|count of|qty of|quantity of", english)
    in_russian = phrases("число|количество|кол-во|к-во|кількість|к-сть|к-ть", genitive)
    return f"{in_english}|{in_russian}|{genitive}"


WAGON = Column(
    "wagon",
    Text("Wagon"),
    "car|railcar|vehicle|вагон|вагон №|инвентарный номер|інвентарний номер|инвентарный №|інвентарний №",
).also(numbered("wagon|car|railcar|vehicle", "вагона|вагону"))
WAGONS = Column(
    "wagons",
    Text("Wagons"),
    "cars|count|quantity|qty|wagon count|car count|вагоны|вагони|количество|кол-во|кількість|к-сть|"
    "вагонов в составе|вагонів у складі|количество вагонов в составе|кількість вагонів у складі",
    PIECES,
).also(counted("wagons|cars", "вагонов|вагонів"))
TRACK = Column("track", Text("Track"), "road|siding|путь|колія|путь №|колія №").also(
    numbered("track|road", "пути|колії")
)
DESTINATION = Column(
    "destination",
    Text("Destination"),
    "dest|destination station|final destination|конечная станция|кінцева станція|"
    "station of destination|bound for|назначение|призначення|"
    "станция назначения|станція призначення|пункт назначения|пункт призначення|"
    "назначение вагона|призначення вагона|назначение вагонов|призначення вагонів",
)
DESTINATION_CODES = "|".join(
    [
        "destination code|station code|еср|єср",
        phrases("код|коды|еср|код еср|коды еср", "назначения|станции назначения"),
        phrases("код|коди|єср|код єср|коди єср", "призначення|станції призначення"),
        phrases("код|коды|коди", "еср|єср|станции|станций|станції|станцій"),
    ]
)
WAGON_DESTINATION = DESTINATION.failing_that(DESTINATION_CODES)
LENGTH = Column("length_m", Text("Length, m"), "length|len|длина|довжина", METRES)
WAGON_LENGTH = LENGTH.also(
    "wagon length|car length|length over buffers|длина вагона|довжина вагона|довжина вагону|"
    "длина по осям автосцепок|довжина по осях автозчепів"
)
CONVENTIONAL_LENGTH = Column(
    "conventional_length", Text("Conventional length"), "условная длина|умовна довжина"
)
MASS = Column(
    "mass_t",
    Text("Mass, t"),
    "mass|weight|gross|gross weight|gross mass|wagon weight|wagon mass|брутто|масса|вес|маса|вага",
    TONNES,
).also(phrases("масса|вес|маса|вага", "брутто|вагона|вагона брутто"))
MARKS = Column(
    "marks", Text("Marks"), "mark|special marks|отметки|отметка|особые отметки|позначки|особливі позначки"
)
AT = Column("at_m", Text("From the post, m"), "at|from the post|от столбика|від стовпчика", METRES)
SPEED = Column("speed_kmh", Text("Speed, km/h"), "speed|скорость|швидкість", KMH)
TRAIN = Column("train", Text("Train"), "поезд|поїзд|потяг|поезд №|поїзд №").also(
    numbered("train", "поезда|поїзда|потяга")
)
CATEGORY = Column(
    "category",
    Text("Category"),
    "train type|train category|категория|категорія|категория поезда|категорія поїзда|род поезда|тип поезда|"
    "рід поїзда|тип поїзда",
)
DAY = Column("day", Text("Day"), "days|day no|day number|сутки|день|доба|номер суток|№ суток")
DATE = Column("date", Text("Date"), "дата", holds_times=True)
TIME = Column(
    "time",
    Text("Time"),
    "date and time|datetime|timestamp|время|час|дата и время|дата время|дата і час|дата та час|дата й час",
    CLOCK,
    holds_times=True,
)
ARRIVAL_DATE = DATE.also("arrival date|date of arrival|дата прибытия|дата прибуття")
ARRIVAL_TIME = TIME.also(
    "arrival|arrives|arrived|arrived at|arrival time|time of arrival|прибытие|время прибытия|"
    "дата и время прибытия|прибуття|час прибуття|дата і час прибуття|дата та час прибуття"
)
DEPARTURE_DATE = DATE.also("departure date|date of departure|дата отправления|дата відправлення")
DEPARTURE_TIME = TIME.also(
    "departure|departs|departure time|time of departure|отправление|время отправления|"
    "дата и время отправления|відправлення|час відправлення|дата і час відправлення"
)
STOP = Column(
    "stop_min",
    Text("Stop, min"),
    "stop|stop time|dwell|dwell time|стоянка|время стоянки|продолжительность стоянки|час стоянки|"
    "тривалість стоянки",
    MINUTES,
    holds_times=True,
)
