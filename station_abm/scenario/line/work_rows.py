"""The rows of a table of windows and of a table of works, and the keys that each stands for."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator

from station_abm.errors import not_a_choice
from station_abm.files import usual_columns as usual
from station_abm.files.columns import CLOCK, HOURS, KILOMETRES, KMH, Column, columns_of
from station_abm.files.schema import Settings
from station_abm.files.times import HOUR_S, lasting
from station_abm.files.values import Name, Number, Whole
from station_abm.line.plan import DOWN, UP
from station_abm.scenario.line.columns import DATES, FROM_STATION, LAST_DATE, STATION, TO_STATION, WEEKDAYS
from station_abm.scenario.line.rows import EVEN, ODD, YesOrNo
from station_abm.scenario.line.values import Km
from station_abm.texts import Text
from station_abm.texts.names import by_spelling, squeezed

BOTH = "both"
_TRACK_OF = by_spelling(
    {
        DOWN: "туда|туди|down track|путь туда|колія туди",
        UP: "обратно|назад|up track|путь обратно|колія назад",
        BOTH: "all|single|both tracks|оба|обе|оба пути|все|обидві|обидва|обидві колії|усі|всі|I, II|1, 2",
        ODD: "1|I|нечётный|нечётное|нечётн|нечёт|неч|непарна|непарний|непарне|непарн",
        EVEN: "2|II|чётный|чётное|чётн|чёт|парна|парний|парне|парн",
    }
)
_BETWEEN_FIGURES = re.compile(r"\s*(?:[;/→>]|->|,\s)\s*")
_WHOLE_FIGURES = re.compile(r"\d+(,\d+){2,}|\d{2,3},\d{2,3}|\d+([ –-]+\d+)+")  # 25,40,60 and 25-40-60


def _track(typed: str) -> str:
    word = squeezed(re.sub(r"[.,]0+$", "", typed))
    if word not in _TRACK_OF:
        raise ValueError(not_a_choice(typed[:60].lower(), [DOWN, UP, BOTH]))
    return _TRACK_OF[word]


def _figures(typed: str) -> list[str]:
    if _WHOLE_FIGURES.fullmatch(typed) and not typed.endswith(",00"):
        return re.findall(r"\d+", typed)
    return _BETWEEN_FIGURES.split(typed)


def _track_numbers(typed: str) -> list[str]:
    return re.split(r"\s*[,;/ ]\s*", re.sub(r"[.,]0+$", "", typed))


_Figures = Annotated[list[Number], BeforeValidator(_figures)]
_Hours = Annotated[Number, lasting(unit_s=HOUR_S, first_of_two_s=HOUR_S)]


class SiteRow(Settings):
    """What a window and a work share in a table: the place, and the speed limit that follows."""

    name: Name | None = None
    section: Name | None = None  # both stations in one cell
    from_station: Name | None = None
    to_station: Name | None = None
    station: Name | None = None
    station_tracks: Annotated[list[Whole], BeforeValidator(_track_numbers)] | None = None
    track: Annotated[str, BeforeValidator(_track)] | None = None  # down, up, both, odd or even
    limit_kmh: _Figures | None = None
    limit_days: _Figures | None = None
    from_km: Km | None = None
    to_km: Km | None = None
    weekdays: Name | None = None

    def plain_keys(self) -> dict[str, Any]:
        """Those of its cells that mean just what a scenario's key of the same name does."""
        names = {
            "name",
            "station",
            "station_tracks",
            "limit_kmh",
            "limit_days",
            "from_km",
            "to_km",
            "weekdays",
        }
        return self.model_dump(include=names)


class WindowRow(SiteRow):
    """A window in a table. Its start and its end may have dates of their own."""

    start: str
    end: str = ""
    hours: _Hours | None = None
    days: str | None = None
    dates: str = ""
    last_date: str = ""


class WorkRow(SiteRow):
    """A work in a table."""

    hours: _Hours
    windows: Whole | None = None
    earliest: str | None = None
    latest: str | None = None
    within: str | None = None
    alone: YesOrNo | None = None


