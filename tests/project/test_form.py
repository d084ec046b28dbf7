import pytest

from station_abm.files.document import read_document
from station_abm.project.examples import with_shipped
from station_abm.project.form import scenario_form
from station_abm.project.shapes import Shape, typed_items
from station_abm.scenario.draft import KINDS, settings_type
from station_abm.texts import Text
from station_abm.web.scenario_input import examples
from tests.support import error_of


def every_field(field):
    """With one item in each list."""
    yield field
    if field.shape.form == "group":
        for part in field.parts():
            yield from every_field(part)
    elif field.shape.has_parts:
        item = field.part(0 if field.shape.form == "list" else "a name")
        yield from list(every_field(item))[1:]


def leaves(field):
    if field.is_in_parts:
        for part in field.parts():
            yield from leaves(part)
    else:
        yield field


@pytest.mark.parametrize("kind", KINDS)
def test_every_key_and_choice_has_a_label(kind):
    _, *fields = every_field(scenario_form({"kind": kind}))
    assert len(fields) > 20
    assert [field.keys for field in fields if not isinstance(field.label, Text)] == []
    choices = [
        field.choice_label(choice)
        for field in fields
        if field.shape.form != "named"
        for choice in (*field.shape.choices, *field.shape.item.choices)
    ]
    assert [label for label in choices if not isinstance(label, Text)] == []


@pytest.mark.parametrize("kind", KINDS)
def test_each_example_can_be_typed_into_an_empty_form(kind):
    for name in examples(kind):
        data = read_document(with_shipped({}).read(name)).data
        typed = {"kind": kind}
        for field in leaves(scenario_form(data)):
            form = scenario_form(typed)
            if form.at(field.keys).value != field.value:
                typed = form.changed(field.keys, field.value)
        schema = settings_type(kind)
        assert schema.model_validate(typed).model_dump() == schema.model_validate(data).model_dump(), name


def test_a_short_way_of_writing_and_a_default_are_spelled_out_before_a_part_is_changed():
    form = scenario_form({"kind": "station", "departure_inspection": "25", "arrivals": [{"mix": ["A", "B"]}]})
    assert form.changed(("departure_inspection", "cv"), "0.2")["departure_inspection"] == {
        "minutes": 25,
        "cv": "0.2",
    }
    assert form.changed(("arrival_inspection", "cv"), "0.2")["arrival_inspection"] == {
        "minutes": 30,
        "cv": "0.2",
    }
    assert form.changed(("arrivals", 0, "mix", "B"), None)["arrivals"] == [{"mix": {"A": 0.5}}]


def test_an_unknown_key_has_a_field_in_which_it_can_be_emptied():
    form = scenario_form({"kind": "sorting", "timing": {"sped": "3"}})
    assert [field.label for field in form.part("timing").parts() if not field.is_known] == ["sped"]
    assert form.changed(("timing", "sped"), None) == {"kind": "sorting"}


@pytest.mark.parametrize(
    ("typed", "form", "items"),
    [
        ("6, 8", "number", ["6", "8"]),
        ("6,8,10", "number", ["6", "8", "10"]),
        ("6,5 8", "number", ["6,5", "8"]),
        ("6,8", "whole", ["6", "8"]),
        ("7:00 - 9:00,12:00-13:00", "time", ["7:00 - 9:00", "12:00-13:00"]),
    ],
)
def test_a_typed_list(typed, form, items):
    assert typed_items(typed, Shape(form)) == items


def test_two_figures_or_one_is_asked():
    assert "Write “6; 8” or “6.8”" in error_of(typed_items, "6,8", Shape("number"))
