"""Tells which track of one layout does the work of which in another, whatever their names."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from station_abm.scenario.sorting.fitting import sorting_tracks
from station_abm.track.editing.scheme import Scheme
from station_abm.track.form import GeneralForm
from station_abm.track.layout import Layout


def matched_by_role(
    layout: Layout, leads: Sequence[str], other: Layout, other_leads: Sequence[str]
) -> dict[str, str]:
    """The other layout's track for each of this one's that has a match: in each role, in the order listed.

    Where the other's tracks of a role have no name that is new, they keep their names. One is then missing.
    """
    other_tracks = _tracks_by_role(other, other_leads)
    matches: dict[str, str] = {}
    for role, names in _tracks_by_role(layout, leads).items():
        other_names = other_tracks.get(role, [])
        if set(other_names) <= set(names):
            matches |= {name: name for name in other_names}
        else:
            matches |= dict(zip(names, other_names, strict=False))
    return matches


def with_names_of(form: GeneralForm, layout: Layout, matches: Mapping[str, str]) -> GeneralForm:
    """The other layout of `matched_by_role`, with each matched track under the first one's name for it."""
    scheme = Scheme(form, layout)
    name_for = {own: wanted for wanted, own in matches.items()}
    for rail in scheme.rails:
        if rail.name in matches and rail.name not in name_for:  # it must give its name up
            name_for[rail.name] = scheme.fresh_name(rail.name)
    for rail in scheme.rails:
        rail.name = name_for.get(rail.name, rail.name)
    scheme.form_keys["lead"] = [name_for.get(lead, lead) for lead in scheme.leads]
    return scheme.form()


def _tracks_by_role(layout: Layout, leads: Sequence[str]) -> dict[str | None, list[str]]:
    """If no track is marked for sorting, those without a role that the first lead serves are taken so."""
    served = set()
    if leads and all(track.role != "sorting" for track in layout.tracks.values()):
        served = set(sorting_tracks(layout, leads[0]))
    tracks: dict[str | None, list[str]] = defaultdict(list)
    tracks["lead"] = list(leads)
    for name, track in layout.tracks.items():
        if name in leads:
            continue
        if track.role is None and name in served:
            tracks["sorting"].append(name)
        else:
            tracks[track.role].append(name)
    return tracks
