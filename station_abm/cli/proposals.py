"""What `station-abm layout` proposes for a station, and says of the connections between its tracks."""

from typing import TYPE_CHECKING, Annotated

import typer

from station_abm.cli.terminal import print_json, print_table
from station_abm.errors import InputError, at

if TYPE_CHECKING:
    from station_abm.track.editing import Design
    from station_abm.track.layout import Layout
    from station_abm.track.proposals import Proposals

FromTrack = Annotated[
    str | None,
    typer.Option("--from", metavar="TRACK", help="List only the tracks that it reaches without reversing."),
]
Numbered = Annotated[bool, typer.Option("--numbered", help="Take the proposed parks and track numbers.")]


def print_proposals(proposals: "Proposals") -> None:
    """Print the parks, humps, leads and entrances. A track with no name has its proposed number."""

    def numbered(track: str) -> str:
        if track in proposals.numbers:
            return f"{track} = {proposals.numbers[track]}"
        return track

    rows = [("proposed", "tracks")]
    others = dict(proposals.numbers)
    for park, tracks in proposals.parks.items():
        rows.append((f"park {park}", ", ".join(map(numbered, tracks))))
        for track in tracks:
            others.pop(track, None)
    for hump in proposals.humps:
        rows.append(("hump", hump.crest if hump.has_profile else f"{hump.crest}, which has no profile yet"))
        if hump.receiving:
            rows.append(("  receiving, in line", ", ".join(map(numbered, hump.receiving))))
        rows.append(("  sorting, below it", ", ".join(map(numbered, hump.sorting))))
    for lead in proposals.leads:
        served = f", for park {', '.join(lead.parks)}" if lead.parks else ""
        rows.append(("lead", numbered(lead.track) + served))
    for entrance in proposals.entrances:
        rows.append(("entrance", numbered(entrance)))
    if others:
        rows.append(("in no park", ", ".join(map(numbered, others))))
    if len(rows) > 1:
        print()
        print_table(rows, right=[])
    if proposals.numbers:
        print("  The numbers are only proposed. `layout import --numbered` gives them to the tracks.")


def show_connections(layout: "Layout", track: str, as_json: bool) -> None:
    """Print the tracks that a train can run to from each end of a track, without reversing."""
    from station_abm.track.build import no_such_track
    from station_abm.track.connections import connections

    if track not in layout.tracks:
        raise InputError(at("--from", no_such_track(track, layout)))
    reached = connections(layout, track)
    if as_json:
        print_json({"track": track, "connections": reached})
        return
    for end in "AB":
        print(f"From end {end} of {track}: {', '.join(reached.get(end, ())) or 'no track'}")


def with_proposed_numbers(design: "Design") -> "Design":
    """The layout with the parks and the track numbers that are proposed for it."""
    from station_abm.track.editing import Design
    from station_abm.track.proposals import propose, with_names, with_parks

    proposals = propose(design.form, design.layout)
    form = with_names(with_parks(design.form, proposals.parks), proposals.numbers)
    numbered = Design.of(form, design.guesses)
    numbered.layout.warnings = design.layout.warnings
    return numbered
