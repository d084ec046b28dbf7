import pytest

from station_abm.core.wagons import Cut
from tests.support import shunt


def two_cuts():
    model = shunt({"1": "NN", "2": "NN"}, "").model
    return model, dict(zip("ABCD", model.wagons.values(), strict=True))


@pytest.mark.parametrize(("ends", "order"), [("BC", "ABCD"), ("BD", "ABDC"), ("AC", "BACD"), ("AD", "BADC")])
def test_two_cuts_join_by_any_pair_of_ends(ends, order):
    model, wagons = two_cuts()
    own, other = (wagons[letter] for letter in ends)
    own.cut.join(own, other)
    (cut,) = model.agents_by_type[Cut]
    assert cut.wagons == [wagons[letter] for letter in order]
    assert all(wagon.cut is cut for wagon in wagons.values())


@pytest.mark.parametrize(("pair", "kept", "parted"), [("AB", "A", "BCD"), ("DC", "D", "ABC")])
def test_a_cut_splits_between_neighbours(pair, kept, parted):
    _, wagons = two_cuts()
    cut = wagons["B"].cut
    cut.join(wagons["B"], wagons["C"])
    new = cut.split(*(wagons[letter] for letter in pair))
    assert (cut.wagons, new.wagons) == ([wagons[x] for x in kept], [wagons[x] for x in parted])


def test_only_free_ends_join_and_only_neighbours_part():
    _, wagons = two_cuts()
    cut = wagons["B"].cut
    with pytest.raises(ValueError, match="free ends"):
        cut.join(wagons["A"], wagons["B"])
    cut.join(wagons["B"], wagons["C"])
    with pytest.raises(ValueError, match="not coupled"):
        cut.split(wagons["A"], wagons["C"])
