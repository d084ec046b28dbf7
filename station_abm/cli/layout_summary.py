"""What `station-abm layout` prints about a layout."""

from typing import TYPE_CHECKING, Any

from station_abm.cli.proposals import print_proposals
from station_abm.cli.terminal import print_json, print_table, warn

if TYPE_CHECKING:
    from station_abm.track.editing import Design
    from station_abm.track.guesses import Guess
    from station_abm.track.proposals import Proposals

_GUESSES_SHOWN = 50
_BAR_LETTERS = 24  # for the highest place of a profile


def describe(design: "Design", as_json: bool, proposals: "Proposals | None" = None) -> None:
    """Print a layout's tracks, its humps, what is proposed for it and what had to be guessed."""
    from station_abm.track.summary import summary

    layout = design.layout
    facts = summary(layout)
    facts["guesses"] = [_guess_data(number, guess) for number, guess in enumerate(design.guesses, 1)]
    if proposals:
        facts["proposals"] = proposals.as_data()
    if as_json:
        print_json(facts)
        return
    print(
        f"{layout.name}: {facts['track_length_m']:.0f} m of rail; turnouts: {facts['turnouts']}, "
        f"slips: {facts['slips']}, diamonds: {facts['diamonds']}\n"
    )
    rows = [("track", "useful length, m", "post, m", "ends A and B")]
    for track in facts["leads"] + facts["tracks"]:
        post = ""
        if track["name"] in layout.leads:
            post = "lead"
        elif "post_m" in track:
            post = f"{track['post_m']:.1f}"
        rows.append((track["name"], f"{track['length_m']:.1f}", post, f"{track['A']} | {track['B']}"))
    print_table(rows, right=[1, 2])
    _print_profile(facts)
    if proposals:
        print_proposals(proposals)
    _print_guesses(facts["guesses"])
    if layout.credit:
        print(f"\n{layout.credit}")
    warn(layout.warnings)


def _print_profile(facts: dict[str, Any]) -> None:
    for hump in facts["humps"]:
        print(
            f"\nHump {hump['name']}: crest on {hump['rail']}, {hump['at_m']:.1f} m from end A, "
            f"{hump['height_m']:.2f} m high; cuts roll towards {hump['towards']}, to {hump['tracks']} tracks"
        )
    profile = facts["profile"]
    if not profile:
        return
    marks = [
        (each["from_m"], f"retarder {each['name']}, {each['height_m']:g} m") for each in profile["retarders"]
    ]
    if profile["crest_m"] is not None:
        marks.insert(0, (profile["crest_m"], "crest"))
    highest_m = max(1, *(stretch["height_m"] for stretch in profile["stretches"]))
    rows = [("from, m", "length, m", "fall, ‰", "height, m", "", "")]
    for stretch in profile["stretches"]:
        from_m, height_m, length_m, gradient_permille = stretch.values()
        on_it = "; ".join(mark for at_m, mark in marks if 0 <= at_m - from_m + 0.01 < length_m)
        bar = "#" * round(_BAR_LETTERS * height_m / highest_m)
        rows.append(
            (f"{from_m:.1f}", f"{length_m:.1f}", f"{gradient_permille:g}", f"{height_m:.2f}", bar, on_it)
        )
    print(f"\nProfile along {profile['track']}")
    print_table(rows, right=[0, 1, 2, 3])


def _guess_data(number: int, guess: "Guess") -> dict[str, Any]:
    from station_abm.track.guesses import CHOICES

    x_m, y_m = guess.point
    return {
        "number": number,
        "kind": guess.kind,
        "text": guess.text,
        "x_m": x_m,
        "y_m": y_m,
        "chosen": guess.chosen,
        "choices": CHOICES[guess.kind],
    }


def _print_guesses(guesses: list[dict[str, Any]]) -> None:
    rows = [("guess", "x, m", "y, m", "found", "taken as", "or")]
    for guess in guesses[:_GUESSES_SHOWN]:
        others = ", ".join(choice for choice in guess["choices"] if choice != guess["chosen"])
        x_m = f"{guess['x_m']:.1f}"
        y_m = f"{guess['y_m']:.1f}"
        rows.append((str(guess["number"]), x_m, y_m, guess["text"], guess["chosen"], others))
    if guesses:
        print()
        print_table(rows, right=[0, 1, 2])
    if len(guesses) > _GUESSES_SHOWN:
        print(f"  There are {len(guesses) - _GUESSES_SHOWN} more guesses: --json lists all.")
