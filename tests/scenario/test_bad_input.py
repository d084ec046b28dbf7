"""Each fault gets a message with its file, its place, its cause and the way out."""

import pytest

import station_abm
from tests.support import error_of, prepared, refusal, scenario_files, short_form, shunt, write

GOAL = {"2": ["N"], "3": ["S"]}
HEADER = "wagon,track,destination,length_m\n"


def test_all_the_faults_of_a_wagon_list_come_at_once():
    rows = "a,1,N,\nb,1,N,-14\nc,1,N,nan\nd,1,N,inf\na,1,S,\ne,7,S,\nf,L,S,\ng,1,,\n5.24E+07,1,N,"
    assert sorted(refusal(HEADER + rows, goal=GOAL).splitlines()) == [
        "wagons.csv, row 10, wagon: Excel has rounded the number to 5.24E+07. Format the column as text.",
        "wagons.csv, row 3, length_m: -14 is too small. The least is 1.",
        "wagons.csv, row 4, length_m: “nan” is not a finite number. Write digits alone, such as 12.5.",
        "wagons.csv, row 5, length_m: “inf” is not a finite number. Write digits alone, such as 12.5.",
        "wagons.csv, row 6: “a” is repeated; it is first in wagons.csv, row 2. Keep one.",
        "wagons.csv, row 7: the layout has no track “7”. Choose from: 1, 2, 3, 4, L.",
        "wagons.csv, row 8: L is a lead, and no wagon is left on a lead. Choose another track.",
        "wagons.csv, row 9, destination: this value is missing. Fill it in.",
    ]


def test_all_the_faults_of_a_plan_come_at_once():
    lines = refusal(
        {"1": "NS"}, "pul 1 1; set 9 1; set 2 x; pull 1; go 2 3; Z: go 2; pull 1 1 at=5; go 2 end=C"
    )
    assert [line.split(":")[0].split(", ")[1:3] for line in lines.splitlines()] == [
        [f"row {n + 1}", f"step {n}"] for n in range(1, 9)
    ]
    assert "Did you mean “pull”?" in lines


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"goal": {"9": ["N"]}}, "goal.9: the layout has no track “9”"),
        ({"goal": {"L": ["N"]}}, "goal.L: L is a lead"),
        ({"goal": {"2": ["N"], "3": ["N"]}}, "goal.3: “N” is repeated"),
        ({"goal": {}}, "goal: this value is missing"),
        ({"goal": {"1": ["N"], "2": [], "3": [], "4": []}}, "the goal can't be reached: no track outside"),
        (
            {"layout": short_form(tracks=(99, 20, 99))},
            "track 2 holds 20 m and the wagons for it are 28 m long",
        ),
        (
            {"layout": short_form(tracks=(30, 99, 99))},
            "wagons.csv, row 4: track 1 holds 30 m and its vehicles",
        ),
        ({"locomotives": {"w1": "L"}}, "“w1” is repeated"),
        ({"locomotives": {"A": "8"}}, "locomotives.0: the layout has no track “8”"),
        ({"locomotives": {"A": "4", "B": "L"}}, "B stands on its lead. List B first"),
        ({"lead": "X"}, "lead: the layout has no track “X”"),
        ({"format": 2, "novelty": 1}, "format 2 is newer than this program"),
        ({"kind": "sortin"}, "Did you mean “sorting”?"),
        ({"parts": 0}, "parts: 0 is too small"),
        ({"timing": {"speed_kmh": 0}}, "timing.speed_kmh: 0 is too small"),
        ({"timing": {"operations": "standart"}}, "Did you mean “standard”?"),
        ({"timing": {"operations": {"coupl_min": 1}}}, "Did you mean “couple_min”?"),
        ({"timing": 15}, "timing: keys with values are expected"),
        ({"reverse_at": "here"}, "Choose from: nearest, lead."),
    ],
)
def test_a_fault_in_the_scenario(keys, words):
    assert words in refusal({"1": "NSN"}, **({"goal": GOAL} | keys))


@pytest.mark.parametrize(
    ("train", "words"),
    [
        ({"count": 10**9, "cuts": 2}, "The limit is 10000"),
        ({"count": 5, "cuts": 6}, "5 wagons can't make 6 cuts"),
        ({"count": 100, "cuts": 6}, "track 1 holds 850 m and its vehicles need 1400 m"),
    ],
)
def test_a_random_train_that_cannot_be(train, words):
    assert words in refusal({"random": train | {"track": 1}}, goal=GOAL)


