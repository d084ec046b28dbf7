import math

import ezdxf
import pytest

from tests.support import error_of
from tests.track.drawings import YARD, YARD_M, dxf, kinds, lengths, opened, saved

POST_M = 4.1 * math.hypot(9, 1)  # along the straight leg of a 1/9 turnout


@pytest.mark.parametrize(
    "data",
    [
        dxf(),
        dxf(units=4, scale=1000),
        dxf(units=2, scale=1 / 0.3048),
        dxf(form="bin"),
        dxf(version="R2000").replace(b"\n", b"\r\n"),
        dxf().replace(b"\n", b"  \r"),
        b"999\nmade by hand\n" + dxf(),
    ],
    ids=["m", "mm", "ft", "binary", "windows", "stray spaces", "comment"],
)
def test_a_ladder_of_polylines(data):
    layout = opened(data).layout
    assert layout.track_length_m == pytest.approx(YARD_M, abs=0.01)
    assert kinds(layout) == {"turnout": 2}
    assert max(lengths(layout).values()) == pytest.approx(600 - POST_M, abs=0.05)


def arc(space):
    space.add_arc((0, 200), 200, 270, 360)


def mirrored_arc(space):
    space.add_arc((0, 200), 200, 180, 270, dxfattribs={"extrusion": (0, 0, -1)})


def bulge(space):
    space.add_lwpolyline([(0, 0, math.tan(math.pi / 8)), (200, 200, 0)], format="xyb")


def ellipse(space):
    space.add_ellipse((0, 200), (0, -200), 1, 0, math.pi / 2)


def spline(space):
    space.add_rational_spline([(0, 0), (200, 0), (200, 200)], [1, 0.5**0.5, 1], degree=2)


def nested_blocks(space):
    space.doc.blocks.new("curve").add_arc((0, 100), 100, 270, 360)
    space.doc.blocks.new("outer").add_blockref("curve", (0, 0), {"xscale": 2, "yscale": 2, "rotation": 90})
    space.add_blockref("outer", (0, 0), {"rotation": -90})


@pytest.mark.parametrize("curve", [arc, mirrored_arc, bulge, ellipse, spline, nested_blocks])
def test_a_quarter_circle_leaves_the_straight_at_a_tangent(curve):
    layout = opened(dxf([[(-100, 0), (300, 0)]], more=curve)).layout
    assert layout.track_length_m == pytest.approx(400 + 100 * math.pi, abs=0.1)
    (turnout,) = layout.joints.values()
    assert turnout.point == (0, 0)
    assert turnout.ports["branch"].rail.points[-1] == pytest.approx((200, 200), abs=0.01)


def test_a_block_is_repeated_in_rows_and_takes_the_layer_of_its_insert():
    def rows(space):
        space.doc.blocks.new("siding").add_line((0, 0), (100, 0))
        space.add_blockref("siding", (0, 100), {"layer": "Gleise"}).grid((3, 1), (5, 0))

    assert opened(dxf(more=rows)).layout.track_length_m == pytest.approx(300)


def surroundings(space):
    space.add_lwpolyline([(-50, -50), (950, -50), (950, 60), (-50, 60)], close=True)
    space.add_circle((500, 30), 2)
    space.add_line((400, -4), (600, -4), {"layer": "Платформа"})
    space.doc.layers.add("old").off()
    space.add_line((0, -20), (100, -20), {"layer": "old"})


def test_frames_symbols_and_other_layers_are_not_track_unless_chosen():
    found = opened(dxf(more=surroundings))
    assert found.layout.track_length_m == pytest.approx(YARD_M, abs=0.01)
    assert found.layers == {"0": True, "Платформа": False, "old": False}
    assert "not taken as track: Платформа, old" in found.layout.warnings[0]
    assert opened(dxf(more=surroundings), layers=["OLD"]).layout.track_length_m == 100
    assert "Did you mean “old”?" in error_of(opened, dxf(more=surroundings), layers=["olt"])


@pytest.mark.parametrize("names", [("0", "TURNOUTS", "MAIN"), ("Track_proposed", "SIDINGS", "Пути")])
def test_track_may_be_spread_over_layers(names):
    def spread(space):
        for line, name in zip(YARD.values(), names, strict=True):
            space.add_lwpolyline(line, dxfattribs={"layer": name})

    assert opened(dxf([], more=spread)).layout.track_length_m == pytest.approx(YARD_M, abs=0.01)


@pytest.mark.parametrize(
    "name", ["Путепровод", "Ведомость путей", "Пути разбираемые", "Упоры путевые", "Track schedule"]
)
def test_a_layer_that_only_speaks_of_track_is_left_out(name):
    def two_layers(space):
        space.add_line((0, 0), (600, 0), {"layer": "Путевое развитие"})
        space.add_line((300, -40), (300, 40), {"layer": name})

    assert opened(dxf([], more=two_layers)).layers == {"Путевое развитие": True, name: False}


def test_texts_name_tracks_and_turnouts_and_a_block_is_a_buffer_stop():
    def notes(space):
        space.add_text("1", dxfattribs={"insert": (600, 1)})
        space.add_mtext("{\\fArial|b1;2а}", {"insert": (600, 6.5)})
        space.add_text("L=510 m", dxfattribs={"insert": (700, 10.2)})
        space.doc.blocks.new("tag").add_attdef("NO")
        space.add_blockref("tag", (600, 11)).add_attrib("NO", "007", (600, 11))
        space.add_text("15", dxfattribs={"insert": (301, -3)})
        space.add_text("Station", dxfattribs={"insert": (100, 80)})
        space.doc.blocks.new("BUFFER_STOP").add_line((0, -1), (0, 1))
        space.add_blockref("BUFFER_STOP", (900, 5))

    layout = opened(dxf(more=notes, version="R2000")).layout
    assert {name: track.rail.points[-1] for name, track in layout.tracks.items()} == {
        "1": (900, 0),
        "2а": (900, 5),
        "007": (900, 10),
        "u1": (300, 0),
    }
    assert layout.joints["15"].point == (300, 0)
    assert [way.rail.name for way in layout.buffers] == ["2а"]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("keys", [{"units": 0}, {"version": "R12"}])
def test_a_drawing_without_units_needs_them_given(keys):
    assert "doesn't say its units" in error_of(opened, dxf(scale=100, **keys))
    assert opened(dxf(scale=100, **keys), units="cm").layout.track_length_m == pytest.approx(YARD_M, abs=0.01)


def test_metres_in_a_drawing_that_says_millimetres():
    assert "0.9 m across, which is no station" in error_of(opened, dxf(units=4))


@pytest.mark.parametrize(("levels", "copies", "last"), [(9, 10, "line"), (30, 1, "line"), (2, 1, "b0")])
def test_blocks_that_unpack_without_end(levels, copies, last):
    document = ezdxf.new(units=6)
    document.blocks.new("line").add_line((0, 0), (100, 0))
    for level in range(levels):
        block = document.blocks.new(f"b{level}")
        for _ in range(copies):
            block.add_blockref(f"b{level + 1}" if level + 1 < levels else last, (0, 0))
    document.modelspace().add_blockref("b0", (0, 0))
    assert "over the limit" in error_of(opened, saved(document))


def test_hatching_is_refused():
    grid = [[(0, i), (200, i)] for i in range(1, 120)] + [[(i, 0), (i, 200)] for i in range(1, 120)]
    assert "too often" in error_of(opened, dxf([*YARD.values(), *grid]))
