"""railML 3, in invented files."""

import pytest

from tests.support import error_of, shunt
from tests.track.drawings import kinds, lengths, opened, turns


def relation(one, other, navigability="Both"):
    """Each end is an element's id and 0 or 1, as in `w1`."""
    return (
        f'<netRelation id="{one}{other}" navigability="{navigability}" positionOnA="{one[-1]}" '
        f'positionOnB="{other[-1]}"><elementA ref="{one[:-1]}"/><elementB ref="{other[:-1]}"/></netRelation>'
    )


def on(*elements):
    located = "".join(
        f'<associatedNetElement netElementRef="{key}" keepsOrientation="true"/>' for key in elements
    )
    return f"<linearLocation>{located}</linearLocation>"


def named(name, *elements):
    return (
        f'<track id="t{name}" type="sidingTrack"><name name="{name}" language="en"/>{on(*elements)}</track>'
    )


def railml3(lengths_m, relations, functional="", more=""):
    elements = "".join(f'<netElement id="{key}" length="{length_m}"/>' for key, length_m in lengths_m.items())
    return (
        '<railML xmlns="https://www.railml.org/schemas/3.2" version="3.2"><infrastructure id="i"><topology>'
        f"<netElements>{elements}</netElements><netRelations>{''.join(relations)}</netRelations></topology>"
        f"<functionalInfrastructure>{functional}</functionalInfrastructure>{more}</infrastructure></railML>"
    )


LENGTHS_M = {"w": 300, "s": 200, "t": 352, "b": 462}
RELATIONS = [relation("w1", "s0"), relation("w1", "b1"), relation("s0", "b1", "None"), relation("s1", "t1")]
FUNCTIONAL = f"""
<bufferStops><bufferStop id="x"><spotLocation netElementRef="b" pos="10"/></bufferStop></bufferStops>
<derailersIS><derailerIS id="d"/></derailersIS>
<speeds><speedSection id="v" maxSpeed="15">{on("t")}</speedSection></speeds>
<switchesIS><switchIS id="sw" type="ordinarySwitch" continueCourse="left" branchCourse="right">
  <name name="7" language="en"/><spotLocation netElementRef="w" intrinsicCoord="1"/>
  <leftBranch netRelationRef="w1s0" branchingSpeed="80"/>
  <rightBranch netRelationRef="w1b1" branchingSpeed="25"/>
</switchIS></switchesIS>
<tracks>{named("Lead", "w")}{named("1", "s", "t")}{named("2", "b")}</tracks>
"""
GRADIENT = (
    f'<geometry><gradientCurves><gradientCurve gradient="2.5">{on("s")}</gradientCurve>'
    "</gradientCurves></geometry>"
)
FORK = railml3(LENGTHS_M, RELATIONS, FUNCTIONAL, GRADIENT)


def test_a_fork_with_names_limits_and_a_buffer_stop():
    layout = opened(FORK).layout
    assert lengths(layout) == {"Lead": 300, "1": 552 - 52, "2": 462 - 10 - 52}
    assert {port: way.rail.name for port, way in layout.joints["7"].ports.items()} == {
        "toe": "Lead",
        "straight": "1",
        "branch": "2",
    }
    first = layout.rails["1"]
    assert (first.speed_kmh, first.profile, first.branch_limits) == (15, ((200, -2.5), (352, 0)), [])
    assert [limit.speed_kmh for limit in layout.rails["2"].branch_limits] == [25]
    assert [way.rail.name for way in layout.buffers] == ["2"]
    assert layout.warnings == ["yard: not read, though it may matter: derailerIS (1)."]


def test_a_train_is_sorted_on_it():
    run = shunt(
        {"1": "NSNS"}, layout=FORK, lead="Lead", locomotives={"A": "Lead"}, goal={"1": ["N"], "2": ["S"]}
    )
    assert run.kpis["solved"] == 1


@pytest.mark.parametrize(
    ("slips", "kind"),
    [
        ([], "diamond"),
        (["a1d0"], "single-slip"),
        (["b1c0"], "single-slip"),
        (["a1d0", "b1c0"], "double-slip"),
    ],
)
def test_crossings_allow_just_what_their_relations_do(slips, kind):
    paths = ["a1c0", "b1d0", *slips]
    crossing = (
        '<crossing id="x"><straightBranch netRelationRef="a1c0"/>'
        '<straightBranch netRelationRef="b1d0"/></crossing>'
    )
    relations = [relation(path[:2], path[2:]) for path in paths]
    layout = opened(railml3(dict.fromkeys("abcd", 200), relations, crossing)).layout
    assert kinds(layout) == {kind: 1}
    assert {turn for turn in turns(layout) if turn[0] < turn[1]} == {(path[0], path[2]) for path in paths}


def test_lengths_by_mileage_and_a_coarser_level():
    coordinates = "".join(
        f'<intrinsicCoordinate intrinsicCoord="{end}"><linearCoordinate measure="{measure}"/>'
        "</intrinsicCoordinate>"
        for end, measure in ((0, 4400), (1, 4100))
    )
    elements = (
        f'<netElement id="w">'
        f"<associatedPositioningSystem>{coordinates}</associatedPositioningSystem></netElement>"
        '<netElement id="all"><elementCollectionUnordered><elementPart ref="w"/>'
        "</elementCollectionUnordered></netElement>"
    )
    assert lengths(opened(FORK.replace('<netElement id="w" length="300"/>', elements)).layout)["Lead"] == 300


def test_a_closed_track_is_left_out_and_odd_relations_are_named():
    closed = '<infrastructureState><elementState refersToElement="t2" value="closed"/></infrastructureState>'
    layout = opened(railml3(LENGTHS_M, RELATIONS, FUNCTIONAL, closed)).layout
    assert lengths(layout) == {"Lead": 300, "1": 552}
    assert "out of use, and left out: 2." in layout.warnings[0]
    triangle = [relation("w1", "s0"), relation("w1", "b1"), relation("s0", "b1", "AB")]
    warnings = " ".join(opened(railml3(LENGTHS_M, triangle)).layout.warnings)
    assert "the relations of b, s, w fit no turnout" in warnings
    assert "navigability=AB (1)" in warnings


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (FORK.replace(' length="300"', ""), "no usable length: w"),
        (FORK.replace('length="300"', 'length="NaN"'), "no usable length: w"),
        (railml3({f"e{number}": 9 for number in range(6001)}, []), "at most 3000 rails"),
        (railml3(LENGTHS_M, ["<netRelation/>"] * 40_001), "more than 40000 net relations"),
        (railml3(LENGTHS_M, ["<a/>"] * 500_000), "more than 500000 elements"),
    ],
    ids=range(5),
)
@pytest.mark.slow
def test_railml_3_that_is_refused(text, words):
    assert words in error_of(opened, text)
