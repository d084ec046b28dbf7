"""A page's messages name its controls, and not the keys and options of the command line."""

from dataclasses import replace
from importlib.resources import files

import pytest
from babel.messages.pofile import read_po

from station_abm.errors import InputError
from station_abm.web.compare.state import state as compare
from station_abm.web.layouts import importing, state
from station_abm.web.page_words import in_page_words

NO_UNITS = b"0\nSECTION\n2\nENTITIES\n0\nLINE\n8\n0\n10\n0\n20\n0\n11\n900\n21\n0\n0\nENDSEC\n0\nEOF\n"
IMPORT_OPTIONS = "--units", "--crs", "--layer", "--encoding", "--bbox", "--snap-m"


@pytest.mark.parametrize("code", ["ru", "uk"])
def test_no_text_keeps_an_option_of_the_import(code):
    with (files("station_abm.texts") / f"{code}.po").open("rb") as source:
        entries = [entry for entry in read_po(source) if not entry.pluralizable]
    texts = [in_page_words(text) for entry in entries for text in (entry.id, entry.string)]
    assert [text for text in texts if any(option in text for option in IMPORT_OPTIONS)] == []


def test_an_import_names_its_settings(visitor):
    importing.upload(lambda: {"yard.dxf": NO_UNITS})
    assert "«Layouts › Import settings › Units: m»" in in_page_words(state.present().message)
    importing.set_option("snap_m", "9")
    importing.import_again()
    assert state.page.message().text.startswith("Join ends within, m: ")


@pytest.mark.parametrize(
    ("key", "label"),
    [("tracks", "Tracks"), ("length_m", "Useful length, m"), ("lead_m", "Length of the lead, m")],
)
def test_a_new_layout_names_its_field(visitor, key, label):
    typed = {"throat": "fan", "tracks": 4, "length_m": 850, "lead_m": 550, "lead": "Lead"}
    assert not state.start("Own", typed | {key: "many"})
    assert state.page.message().text.startswith(f"{label}: “many”")


@pytest.mark.parametrize(
    ("ranges", "start"),
    [
        ([("lead_m", "1..x")], "Values: write a range with two dots"),
        ([("frog", "1/9"), ("lead_m", "")], "Second values: the range is empty"),
        ([("lead_m", "long")], "«Lead length, m»: “long”"),
        ([("track_m", "0")], "«Track length, m»: 0 is too small"),
        ([("lead_m", "1..30:1"), ("track_m", "1..30:1")], "Lead length, m × Track length, m: a sweep has"),
    ],
)
def test_a_sweep_names_its_field(ranges, start):
    study = replace(compare.run_example().inputs, is_sweep=True, ranges=tuple(ranges))
    with pytest.raises(InputError) as raised:
        study.run()
    assert in_page_words(raised.value.message).startswith(start)
