// What a board adds to a track diagram: marking an order on it, and finding the track under the pointer.

import { ACCENT, ALARM, ALARM_GLOW, ROUTE_GLOW } from "station_abm/common/colours.js";
import { outlineVehicles } from "station_abm/yard/rolling_stock.js";
import { highlightLines } from "station_abm/yard/track_drawing.js";

const REACH_PX = 22;
const PLACE_GLOW = "#86b2e3";
const PLACE_GAP_M = 0.6; // so that the places can be counted

/** Has a diagram draw a desk's marks whenever it shows the present, which is the end of its scene. */
export function showMarksOn(diagram, desk) {
  diagram.overlays.push((context) => {
    if (desk.playhead.isAtEnd) drawMarks(context, diagram, desk.marks);
  });
}

/**
 * The nearest to a pixel of some things that each have a `rail`, as `{ track, distanceM }` from end A, or
 * null.
 */
export function trackAt({ view, replay }, tracks, x, y) {
  const railIndexes = tracks.map((track) => track.rail);
  const nearest = replay.layout.nearestRail(view, railIndexes, x, y, REACH_PX);
  if (!nearest) return null;
  return { track: tracks[railIndexes.indexOf(nearest.railIndex)], distanceM: nearest.distanceM };
}

/**
 * A reply's `route` lights up, its `vehicles` are outlined, and its `places` show where wagons would stand.
 */
function drawMarks(context, diagram, { kind, route = [], vehicles = [], places = [] }) {
  const { view, glowPx } = diagram;
  const { layout } = diagram.replay;
  const isBad = kind === "refused" || kind === "doubt";
  const routeLines = route.map((path) => layout.pathPoints(path));
  const placeLines = places.map((path) => layout.pathPoints(path, PLACE_GAP_M));
  highlightLines(context, view, routeLines, isBad ? ALARM_GLOW : ROUTE_GLOW, glowPx);
  highlightLines(context, view, placeLines, PLACE_GLOW, glowPx * 1.6);
  outlineVehicles(context, diagram.boxes, vehicles, isBad ? ALARM : ACCENT);
}
