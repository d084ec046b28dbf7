"""The catalogues are checked against what Babel finds, so Babel must find every text of the pages."""

import ast

import pytest

from tests.support import ROOT
from tests.texts.test_catalogue import has_words, texts_in_the_code


@pytest.mark.slow
def test_babel_finds_each_text_on_a_page():
    written = set()
    for file in (ROOT / "station_abm/web").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            match node:
                case ast.Call(func=ast.Name(id="Text"), args=[ast.Constant(text), *_]) if has_words(text):
                    written.add(text)
    assert "Upload:" in written
    assert written - texts_in_the_code() == set()
