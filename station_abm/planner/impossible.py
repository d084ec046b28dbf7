"""The reasons for which a goal can't be reached that show without any search."""

from station_abm.planner.sketch import FREE, Sketch, WagonKind
from station_abm.texts import Text


def why_impossible(sketch: Sketch) -> Text | None:
    """The first such reason, if there is one. Only of a plain yard does the sketch know enough to tell."""
    if not sketch.is_plain:
        return None
    for track in range(len(sketch.names)):
        for wagon in _wagons_to_move(sketch, track):
            cause = _why_immovable(sketch, track, wagon)
            if cause:
                return cause
    wagons = [sketch.kinds[kind] for kind in sketch.wagons]
    unnamed_m = sum(wagon.length_m for wagon in wagons if wagon.block == FREE)
    tracks = zip(sketch.holds_m, sketch.wanted, strict=True)
    room_outside_m = sum(holds_m for holds_m, wanted in tracks if wanted is None)
    if unnamed_m > room_outside_m:
        return Text(
            "the tracks outside it can't hold the wagons that it doesn't name. Add their destinations to it."
        )
    return None


def _wagons_to_move(sketch: Sketch, track: int) -> list[WagonKind]:
    kinds = sketch.rows[track]
    unsettled = len(kinds) - sketch.settled(track, kinds)
    return [sketch.kinds[kind] for kind in kinds[:unsettled]]


def _why_immovable(sketch: Sketch, track: int, wagon: WagonKind) -> Text | None:
    locomotive = sketch.engine
    if wagon.mass_t > locomotive.tonnage_t:
        return Text(
            "a wagon on track {track} weighs {mass} t, and {locomotive} may move {limit} t. Raise tonnage_t.",
            track=sketch.names[track],
            mass=wagon.mass_t,
            locomotive=locomotive.name,
            limit=locomotive.tonnage_t,
        )
    links_to_tracks = sketch.links[track][:-1]  # the last one leads home
    room_m = max(link.room_m for link in links_to_tracks if link)
    length_m = locomotive.length_m + wagon.length_m
    if length_m > room_m:
        return Text(
            "the locomotive with one wagon is {length} m long, and from track {track} there are {room} m "
            "in which to reverse. Lengthen the lead.",
            length=length_m,
            track=sketch.names[track],
            room=room_m,
        )
    return None
