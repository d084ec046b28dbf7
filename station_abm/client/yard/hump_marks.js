// How crests and retarders are marked, on the plan and on the profile alike.

import { INK } from "station_abm/common/colours.js";
import { strokeLines } from "station_abm/yard/track_drawing.js";
import { bounds } from "station_abm/yard/view.js";

/** The colour of a retarder. */
export const RETARDER = "#a3400b";

const CREST_PX = 12; // the width and the height of its mark

/** Marks the crests and the retarders of some rails on the plan. */
export function drawHumpMarks(context, view, layout, railIndexes, widthPx) {
  const { crests, retarders } = humpMarks(layout, railIndexes);
  for (const point of crests) drawCrest(context, view.toScreen(point));
  strokeLines(context, view, retarders, RETARDER, widthPx);
}

/** The rectangles of pixels in which those marks lie, so that names can keep off them. */
export function humpMarkRectangles(view, layout, railIndexes) {
  const { crests, retarders } = humpMarks(layout, railIndexes);
  const rectangles = [];
  for (const point of crests) {
    const [x, y] = view.toScreen(point);
    rectangles.push({ left: x - CREST_PX / 2, top: y - CREST_PX, width: CREST_PX, height: CREST_PX });
  }
  for (const points of retarders) {
    const { left, right, low, high } = bounds(points.map((point) => view.toScreen(point)));
    rectangles.push({ left, top: low - 1, width: right - left, height: high - low + 2 });
  }
  return rectangles;
}

/** A triangle that stands on its tip at a pixel, like a level mark. */
export function drawCrest(context, [x, y]) {
  context.fillStyle = INK;
  context.fill(new Path2D(`M ${x} ${y} l ${-CREST_PX / 2} ${-CREST_PX} h ${CREST_PX} z`));
}

/** The point of each crest, and the points along each retarder. */
function humpMarks(layout, railIndexes) {
  const crests = [];
  const retarders = [];
  for (const index of railIndexes) {
    const rail = layout.rails[index];
    const line = layout.railLine(index);
    if (rail.crest) crests.push(line.at(rail.crest.at_m));
    for (const { at_m, length_m } of rail.retarders ?? []) {
      retarders.push(line.between(at_m, at_m + length_m));
    }
  }
  return { crests, retarders };
}
