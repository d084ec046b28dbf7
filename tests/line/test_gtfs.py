"""An invented GTFS feed, with one of each thing that real ones have."""

import pytest

from station_abm.errors import InputError
from station_abm.files.document import dump_document
from station_abm.files.source import Disk
from station_abm.project.archive import zipped
from station_abm.scenario import Draft
from tests.line.support import FREIGHT
from tests.line.test_timetable_files import LOCAL, NAMES, calls, prepared

FEED = {
    "stops.txt": """\ufeffstop_id,stop_name,location_type,parent_station
T,Town Station,1,
T1,Platform 1,0,T
T2,Platform 2,0,T
M,MILL,,
H,"Halt, by the river",,
F,Fork,,
P,Seaport,,
C,Capital,,
""",
    "routes.txt": "route_id,route_short_name,route_type\nr,R1,2\ne,Express,102\nb,Bus,3\nx,Instead,714\n",
    "trips.txt": """route_id,service_id,trip_id,trip_short_name
r,week,morning,601
e,extra,night,15
r,sunday,shuttle,
r,week,touching,
r,week,elsewhere,
b,week,bus,
x,week,replacement,
""",
    "calendar.txt": """service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
week,1,1,1,1,1,0,0,20250601,20250630
sunday,0,0,0,0,0,0,1,20250601,20250630
""",
    "calendar_dates.txt": "service_id,date,exception_type\nweek,20250609,2\nextra,20250605,1\n",
    "frequencies.txt": "trip_id,start_time,end_time,headway_secs\nshuttle,10:00:00,12:00:00,3600\n",
    "stop_times.txt": """trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type
morning,8:30:00,8:30:00,P,40,,
morning,08:00:00,08:00:00,T1,1,,
morning,08:10:00,08:12:00,M,5,,
morning,08:16:00,08:16:00,H,10,,
morning,,,F,20,,
night,22:00:00,22:00:00,C,1,,
night,24:20:00,24:30:00,T2,2,,
night,24:38:00,24:38:00,M,3.0,1.0,1
night,24:55:00,24:55:00,P,4,,
shuttle,00:00:00,00:00:00,P,1,,
shuttle,00:08:00,00:20:00,F,2,,
shuttle,00:28:00,00:28:00,P,3,,
touching,07:00:00,07:00:00,C,1,,
touching,09:00:00,09:00:00,T1,2,,
elsewhere,07:00:00,07:00:00,C,1,,
bus,07:00:00,07:00:00,T,1,,
bus,07:30:00,07:30:00,M,2,,
replacement,07:00:00,07:00:00,T,1,,
replacement,07:30:00,07:30:00,M,2,,
""",
}
# From Friday to the Tuesday after a holiday.
KEYS = {"first_date": "2025-06-06", "days": 5, "stop_names": {"Seaport": "Port"}}
TRAINS = {
    "15": "A 00:30, B (00:38-00:38), D 00:55-",
    "601/1": "A 08:00, B 08:10-08:12, C 08:23-08:23, D 08:30-",
    "shuttle 10:00": "D 58:00, C 58:08-",
    "shuttle-2 10:00": "C 58:20, D 58:28-",
    "shuttle 11:00": "D 59:00, C 59:08-",
    "shuttle-2 11:00": "C 59:20, D 59:28-",
    "601/5": "A 104:00, B 104:10-104:12, C 104:23-104:23, D 104:30-",
}


def from_feed(changes=None, **keys):
    files = {f"feed/{name}": text.encode() for name, text in (FEED | (changes or {})).items() if text}
    return prepared(zipped(files), "g.zip", **(KEYS | keys))


def test_the_trains_of_a_feed_and_all_that_is_left_out():
    scenario = from_feed()
    assert calls(scenario) == TRAINS
    assert [warning.split(". ")[0] for warning in scenario.warnings] == [
        "g.zip: 2 trips by bus or other transport are left out.",
        "g.zip: 1 trip calls at only one of the line's stations, and is left out.",
        "g.zip: 1 trip doesn't call on the line, and is left out.",
        "g.zip/stop_times.txt, row 5: trains call at these stops between the line's stations, "
        "and here they run through: Halt, by the river",
    ]


