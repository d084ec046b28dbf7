import ast
import pickle
import re
import tomllib
from string import Formatter

import pytest

from station_abm.texts import Text, catalogue, joined, say
from tests.support import ROOT


def templates():
    calls = (
        node
        for path in sorted((ROOT / "station_abm").rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_bytes()))
    )
    texts = (
        call.args[0]
        for call in calls
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "Text"
    )
    written = (text.value for text in texts if isinstance(text, ast.Constant))
    return [text for text in dict.fromkeys(written) if re.search("[A-Za-z]", re.sub(r"\{[^|]*?\}", "", text))]


def fields(template):
    return [(name, spec) for _, name, spec, _ in Formatter().parse(template) if name]


def test_the_catalogue_holds_each_text_and_no_other():
    assert set(templates()) == set(catalogue())


def test_no_text_is_translated_twice():
    areas = (ROOT / "station_abm/texts/catalogue").iterdir()
    assert sum(len(tomllib.loads(area.read_text("utf-8"))) for area in areas) == len(catalogue())


@pytest.mark.parametrize("language", ["ru", "uk"])
def test_translations_keep_every_value_and_have_three_plurals(language):
    for template, translations in catalogue().items():
        own = fields(translations[language])
        shown = [{name for name, spec in each if "|" not in spec} for each in (own, fields(template))]
        assert shown[0] == shown[1], template
        assert {name for name, _ in own} <= {name for name, _ in fields(template)}, template
        assert all(spec.count("|") in (0, 2) for _, spec in own), template


@pytest.mark.parametrize(
    ("n", "word"), [(1, "вагон"), (3, "вагона"), (5, "вагонов"), (11, "вагонов"), (21, "вагон")]
)
def test_russian_plurals(n, word):
    assert f"{n} {word} " in say(Text("Pull {n} {n:wagon|wagons} from track {track}", n=n, track="1"), "ru")


def test_texts_nest_and_survive_pickling():
    text = pickle.loads(pickle.dumps(joined("{name}", Text("{n} m", n=94.5), by=": ")))
    assert (text, say(text, "uk")) == ("{name}: 94.5 m", "{name}: 94,5 м")