def test_an_empty_wagon_list_cannot_be_sorted():
    assert "wagons: the list has no wagons" in refusal(HEADER, goal=GOAL)


def test_a_missing_file_is_named_with_the_line_that_names_it(tmp_path):
    path = write(tmp_path, scenario_files({"1": "NS"}, goal=GOAL))
    (tmp_path / "yard.yaml").unlink()
    message = error_of(station_abm.simulate, path)
    assert "sort.yaml, line 3, layout: " in message
    assert "yard.yaml: there is no such file" in message


def test_a_wrong_check_digit_is_only_a_warning():
    """Both right numbers are worked by hand: weights 2, 1, 2 … from the right, and digits summed."""
    rows = ["52400009", "52400008", "218124712173", "21 81 2471 217-4", "1234567"]
    run = shunt("wagon,track,destination\n" + "\n".join(f"{row},1,N" for row in rows), goal={"2": "N"})
    assert run.warnings == [
        "wagons.csv, row 3: the check digit of wagon 52400008 should be 9. Check it. "
        "1 more number has a wrong check digit: 21 81 2471 217-4"
    ]


def test_many_wrong_check_digits_are_one_warning():
    """Of the ten numbers that differ only in their last digit, nine are wrong."""
    rows = [f"{number},1,N" for number in range(52400000, 52400030)]
    (warning,) = shunt("\n".join(["wagon,track,destination", *rows]), goal={"2": "N"}).warnings
    assert warning.startswith("wagons.csv, row 2: the check digit of wagon 52400000 should be 9.")
    assert "26 more numbers have a wrong check digit: 52400001, 52400002" in warning
    assert warning.endswith("…")


@pytest.mark.parametrize(
    ("column", "length", "words"),
    [
        ("lenght_m", 25, "“lenght_m” is not read"),
        ("Длина по осям", 25, "is not read"),
        ("Длина", 1.05, "very short"),
    ],
)
def test_a_length_that_may_be_misread_is_pointed_out(column, length, words):
    (warning,) = prepared(f"wagon,track,destination,{column}\na,1,N,{length}", goal={"2": "N"}).warnings
    assert words in warning


def test_an_unknown_track_is_named_once_and_a_latin_twin_is_taken():
    layout = short_form()
    layout["tracks"][3]["name"] = "3a"
    assert refusal({"3аа": "NSN"}, layout=layout, goal=GOAL).endswith(
        "row 2: the layout has no track “3аа”. Did you mean “3a”?"
    )
    twin = prepared({"3а": "NSN"}, layout=layout, goal=GOAL)
    assert list(twin.yard.groups) == ["3a"]
    assert "wagons.csv: “3а” is taken for “3a”, which looks the same." in twin.warnings


def test_a_mistyped_destination_is_pointed_out():
    (warning,) = prepared(HEADER + "a,1,North,\nb,1,S,", goal={"2": "Nort", "3": "S"}).warnings
    assert "no wagon is bound for “Nort”. Did you mean “North”?" in warning


@pytest.mark.parametrize("slip", ["NORTH", "North.", "Nor th", "Nörth", "\uff2eorth"])
def test_a_destination_that_is_almost_the_goals_is_pointed_out(slip):
    (warning,) = prepared(HEADER + f"a,1,North,\nb,1,{slip},\nc,1,North 2,", goal={"2": "North"}).warnings
    assert f"“{slip}” counts as another destination than “North”" in warning


def test_a_plan_that_misses_the_goal_is_not_solved_and_says_why():
    run = shunt({"1": "NSN"}, "pull 1 3; set 3 2", goal=GOAL)
    assert run.kpis["solved"] == 0
    assert run.warnings == [
        "The plan ends short of the goal. Still coupled to A: w1. Not meant for track 3: w3."
    ]
    assert shunt({"1": "NS"}, "pull 1 2; set 2 2", goal={"2": ["N", "S"]}).kpis["solved"] == 1
    assert shunt({"1": "NS"}, "pull 1 2; set 2 2", goal={"2": ["S", "N"]}).kpis["solved"] == 0
    assert shunt({"1": "NX"}, "pull 1 2; set 2 2", goal={"2": ["N"]}).kpis["solved"] == 0
    assert shunt({"1": "NX"}, "pull 1 1; set 2 1", goal={"2": ["N"]}).kpis["solved"] == 1
