import pickle
import re
from functools import cache
from string import Formatter

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

from station_abm.texts import Plural, Text, joined, say
from tests.support import ROOT

TRANSLATED = ["ru", "uk"]


def forms(message):
    return (message,) if isinstance(message, str) else tuple(message)


def has_words(message):
    return re.search("[A-Za-z]", re.sub(r"\{.*?\}", "", forms(message)[0]))


@cache
def texts_in_the_code():
    found = extract_from_dir(ROOT / "station_abm", keywords={"Text": None, "Plural": (1, 2)})
    return {message for _, _, message, _, _ in found if has_words(message)}


@cache
def messages(language):
    with (ROOT / f"station_abm/texts/{language}.po").open("rb") as file:
        return [message for message in read_po(file, abort_invalid=True) if has_words(message.id)]


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


@pytest.mark.parametrize("language", TRANSLATED)
@pytest.mark.slow
def test_the_catalogue_holds_each_text_and_no_other(language):
    assert {message.id for message in messages(language)} == texts_in_the_code()


def test_no_two_texts_share_a_key():
    keys = [forms(text)[0] for text in texts_in_the_code()]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize("language", TRANSLATED)
def test_translations_keep_every_value_and_have_three_plurals(language):
    for message in messages(language):
        assert not message.fuzzy, message.id
        assert len(forms(message.string)) == (3 if message.pluralizable else 1), message.id
        for translation in forms(message.string):
            assert translation, message.id
            assert fields(translation) == fields(forms(message.id)[-1]), message.id


@pytest.mark.parametrize(
    ("n", "words"),
    [
        (1, "1 вагон"),
        (3, "3 вагона"),
        (5, "5 вагонов"),
        (11, "11 вагонов"),
        (21, "21 вагон"),
        (1.5, "1,5 вагона"),
    ],
)
def test_russian_plurals(n, words):
    assert say(Plural("{n} wagon", "{n} wagons", n=n), "ru") == words


def test_an_empty_text_stays_empty():
    assert say(joined(), "ru") == ""


def test_texts_nest_and_survive_pickling():
    parts = "{name}", Text("{n} m", n=94.5), Plural("{n} wagon", "{n} wagons", n=2)
    text = pickle.loads(pickle.dumps(joined(*parts, by=": ")))
    assert (text, say(text, "uk")) == ("{name}: 94.5 m: 2 wagons", "{name}: 94,5 м: 2 вагони")
