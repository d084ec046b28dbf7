"""A sorting task that every one of some layouts can do, so that they can be compared at once."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice, product
from statistics import median
from string import ascii_uppercase
from typing import Any

from station_abm.errors import InputError
from station_abm.files.document import Document
from station_abm.files.source import File
from station_abm.scenario import Draft
from station_abm.scenario.sorting.fitting import likely_lead, sorting_tracks
from station_abm.scenario.sorting.inventing import classic_can_work, wagons_within
from station_abm.shunting.wagon_list import WAGON_M
from station_abm.studies.moving import moved_to
from station_abm.studies.roles import matched_by_role
from station_abm.texts import Text
from station_abm.track.layout import Layout
from station_abm.track.load import cached_layout

_DESTINATIONS = 5
_WAGONS = 40
_FEW_WAGONS = 6
_SOURCES = 3  # tracks to try the train on
_PAIRS = 4  # of targets, to try for each of those
_STUB = 1 / 3  # a track that is shorter than this share of the usual one would make the train tiny

_Train = dict[str, Any]  # a scenario's `wagons` and `goal`


def common_task(files: Sequence[File]) -> dict[str, Any]:
    """A scenario's keys. It names the first layout, and uses tracks that all have, by name or by role."""
    yards = [cached_layout(file, None) for file in files]
    for file, yard in zip(files, yards, strict=True):
        if not yard.tracks:
            raise file.error(Text("the layout has no track. Add one."))
    marked = [lead for yard in yards for lead in yard.leads if lead in yards[0].tracks]
    lead = marked[0] if marked else likely_lead(yards[0])
    names_the_lead = not yards[0].leads
    leads = [_own_lead(yard, lead, names_the_lead) for yard in yards]
    room_m = _common_tracks_m(yards, leads)
    lead_m = min(yard.tracks[own].length_m for yard, own in zip(yards, leads, strict=True))
    keys: dict[str, Any] = {"format": 1, "kind": "sorting", "layout": files[0].name}
    if names_the_lead:
        keys["lead"] = lead
    keys["locomotives"] = [{"name": "TEM2", "track": lead}]
    keys |= {"timing": {"speed_kmh": 15}, "method": "classic"}
    for train in _trains(room_m, lead_m):
        if _works_on_all(keys | train, files):
            return keys | train
    raise InputError(
        Text("No task was found that every layout can do from track {lead}. Mark another lead.", lead=lead)
    )


def _trains(room_m: Mapping[str, float], lead_m: float) -> Iterator[_Train]:
    """Trains with their goals, the most telling first. Later ones leave out tracks that may be in the way."""
    roomiest = sorted(room_m, key=lambda track: -round(room_m[track]))
    for source in roomiest[:_SOURCES]:
        targets = [track for track in room_m if track != source]
        if len(targets) > 2:
            yield _sorted_train(source, targets, room_m)
        for pair in islice(combinations(targets, 2), _PAIRS):
            yield _sorted_train(source, pair, room_m)
    source, target = roomiest[:2]
    count = min(_WAGONS, wagons_within(min(room_m[target], lead_m)))
    if count >= _FEW_WAGONS:  # some go back where they came from, so all must fit the lead
        yield _train(source, [target, source], count, _cuts_of(count))
    count = min(_WAGONS, int(room_m[target] // WAGON_M))
    yield _train(source, [target], count, cuts=1)


def _sorted_train(source: str, targets: Sequence[str], room_m: Mapping[str, float]) -> _Train:
    """The longest train that can't overfill a target, however it is drawn.

    Neighbouring cuts differ, so at least every other cut goes elsewhere.
    """
    most = min(_WAGONS, wagons_within(room_m[source]))
    held = int(min(room_m[track] for track in targets) // WAGON_M)
    count = most
    while count > 2 and count - _cuts_of(count) // 2 > held:
        count -= 1
    if count >= _FEW_WAGONS:
        return _train(source, targets, count, _cuts_of(count))
    count = min(most, 2 * held)  # short tracks take more if each wagon is a cut of its own
    return _train(source, targets, count, cuts=count)


def _cuts_of(wagons: int) -> int:
    return max(wagons // 3, 2)


def _train(source: str, targets: Sequence[str], count: int, cuts: int) -> _Train:
    goal = {track: [letter] for track, letter in zip(targets, ascii_uppercase, strict=False)}
    return {"wagons": {"random": {"count": count, "cuts": cuts, "track": source}}, "goal": goal}


def _works_on_all(keys: dict[str, Any], files: Sequence[File]) -> bool:
    """It is tried with a cut for each wagon too, so that the trial takes the way to every track."""
    task = Draft(Document("", keys), files[0])
    count = keys["wagons"]["random"]["count"]
    trials = [task]
    if len(keys["goal"]) > 1:
        trials.append(task.changed({"wagons.random.cuts": count}))
    try:
        return all(classic_can_work(moved_to(trial, file)[0]) for trial, file in product(trials, files))
    except InputError:
        return False


def _own_lead(yard: Layout, lead: str, is_named: bool) -> str:
    """The first layout's lead, where this one has that track and would be worked from it."""
    if lead in yard.tracks and (is_named or not yard.leads):
        return lead
    return likely_lead(yard)


def _common_tracks_m(yards: Sequence[Layout], leads: Sequence[str]) -> dict[str, float]:
    """The nearest sorting tracks that all the yards have, each with the least of its lengths."""
    served = [sorting_tracks(yard, lead) for yard, lead in zip(yards, leads, strict=True)]
    shared = [track for track in served[0] if all(track in tracks for tracks in served)]
    matches = [{track: track for track in shared} for _ in yards]
    if len(shared) < 2:
        matches = [
            matched_by_role(yards[0], leads[:1], yard, [lead])
            for yard, lead in zip(yards, leads, strict=True)
        ]
    room_m: dict[str, float] = {}
    for track in served[0]:
        own_tracks = [own.get(track, "") for own in matches]
        if all(own in tracks for own, tracks in zip(own_tracks, served, strict=True)):
            room_m[track] = min(
                yard.tracks[own].length_m for yard, own in zip(yards, own_tracks, strict=True)
            )
    if len(room_m) < 2:
        raise InputError(
            Text("Each layout needs two or more sorting tracks behind its lead. Mark the leads.")
        )
    second_longest_m = sorted(room_m.values())[-2]
    usual_m = max(median(room_m.values()), min(second_longest_m, _WAGONS * WAGON_M))
    least_m = min(_STUB * usual_m, second_longest_m)
    roomy = [track for track in room_m if room_m[track] >= least_m]
    return {track: room_m[track] for track in roomy[: _DESTINATIONS + 1]}
