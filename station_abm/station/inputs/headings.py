"""What people call the columns of a station's tables."""

from station_abm.files import usual_columns as usual
from station_abm.files.columns import CLOCK, PIECES, TONNES, Column
from station_abm.texts import Text

_ENTRANCE = Column("entrance", Text("Entrance"), "entry|вход|подход|вхід|підхід")
_RECEIVING_TRACK = usual.TRACK.also(
    "arrival track|receiving track|путь приёма|путь прибытия|колія приймання|колія прибуття"
)
_ARRIVAL = (usual.TRAIN, usual.ARRIVAL_TIME, usual.DAY, usual.ARRIVAL_DATE, _ENTRANCE, _RECEIVING_TRACK)

OF_WAGONS = (
    usual.WAGON_DESTINATION,
    usual.WAGON.or_else("wagons"),
    usual.WAGONS,
    usual.TRACK.heading_groups(),
    usual.WAGON_LENGTH,
    usual.MASS,
    usual.MARKS,
    Column(
        "position",
        Text("Position"),
        "pos|position in train|sequence|№ п/п|№ з/п|позиция|порядковый номер|позиція|порядковий номер",
    ),
    Column(
        "type",
        Text("Type of wagon"),
        "wagon type|car type|род|род вагона|тип|тип вагона|рід|рід вагона|рід вагону|тип вагону",
    ),
    usual.CONVENTIONAL_LENGTH,
    Column(
        "tare_t", Text("Tare, t"), "tare|tare weight|тара|масса тары|вес тары|маса тари|вага тари", TONNES
    ),
    Column(
        "load_t",
        Text("Load, t"),
        "load|net|net weight|cargo weight|нетто|вес груза|масса груза|вес нетто|масса нетто|"
        "маса вантажу|вага вантажу|маса нетто|вага нетто",
        TONNES,
    ),
    Column("then", Text("Next destination"), "далее|далі|следующее назначение|наступне призначення"),
    Column("outbound", Text("Outbound train"), "booked train|поезд отправления|поїзд відправлення"),
    Column(
        "outbound_date",
        Text("Date of the outbound train"),
        "outbound date|booked date|дата поезда отправления|дата поїзда відправлення",
        holds_times=True,
    ),
)
OF_ARRIVALS = (*OF_WAGONS, *_ARRIVAL, usual.TRAIN.heading_groups("time", "day", "date"))
OF_DEPARTURES = (usual.TRAIN, usual.DEPARTURE_TIME, usual.DAY, usual.DEPARTURE_DATE)
OF_THROUGH_TRAINS = (
    *_ARRIVAL,
    _ENTRANCE.failing_that("from|откуда|звідки"),
    usual.CATEGORY,
    usual.LENGTH.also("train length|длина поезда|довжина поїзда"),
    usual.STOP,
    Column(
        "departure",
        Text("Departure"),
        "departs|departure time|отправление|время отправления|відправлення|час відправлення",
        CLOCK,
        holds_times=True,
    ),
    Column("exit", Text("Exit"), "выход|вихід").failing_that("to|куда|куди"),
    Column("drop_wagons", Text("Wagons dropped"), "отцепка|отцепка вагонов|відчеплення вагонів", PIECES),
    Column("drop_for", Text("Dropped for"), "назначение отцепки|призначення відчеплення"),
    Column("drop_type", Text("Type dropped"), "род вагонов отцепки|рід вагонів відчеплення"),
    Column("gain_wagons", Text("Wagons gained"), "прицепка|прицепка вагонов|причеплення вагонів", PIECES),
    Column("gain_for", Text("Gained for"), "назначение прицепки|призначення причеплення"),
)
OF_CODES = (
    Column(
        "code",
        Text("Destination code"),
        "station code|код|код назначения|код станции|код призначення|код станції|еср|єср|код еср|код єср",
    ).failing_that(f"codes|коды|коди|{usual.DESTINATION_CODES}"),
    Column("block", Text("Group"), "назначение|призначення|группа|група")
    .failing_that(
        "назначение поезда|назначение плана формирования|призначення поїзда|призначення плану формування"
    )
    .heading_groups(),
)
