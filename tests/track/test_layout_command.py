import json
import re
from xml.etree import ElementTree

import pytest

from station_abm.files.source import examples_folder
from tests.cli.conftest import cli  # noqa: F401
from tests.support import write
from tests.track.drawings import YARD_M, dxf, shapes
from tests.track.test_cleaning import CROSS, MAIN

# ruff: noqa: F811


def test_a_shapefile_is_imported_and_exported(cli, tmp_path):
    write(tmp_path, shapes("EPSG:32636"))
    assert cli("layout", "import", "yard.shp", "-o", "own.yaml")[0] == 0
    for suffix in "dxf", "geojson":
        assert cli("layout", "export", "own.yaml", "-o", f"own.{suffix}")[0] == 0
        facts = json.loads(cli("layout", "show", f"own.{suffix}", "--json")[1])
        assert (facts["track_length_m"], facts["turnouts"]) == (pytest.approx(YARD_M, abs=0.1), 2)
    status, _, errors = cli("layout", "export", "own.yaml", "-o", "own.pdf")
    assert (status, "“pdf” is not a choice" in errors) == (2, True)


def test_options_and_rulings(cli, tmp_path):
    write(tmp_path, {"x.dxf": dxf([MAIN, CROSS], units=0)})
    assert cli("layout", "show", "x.dxf")[0] == 2
    asked = "layout", "show", "x.dxf", "--units", "m", "--layer", "0"
    assert "Four rails meet at n1  diamond" in cli(*asked)[1]
    facts = json.loads(cli(*asked, "--overrule", "1=double-slip", "--json")[1])
    assert (facts["slips"], facts["guesses"][0]["chosen"], facts["warnings"]) == (1, "double-slip", [])
    for wrong, words in (["--overrule", "2=bridge"], "no guess 2"), (["--bbox", "1,2"], "--bbox: give west"):
        status, _, errors = cli(*asked, *wrong)
        assert (status, words in errors) == (2, True)


def test_a_hump_is_laid_on_a_flat_yard(cli, tmp_path):
    write(tmp_path, {"x.dxf": dxf()})
    assert "Name its rail with --crest" in cli("layout", "hump", "x.dxf", "-o", "hump.yaml")[2]
    asked = "layout", "hump", "x.dxf", "-o", "hump.yaml", "--crest", "u4", "--set", "descent_m=20", "--json"
    (hump,) = json.loads(cli(*asked)[1])["humps"]
    assert (hump["rail"], hump["at_m"], hump["towards"], hump["tracks"]) == ("u4", 250, "B", 3)


def test_a_profile_is_listed_and_printed_with_its_crest_and_retarders(cli, tmp_path):
    small = str(examples_folder() / "hump-yard" / "small.yaml")
    assert re.search(r"915.0 +35.0 +45 +3.08 +#+ +crest", cli("layout", "show", small)[1])
    profile = json.loads(cli("layout", "show", small, "--json")[1])["profile"]
    assert [retarder["name"] for retarder in profile["retarders"]] == ["I", "II-1", "III-1"]
    assert cli("layout", "export", small, "-o", "small.svg")[0] == 0
    texts = [element.text for element in ElementTree.parse(tmp_path / "small.svg").iter()]
    assert {"crest +3.08 m", "II-1", "45", "0.6"} <= set(texts)
