"""The sheet of a hump's design check: its verdict, the runners' curves, and the figures behind them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from station_abm.norms.rolling import CIRCUIT_AFTER_M, CIRCUIT_BEFORE_M, GAP_M, HARD_KMH, THROWING_S
from station_abm.report.charts import COLOURS, RETARDER_COLOUR, dots, figure, line
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.report.titles import titled
from station_abm.rolling.cut import RollingCut
from station_abm.studies.hump_design.check import HumpCheck
from station_abm.studies.hump_design.runners import WAGON_M
from station_abm.texts import Text, joined
from station_abm.track.profiles import retarders_along

HUMP_LABELS = {
    "hump": Text("Hump, if there are several"),
    "track": Text("Track for the curves"),
    "humping_kmh": Text("Humping speed, km/h"),
    "headwind_ms": Text("Winter headwind, m/s"),
    "temperature_c": Text("Winter temperature, °C"),
    "design_point_m": Text("Last retarder to design point, m"),
    "bad_mass_t": Text("Bad runner's mass, t"),
    "bad_resistance": Text("Bad runner's resistance, N/kN"),
    "good_mass_t": Text("Good runner's mass, t"),
    "good_resistance": Text("Good runner's resistance, N/kN"),
    "trial_cuts": Text("Random cuts in the trial"),
    "seed": Text("Seed"),
}
_FROM_CREST = Text("From the crest, m")
_STEP_M = 2  # between the points of a curve


def hump_sheet(check: HumpCheck) -> Sheet:
    """The faults, if any, and then all that the check rests on."""
    runners = check.runners
    verdict = check.faults or [Text("The hump passes the check.")]
    sentences = [*verdict, _height(check), _speed(check), _trial(check), _basis(check)]
    tables = [_tracks_table(check), _partings_table(check), _trial_table(check)]
    charts = [partial(chart, check) for chart in (_profile_chart, _speed_chart, _time_chart)]
    title = joined(Text("Hump design"), titled(runners.bowl.layout.name), by=": ")
    if len(runners.bowl.layout.humps) > 1:
        title = joined(title, runners.hump.name, by=", ")
    return Sheet(title, sentences, [table for table in tables if table.rows], charts)


def hump_data(check: HumpCheck) -> dict[str, Any]:
    """The check's figures, ready for JSON."""
    trial = check.trial
    hardest = check.tracks[0]
    return {
        "hump": check.runners.hump.name,
        "passes": not check.faults,
        "faults": check.faults,
        "hardest_track": hardest.track,
        "height_m": hardest.height_m,
        "needed_height_m": hardest.needed_height_m,
        "safe_humping_kmh": check.safe_kmh,
        "hard_coupling_share": trial.share(trial.hard),
        "gap_share": trial.share(trial.gaps),
        "wrong_track_share": trial.share(trial.strays),
        "tracks": [track._asdict() for track in check.tracks],
        "turnouts": [_parting_data(each._asdict(), each.is_safe) for each in check.partings],
    }


def _parting_data(fields: dict[str, Any], is_safe: bool) -> dict[str, Any]:
    parting = fields.pop("parting")
    return parting._asdict() | fields | {"is_safe": is_safe}


def _height(check: HumpCheck) -> Text:
    hardest = check.tracks[0]
    return Text(
        "The hardest track is {track}. The crest stands {height:.2f} m above its design point, "
        "and needs {needed:.2f} m to carry the bad runner there in winter.",
        track=hardest.track,
        height=hardest.height_m,
        needed=hardest.needed_height_m,
    )


def _speed(check: HumpCheck) -> Text:
    if not check.safe_kmh:
        return Text("No humping speed is safe.")
    if not check.limiting_turnout:
        return Text("No turnout limits the humping speed, up to {speed:g} km/h.", speed=check.safe_kmh)
    return Text(
        "The greatest safe humping speed for single wagons is {speed:.1f} km/h. Turnout {turnout} sets it.",
        speed=check.safe_kmh,
        turnout=check.limiting_turnout,
    )


def _trial(check: HumpCheck) -> Text:
    trial = check.trial
    if not trial.cuts:
        return Text("None of the random cuts could be let roll.")
    return Text(
        "Of the random cuts, {hard:.1f} % couple hard and {gaps:.1f} % leave a gap.",
        hard=100 * trial.share(trial.hard),
        gaps=100 * trial.share(trial.gaps),
    )


def _basis(check: HumpCheck) -> Text:
    question = check.runners.question
    return Text(
        "Assumed, unless you have replaced them: a bad runner of {bad_t:g} t with {bad_w:g} N/kN, "
        "a good one of {good_t:g} t with {good_w:g} N/kN, and a winter of {cold:g} °C with a headwind of "
        "{wind:g} m/s. A turnout's track circuit of {circuit:g} m must be clear for {throwing:g} s.",
        bad_t=question.bad_mass_t,
        bad_w=question.bad_resistance,
        good_t=question.good_mass_t,
        good_w=question.good_resistance,
        cold=question.temperature_c,
        wind=question.headwind_ms,
        circuit=CIRCUIT_BEFORE_M + CIRCUIT_AFTER_M,
        throwing=THROWING_S,
    )


def _marked_if(is_wrong: bool, value: float) -> float:
    return Marked(value) if is_wrong else float(value)


