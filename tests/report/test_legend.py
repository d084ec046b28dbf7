"""A diagram's legend explains all that its pictures show, and leaves them their room."""

import pytest
from playwright.sync_api import expect

import station_abm
from station_abm.report.animation import Animation
from station_abm.report.sorting.printouts import report_html
from station_abm.report.studies.scene import MODULE, PLAYER, Picture, abreast
from tests.report.test_report import humped
from tests.support import EXAMPLES, audited, shunt

INK = [28, 39, 51]
# Whether the middle of the crest's mark, a triangle above its place, is all of one colour.
CREST_IS_INK = """(ink) => {
  const { diagram } = document.querySelector(".player").player;
  const { layout } = diagram.replay;
  const index = layout.rails.findIndex((rail) => rail.crest);
  const [x, y] = diagram.view.toScreen(layout.railLine(index).at(layout.rails[index].crest.at_m));
  diagram.draw(0);
  const { data } = diagram.canvas.getContext("2d").getImageData(x - 2, y - 10, 5, 3);
  return data.every((value, place) => value === [...ink, 255][place % 4]);
}"""


@pytest.fixture
def open_page(new_page, tmp_path):
    def open_(html):
        (tmp_path / "page.html").write_text('<meta charset="utf-8">' + html, "utf-8")
        return new_page((tmp_path / "page.html").as_uri())

    return open_


def test_a_hump_yard_on_a_projector(open_page):
    page = open_page(report_html(audited(station_abm.simulate(EXAMPLES / "hump-yard/sort.yaml"))))
    page.set_viewport_size({"width": 1280, "height": 720})
    page.wait_for_function("document.querySelector('.player').player.diagram.view.width <= 900")
    assert page.locator(".legend").bounding_box()["height"] < 50  # two rows
    assert page.evaluate(CREST_IS_INK, INK)
    expect(page.locator(".figures .moves dt")).to_have_text("Pulls, sets and cuts that roll")
    crest = page.locator(".legend").get_by_text("crest")
    expect(crest).to_be_hidden()
    page.get_by_role("button", name="Signs").click()
    expect(crest).to_be_visible()


def test_a_short_legend_shows_its_signs(open_page):
    page = open_page(report_html(shunt("wagon,track,destination,marks\nw1,1,N,dangerous", "pull 1 1")))
    expect(page.locator(".legend").get_by_text("clearance post")).to_be_visible()
    expect(page.locator(".legend").get_by_text("dangerous goods")).to_be_visible()
    expect(page.get_by_role("button", name="Signs")).to_be_hidden()
    expect(page.locator(".figures .moves dt")).to_have_text("Pulls and sets")


def test_a_comparison_has_one_legend_for_all_its_pictures(open_page):
    shown = [
        Picture("first", shunt({"1": "NS"}, goal={"2": "N", "3": "S"})),
        Picture("second", shunt({"1": "ES"}, goal={"2": "S", "4": "E"})),
        Picture("hump", humped()),
    ]
    page = open_page(Animation(MODULE, PLAYER, abreast(shown, "en")).html())
    legend = page.locator(".abreast-head .legend")
    for entry in "N → 2", "S → 3 / 2", "E → 4", "crest", "retarder", "hard coupling":
        expect(legend).to_contain_text(entry)
    colours = page.evaluate(
        """document.querySelector(".player").player.replays.slice(0, 2).map(({ scene }) =>
          scene.vehicles.map((vehicle) => vehicle.destination).filter((index) => index !== null))"""
    )
    assert colours == [[0, 1], [2, 1]]
