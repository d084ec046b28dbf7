"""What the mouse takes hold of on a picture, and what it leaves alone."""

import pytest

from station_abm.report import line
from station_abm.report.sorting import printouts
from tests.line.support import run_of, window
from tests.support import shunt

pytestmark = pytest.mark.slow

PLAYER = "document.querySelector('.player').player"


@pytest.fixture
def open_page(new_page, tmp_path):
    def open_(html):
        (tmp_path / "page.html").write_text(html, "utf-8")
        return new_page((tmp_path / "page.html").as_uri())

    return open_


@pytest.fixture
def graph(open_page):
    """Day 2 of a line whose only window is from 20:00 to midnight each day, with its edits in `edits`."""
    page = open_page(line.report_html(run_of(windows=[window(start="20:00", hours=4)]), "en"))
    page.evaluate(
        f"""() => {{
          const {{ graph, replay, playhead }} = {PLAYER};
          window.edits = [];
          graph.editWindows((edit) => edits.push(edit));
          graph.show(replay);
          playhead.seek(30 * 3600);
          graph.setPage(86400, 86400);
        }}"""
    )
    return page


def drag_on_graph(page, from_h, to_h, button="left"):
    box = page.locator(".line-graph canvas").bounding_box()
    y = box["y"] + page.evaluate(f"{PLAYER}.graph.page.y(16000)")
    from_x, to_x = (box["x"] + page.evaluate(f"{PLAYER}.graph.page.x({h * 3600})") for h in (from_h, to_h))
    drag(page, (from_x, y), (to_x, y), button)


def drag(page, start, end, button):
    page.mouse.move(*start)
    page.mouse.down(button=button)
    page.mouse.move(*end, steps=2)
    page.mouse.up(button=button)


def test_a_window_of_the_page_before_cannot_be_taken_in_the_margin(graph):
    drag_on_graph(graph, 23, 30)
    assert graph.evaluate("edits") == []
    drag_on_graph(graph, 46, 43)
    assert graph.evaluate("edits") == [{"index": 0, "section": 1, "shift_s": -3 * 3600, "longer_s": 0}]


def test_the_button_that_opens_a_menu_drags_nothing_on_a_line(graph):
    drag_on_graph(graph, 46, 43, "right")
    assert graph.evaluate(f"[edits, {PLAYER}.playhead.timeS]") == [[], 30 * 3600]
    graph.evaluate(f"{PLAYER}.strip.zoom(4)")
    centre_m = graph.evaluate(f"{PLAYER}.strip.view.centreM")
    drag(graph, (400, 250), (500, 250), "right")
    assert graph.evaluate(f"{PLAYER}.strip.view.centreM") == centre_m
    drag(graph, (400, 250), (500, 250), "left")
    assert graph.evaluate(f"{PLAYER}.strip.view.centreM") < centre_m


def test_a_yard_is_dragged_by_the_left_button_and_names_the_track_under_the_pointer(open_page):
    page = open_page(printouts.report_html(shunt({"1": "NS"}, "pull 1 2; set 2 1")))
    drag(page, (400, 300), (500, 300), "right")
    assert page.evaluate(f"{PLAYER}.diagram.view.fittedTo") == "work"
    drag(page, (400, 300), (420, 300), "left")
    assert page.evaluate(f"{PLAYER}.diagram.view.fittedTo") is None
    x, y = page.evaluate(
        f"""() => {{
          const {{ view, replay: {{ layout }}, canvas }} = {PLAYER}.diagram;
          const track = layout.rails.findIndex((rail) => rail.name === "3");
          const [x, y] = view.toScreen(layout.usefulPoints(track)[0]);
          const {{ left, top }} = canvas.getBoundingClientRect();
          return [left + x + 10, top + y + 3];
        }}"""
    )
    page.mouse.move(x, y)
    assert page.evaluate(f"{PLAYER}.diagram.canvas.title") == "3"