def _tracks_table(check: HumpCheck) -> Table:
    header = [
        Text("Track"),
        Text("Design point, m"),
        Text("Height, m"),
        Text("Height needed, m"),
        Text("Bad runner there, km/h"),
        Text("Retarders can take, m"),
        Text("Good runner there, km/h"),
    ]
    rows = []
    for track in check.tracks:
        row = (
            track.track,
            float(track.design_point_m),
            float(track.height_m),
            _marked_if(track.short_m > 0, track.needed_height_m),
            float(track.bad_kmh),
            float(track.power_m),
            _marked_if(track.missing_power_m > 0, track.good_kmh),
        )
        rows.append(row)
    return Table(Text("Tracks, the hardest first"), header, rows, ("", ".0f", ".2f", ".2f", ".1f"))


def _partings_table(check: HumpCheck) -> Table:
    header = [
        Text("Turnout"),
        _FROM_CREST,
        Text("Bad runner to"),
        Text("Good runner to"),
        Text("Good after bad, s"),
        Text("Bad after good, s"),
        Text("At the posts, s"),
    ]
    rows = []
    for each in check.partings:
        turnout, bad_track, good_track = each.parting
        intervals = (
            (each.good_after_bad_s, THROWING_S),
            (each.bad_after_good_s, THROWING_S),
            (each.at_posts_s, 0),
        )
        cells = [_interval_cell(interval_s, least_s) for interval_s, least_s in intervals]
        rows.append((turnout, float(each.at_m), bad_track, good_track, *cells))
    title = Text("Intervals at {speed:g} km/h, in winter", speed=check.runners.question.humping_kmh)
    return Table(title, header, rows, ("", ".0f", ".1f"))


def _interval_cell(interval_s: float | None, least_s: float) -> float | str:
    if interval_s is None:
        return Text("stops short")
    return _marked_if(interval_s < least_s, interval_s)


def _trial_table(check: HumpCheck) -> Table:
    trial = check.trial
    counts = {
        Text("Rolled"): trial.cuts,
        Text("Coupled at more than {speed:g} km/h", speed=HARD_KMH): trial.hard,
        Text("Left a gap of more than {metres:g} m", metres=GAP_M): trial.gaps,
        Text("Followed the cut ahead to a wrong track"): trial.strays,
        Text("Had to wait at the crest"): trial.stops,
        Text("Could not be let roll"): trial.refused,
    }
    all_cuts = trial.cuts + trial.refused
    rows = [(name, cuts, 100 * cuts / all_cuts) for name, cuts in counts.items()]
    return Table(Text("Random cuts, in still air"), [Text("Outcome"), Text("Cuts"), "%"], rows, (".1f",))


def _rolls(check: HumpCheck) -> dict[str, RollingCut]:
    runners = check.runners
    track = check.shown.track
    return {
        Text("Bad runner, in winter"): runners.unbraked(runners.bad, track, runners.winter),
        Text("Good runner, braked"): runners.braked(runners.good, track, runners.still_air),
        Text("Good runner, not braked"): runners.unbraked(runners.good, track, runners.still_air),
    }


def _curves_chart(
    check: HumpCheck, words: Words, title: str, y_title: str, value_at: Callable[[RollingCut, float], float]
) -> Any:
    """A curve for each runner, against how far its head is from the crest, over the retarders' places."""
    traces = []
    for name, cut in _rolls(check).items():
        places_m = [*np.arange(0, cut.end.at_m, _STEP_M).tolist(), cut.end.at_m]
        traces.append(line(words(name), places_m, [value_at(cut, at_m) for at_m in places_m]))
    traces[-1]["line"]["dash"] = "dot"
    return _with_retarders(figure(words(title), words(_FROM_CREST), words(y_title), traces), check, words)


def _speed_chart(check: HumpCheck, words: Words) -> Any:
    def speed_kmh(cut: RollingCut, at_m: float) -> float:
        return 3.6 * cut.speed_at_ms(at_m)

    title = Text("Speed on the way to track {track}", track=check.shown.track)
    return _curves_chart(check, words, title, Text("Speed, km/h"), speed_kmh)


def _time_chart(check: HumpCheck, words: Words) -> Any:
    title = Text("Time on the way to track {track}", track=check.shown.track)
    return _curves_chart(check, words, title, Text("Time, s"), RollingCut.passes_s)


def _profile_chart(check: HumpCheck, words: Words) -> Any:
    shown = check.shown
    route = check.runners.routes[shown.track]

    def height_m(at_m: float) -> float:
        return shown.height_m - route.fall_m(at_m)

    places_m = [*np.arange(0, shown.design_point_m, _STEP_M).tolist(), shown.design_point_m]
    turnouts_m = [passing.at_m - WAGON_M for passing in check.runners.course(shown.track).passings]
    traces = [
        line(words(Text("Profile")), places_m, map(height_m, places_m), color=COLOURS[6]),
        dots(words(Text("Turnouts")), turnouts_m, map(height_m, turnouts_m), size=8, color=COLOURS[0]),
        dots(words(Text("Height needed, m")), [0], [shown.needed_height_m], size=11, symbol="diamond"),
    ]
    title = Text("Profile to the design point of track {track}", track=shown.track)
    chart = figure(words(title), words(_FROM_CREST), words(Text("Height, m")), traces)
    return _with_retarders(chart, check, words)


def _with_retarders(chart: Any, check: HumpCheck, words: Words) -> Any:
    for retarder in retarders_along(check.runners.routes[check.shown.track].path):
        if retarder.to_m > 0:
            look = {"fillcolor": RETARDER_COLOUR, "opacity": 0.13, "line_width": 0}
            middle_m = (retarder.from_m + retarder.to_m) / 2
            chart.add_shape(
                type="rect", x0=retarder.from_m, x1=retarder.to_m, y0=0, y1=1, yref="paper", **look
            )
            chart.add_annotation(x=middle_m, y=1, yref="paper", showarrow=False, text=words(retarder.name))
    return chart