_OF_SITES = (
    Column(
        "name",
        Text("Work"),
        "window|works|job|title|description|work name|window name|окно|работа|работы|вид работ|вид работы|"
        "название|наименование|наименование работ|вікно|робота|роботи|вид робіт|назва|назва робіт",
    ),
    Column(
        "section",
        Text("Section"),
        "between|place|location|перегон|участок|место|место работ|перегін|дільниця|місце|місце робіт",
    ),
    FROM_STATION,
    TO_STATION,
    STATION,
    Column(
        "station_tracks",
        Text("Station tracks"),
        "station track|loop|станционный путь|станционные пути|путь станции|пути станции|"
        "станційна колія|станційні колії|колія станції|колії станції",
    ),
    usual.TRACK.also("main track|direction|главный путь|направление|головна колія|напрямок"),
    Column(
        "limit_kmh",
        Text("Speed limit after it, km/h"),
        "limit|speed limit|speed|speed_kmh|restriction|ограничение|ограничение скорости|скорость|"
        "предупреждение|обмеження|обмеження швидкості|швидкість|попередження|"
        "speed limit after it|ограничение после окна|обмеження після вікна",
        KMH,
    ),
    Column(
        "limit_days",
        Text("Days at each speed"),
        "days of limit|limit lasts|срок ограничения|дней ограничения|суток ограничения|"
        "термін обмеження|днів обмеження|діб обмеження|суток на каждой скорости|діб на кожній швидкості",
        "days|d|сут|суток|дней|дн|діб|днів",
    ),
    Column(
        "from_km", Text("From km"), "km from|start km|с км|от км|км начала|з км|від км|км початку", KILOMETRES
    ),
    Column("to_km", Text("To km"), "km to|end km|по км|до км|км конца|км кінця", KILOMETRES),
    WEEKDAYS,
    Column(
        "hours",
        Text("Hours"),
        "duration|length|hours needed|window hours|window length|продолжительность|продолжительность окна|"
        "длительность|часы|часов|тривалість|тривалість вікна|години|годин",
        HOURS,
        holds_times=True,
    ),
)
WINDOW_COLUMNS = columns_of(
    WindowRow,
    *_OF_SITES,
    Column(
        "start",
        Text("Start"),
        "starts|start time|time|from time|begin|начало|начало окна|время начала|время|початок|початок вікна|"
        "час початку",
        CLOCK,
        holds_times=True,
    ),
    Column(
        "end",
        Text("End"),
        "ends|end time|to time|finish|конец|конец окна|окончание|окончание окна|время окончания|кінець|"
        "кінець вікна|закінчення|час закінчення",
        CLOCK,
        holds_times=True,
    ),
    Column("days", Text("Day"), "сутки|день|дни|доба|дні"),
    DATES.also("date|дата"),
    LAST_DATE,
)
WORK_COLUMNS = columns_of(
    WorkRow,
    *_OF_SITES,
    Column("windows", Text("Windows"), "count|окна|вікна").also(usual.counted("windows", "окон|вікон")),
    Column(
        "earliest",
        Text("Not before"),
        "earliest date|first date|start date|date from|from date|не ранее|не раньше|дата начала|начало|"
        "не раніше|дата початку|початок",
        holds_times=True,
    ),
    Column(
        "latest",
        Text("Not after"),
        "latest date|last date|end date|date to|to date|deadline|не позднее|не позже|дата окончания|"
        "окончание|срок|не пізніше|дата закінчення|закінчення|термін",
        holds_times=True,
    ),
    Column(
        "within",
        Text("Hours allowed"),
        "allowed hours|time of day|working hours|время суток|часы работы|допустимые часы|разрешённое время|"
        "час доби|години роботи|дозволені години",
    ),
    Column(
        "alone",
        Text("Can't share a closure"),
        "exclusive|separate|отдельно|без совмещения|нельзя совмещать|окремо|не можна суміщати",
    ),
)
