"""An invented hump that is simple enough to work out by hand, and plans on it."""

from tests.support import attempt, error_of

SLOPES = [(400, -8), (40, 40), (60, 12)]  # of the lead H, up to the points of the one turnout
CREST_M = 400
POST_M = 52  # from the points


def hump(slopes=SLOPES, retarders=(), track_m=600, fall=0.6, on_track=(), curve_deg=0, **more):
    """The lead H with its crest, and tracks 1 and 2."""
    profile = [{"length_m": length_m, "gradient_permille": gradient} for length_m, gradient in slopes]
    lead = {"name": "H", "B": "t.toe", "length_m": sum(length_m for length_m, _ in slopes)}
    lead |= {"profile": profile, "crest": {"at_m": slopes[0][0]}, "retarders": list(retarders)}
    tracks = [
        {
            "name": name,
            "A": f"t.{leg}",
            "length_m": track_m,
            "gradient_permille": fall,
            "curve_deg": curve_deg,
        }
        | {"retarders": [retarder | {"name": f"on {name}"} for retarder in on_track]}
        | more
        for name, leg in (("1", "straight"), ("2", "branch"))
    ]
    return {"lead": "H", "turnouts": [{"name": "t"}], "tracks": [lead, *tracks]}


def wagons(*masses_t, standing=()):
    """A train on track 1 whose last wagon is let go first, and a wagon so deep on some other tracks."""
    rows = [f"w{number},1,N,{mass_t},," for number, mass_t in enumerate(masses_t, 1)]
    rows += [f"s{track},{track},N,60,{at_m},{''.join(marks)}" for track, at_m, *marks in standing]
    return "\n".join(["wagon,track,destination,mass_t,at_m,marks", *rows])


def rolled(train, plan, layout, seed=0, **rolling):
    """The audited run of a plan, which may stop at a step that is refused."""
    timing = {"operations": "none", "rolling": rolling}
    lead = "H" if "turnouts" in layout else layout["lead"]["name"]
    return attempt(train, plan, layout, {"A": lead}, timing=timing, seed=seed)


def refused(*arguments, **rolling):
    return error_of(lambda: rolled(*arguments, **rolling).checked())
