"""What people call the columns of the record of a real day."""

from station_abm.files import usual_columns as usual
from station_abm.files.columns import CLOCK, Column
from station_abm.texts import Text


def _event(name: str, label: str, headings: str) -> Column:
    return Column(name, label, headings, CLOCK, holds_times=True)


OF_RECORD = (
    usual.TRAIN,
    usual.DAY,
    usual.DATE,
    usual.WAGONS,
    usual.DESTINATION.also("направление|напрямок"),
    Column("front", Text("Front"), "cargo front|фронт|грузовой фронт|вантажний фронт"),
    _event(
        "arrived",
        Text("arrived"),
        "arrival|arrival time|прибыл|прибытие|время прибытия|прибув|прибуття|час прибуття",
    ),
    _event(
        "inspected",
        Text("inspected"),
        "inspection end|осмотрен|конец осмотра|окончание осмотра|оглянуто|кінець огляду|закінчення огляду",
    ),
    _event(
        "sort_start",
        Text("sorting began"),
        "sorting start|начало расформирования|начало роспуска|початок розформування|початок розпуску",
    ),
    _event(
        "sort_end",
        Text("sorting ended"),
        "sorting end|sorted|расформирован|конец расформирования|окончание расформирования|конец роспуска|"
        "розформовано|кінець розформування|закінчення розформування|кінець розпуску",
    ),
    _event(
        "make_up_start", Text("making up began"), "making up start|начало формирования|початок формування"
    ),
    _event(
        "made_up",
        Text("made up"),
        "make up end|formed|сформирован|конец формирования|окончание формирования|"
        "сформовано|кінець формування|закінчення формування",
    ),
    _event(
        "ready",
        Text("ready to leave"),
        "готов|готовность|готов к отправлению|готовий|готовність|готовий до відправлення",
    ),
    _event(
        "departed",
        Text("departed"),
        "departure|departure time|left|отправлен|отправление|время отправления|"
        "відправлено|відправлення|час відправлення",
    ),
    _event("placed", Text("placed"), "placing|подан|поданы|подача|подано|подавання"),
    _event(
        "worked",
        Text("cargo work ended"),
        "cargo work end|обработаны|конец грузовых операций|окончание грузовых операций|"
        "оброблено|кінець вантажних операцій|закінчення вантажних операцій",
    ),
    _event("collected", Text("collected"), "collection|убран|убраны|уборка|забрано|забирання"),
)
