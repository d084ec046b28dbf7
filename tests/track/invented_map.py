"""An invented station as OpenStreetMap would give it, with a name on one track alone.

main ───────┬───────────────────────────────────┬───────
lead ├───────┴─┬─── four loops, at -6 to -24 ───┘
                └─┬─── four sidings, at -46 to -64 ──┤
                   └─┬── a spur at -86 ─┤
                      └── Quay ──┤
"""

LOOPS_Y_M = (-6, -12, -18, -24)
SIDINGS_Y_M = (-46, -52, -58, -64)
SPUR_Y_M = -86
_METRES_IN_A_DEGREE = 111_000  # near the equator, where it lies


def _west(y_m):
    """The point of the west ladder at which a track leaves it."""
    return -248 - 8 * y_m, y_m


def _east(y_m):
    return 900 + 8 * y_m, y_m


def invented_osm():
    main = [(-900, 0), (-300, 0), (900, 0), (1500, 0)]
    quay = [_west(SPUR_Y_M), _west(-110), (700, -110)]
    side_tracks = [
        [(-700, -6), (-240, -6), _west(-6)],
        [(-300, 0), (-240, -6)],
        [_west(y_m) for y_m in (*LOOPS_Y_M, *SIDINGS_Y_M, SPUR_Y_M)],
        [_east(y_m) for y_m in (0, *LOOPS_Y_M)],
        *([_west(y_m), _east(y_m)] for y_m in LOOPS_Y_M),
        *([_west(y_m), (700, y_m)] for y_m in SIDINGS_Y_M),
        [_west(SPUR_Y_M), (540, SPUR_Y_M)],
    ]
    ways = [(main, {"usage": "main"}), (quay, {"railway:track_ref": "Quay"})]
    ways += [(points, {"service": "yard"}) for points in side_tracks]
    buffers = [(-700, -6), (540, SPUR_Y_M), quay[-1], *((700, y_m) for y_m in SIDINGS_Y_M)]
    nodes = list(dict.fromkeys(point for points, _ in ways for point in points))
    lines = ['<osm version="0.6">']
    for number, point in enumerate(nodes, 1):
        longitude, latitude = (metres / _METRES_IN_A_DEGREE for metres in point)
        tag = '<tag k="railway" v="buffer_stop"/>' if point in buffers else ""
        lines.append(f'<node id="{number}" lat="{latitude:.8f}" lon="{10 + longitude:.8f}">{tag}</node>')
    for number, (points, tags) in enumerate(ways, 1):
        lines.append(f'<way id="{number}"><tag k="railway" v="rail"/>')
        lines += [f'<nd ref="{nodes.index(point) + 1}"/>' for point in points]
        lines += [f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()]
        lines.append("</way>")
    return "\n".join([*lines, "</osm>"]).encode()