def test_a_folder_is_read_as_its_zip_is_and_goes_to_a_worker(tmp_path):
    (tmp_path / "feed").mkdir()
    for name, text in FEED.items():
        (tmp_path / "feed" / name).write_text(text, "utf-8")
    line = {"stations": [{"name": name, "km": 10 * number} for number, name in enumerate(NAMES)]}
    keys = {"kind": "line", "layout": "line.yaml", "timetable": "feed/", "categories": [FREIGHT], **KEYS}
    (tmp_path / "line.yaml").write_bytes(dump_document(line))
    (tmp_path / "s.yaml").write_bytes(dump_document(keys))
    assert calls(Draft.read(Disk(tmp_path).read("s.yaml")).packed().prepared()) == TRAINS


def test_routes_get_their_categories():
    categories = [FREIGHT, LOCAL, LOCAL | {"name": "express", "priority": 9}]

    def categories_of(scenario):
        return [train.category.name for train in scenario.plan.timetable[:2]]

    assumed = from_feed(categories=categories)
    assert categories_of(assumed) == ["express", "express"]
    assert "the routes R1 run as express trains" in assumed.warnings[-1]
    assert categories_of(from_feed(categories=categories, route_categories={"R1": "local"})) == [
        "express",
        "local",
    ]
    assert categories_of(from_feed(categories=categories, timetable_category="local")) == ["express", "local"]


def test_without_a_first_date_the_run_starts_with_the_feed():
    scenario = from_feed(first_date=None, days=40)
    assert str(scenario.calendar.first_date) == "2025-06-01"
    assert "from 2025-06-01 to 2025-06-30, which is not the whole run" in scenario.warnings[-1]


def test_a_feed_may_have_dates_alone():
    dates = "service_id,date,exception_type\nweek,20250607,1\nextra,20250601,1\nsunday,20250630,1\n"
    scenario = from_feed({"calendar.txt": None, "calendar_dates.txt": dates})
    assert list(calls(scenario)) == ["601"]
    assert scenario.warnings[-1] == "g.zip: 2 trips run on no day of the run."


FAULTS = [
    (
        "stop_times.txt",
        "08:16:00,08:16:00",
        "08:11:00,08:16:00",
        "stop_times.txt, row 5: the times run backwards",
    ),
    (
        "stop_times.txt",
        ",H,",
        ",Z,",
        "stop_times.txt, row 5, stop_id: “Z” is unknown: stops.txt doesn't list it",
    ),
    ("stop_times.txt", "08:12:00", "8.12", "row 4, departure_time: “8.12” is not a time"),
    ("stop_times.txt", "stop_sequence", "order", "row 1: GTFS needs these columns here: stop_sequence"),
    ("calendar.txt", "20250630", "30/06/25", "calendar.txt, row 2, end_date: “30/06/25” is not a date"),
    ("trips.txt", "e,extra", "e,other", "trips.txt, row 3, service_id: “other” is unknown"),
    ("frequencies.txt", "3600", "0", "frequencies.txt, row 2: a period needs"),
    ("routes.txt", FEED["routes.txt"].replace("102", "2"), "", "g.zip: the feed has no routes.txt"),
    ("routes.txt", "2\n", "3\n", "no train of the feed calls at two of the line's stations"),
]


@pytest.mark.parametrize(("name", "old", "new", "message"), FAULTS, ids=[fault[-1][-25:] for fault in FAULTS])
def test_a_fault_is_named_with_its_file_and_row(name, old, new, message):
    text = FEED[name].replace("102", "2").replace(old, new)
    with pytest.raises(InputError) as raised:
        from_feed({name: text})
    assert message in str(raised.value)


def test_a_feed_that_is_valid_since_year_1_needs_a_first_date():
    always = {"calendar.txt": FEED["calendar.txt"].replace("20250601,20250630", "00010101,99991231")}
    assert calls(from_feed(always)) == TRAINS
    with pytest.raises(InputError, match=r"g\.zip: its first date, 0001-01-01, can't be day 1"):
        from_feed(always, first_date=None)
