"""What people call the columns of a line's tables."""

from dataclasses import replace

from station_abm.files import usual_columns as usual
from station_abm.files.columns import CLOCK, HOURS, KILOMETRES, MINUTES, PIECES, Column
from station_abm.texts import Text

_CATEGORY = usual.CATEGORY.also("type|тип")
FROM_STATION = Column(
    "from_station", Text("From station"), "from|от|откуда|от станции|від|звідки|від станції"
)
TO_STATION = Column("to_station", Text("To station"), "to|до|куда|до станции|куди|до станції")
STATION = Column(
    "station",
    Text("Station"),
    "station name|stations|станция|станции|раздельный пункт|раздельные пункты|название станции|"
    "наименование станции|станція|станції|роздільний пункт|роздільні пункти|назва станції",
)
WEEKDAYS = Column(
    "weekdays",
    Text("Weekdays"),
    "weekday|days of week|days of the week|day of week|days of running|running days|days of operation|runs|"
    "дни недели|день недели|дни курсирования|дни следования|дни обращения|курсирование|периодичность|"
    "режим движения|дні тижня|день тижня|дні курсування|курсування|періодичність",
)
DATES = Column(
    "dates",
    Text("Dates"),
    "period|first date|start date|date from|from date|valid from|даты|период|дата начала|дата с|"
    "дати|період|дата початку|дата з",
    holds_times=True,
)
LAST_DATE = Column(
    "last_date",
    Text("Last date"),
    "end date|date to|to date|until|valid to|valid until|дата окончания|дата по|дата закінчення|дата до|"
    "последняя дата|остання дата",
    holds_times=True,
)

OF_STATIONS = (
    Column(
        "name",
        Text("Station"),
        "station name|станция|раздельный пункт|название|наименование|название станции|наименование станции|"
        "станція|роздільний пункт|назва|назва станції",
    ),
    Column(
        "km",
        Text("Kilometre"),
        "kilometer|km post|chainage|км|километр|километраж|ордината|кілометр",
        KILOMETRES,
    ),
    Column("tracks", Text("Tracks"), "пути|колії", PIECES).also(usual.counted("tracks", "путей|колій")),
    usual.LENGTH.also(
        "useful length|track length|loop length|полезная длина|длина путей|полезная длина путей|"
        "корисна довжина|довжина колій|корисна довжина колій"
    ),
    usual.STOP,
    Column(
        "occupation_h",
        Text("Occupation, h"),
        "occupation|занятие|занятие пути|зайняття|зайняття колії",
        HOURS,
        holds_times=True,
    ),
    Column("main_tracks", Text("Main tracks"), "главные пути|головні колії").also(
        usual.counted("main tracks", "главных путей|головних колій")
    ),
    Column(
        "single_track",
        Text("Single track"),
        "single|single line|однопутный|однопутный перегон|однопутка|одноколійний|одноколійний перегін",
    ),
)
OF_RUNNING_TIMES = (
    FROM_STATION,
    TO_STATION,
    Column(
        "minutes",
        Text("Running time, min"),
        "min|time|running time|run time|"
        "мин|минуты|время|время хода|перегонное время хода|хв|хвилини|час|час ходу",
        MINUTES,
        holds_times=True,
    ),
    _CATEGORY,
)
OF_TIMETABLE = (
    usual.TRAIN.also("name|number|trains|поезда|поїзди").heading_groups(),
    Column(
        "direction",
        Text("Direction"),
        "dir|направление|направление движения|напрямок|напрям|напрямок руху",
    ),
    usual.DEPARTURE_TIME.also("start|dep|depart|departure_time|отпр|отправл|відпр").or_else("arrival"),
    Column(
        "arrival",
        Text("Arrival"),
        "arr|arrive|arrives|arrival time|time of arrival|приб|прибытие|время прибытия|дата и время прибытия|"
        "прибуття|час прибуття|дата і час прибуття",
        CLOCK,
        holds_times=True,
    ),
    STATION.also("stop|stop name|location|остановка|остановочный пункт|пункт|зупинка|зупинний пункт"),
    FROM_STATION.also(
        "origin|starts at|станция отправления|начальная станция|станція відправлення|початкова станція"
    ),
    TO_STATION.also(
        "destination|ends at|станция назначения|станция прибытия|конечная станция|назначение|"
        "станція призначення|станція прибуття|кінцева станція|призначення"
    ),
    Column("stops", Text("Calls at"), "calling at|stops at|via|остановки|зупинки"),
    replace(usual.STOP, headings=usual.STOP.headings.removeprefix("stop|")),
    _CATEGORY,
    usual.DAY,
    WEEKDAYS.also("дни|дні"),
    usual.DEPARTURE_DATE,
    DATES,
    LAST_DATE,
)
# The labels of a grid's rows and columns.
OF_GRID = (
    *[column for column in OF_TIMETABLE if column.name not in ("from_station", "to_station", "stops")],
    Column("km", Text("Kilometre"), "distance|км|километр|расстояние|кілометр|відстань", KILOMETRES),
    Column("number", "№", "no|n|№ п/п|№ з/п"),
)
