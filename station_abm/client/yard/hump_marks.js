// How crests and retarders are marked, on the plan and on the profile alike.

import { INK } from "station_abm/common/colours.js";
import { strokeLines } from "station_abm/yard/track_drawing.js";

/** The colour of a retarder. */
export const RETARDER = "#a3400b";

/** Marks the crests and the retarders of some rails on the plan. */
export function drawHumpMarks(context, view, layout, railIndexes, widthPx) {
  const retarders = [];
  for (const index of railIndexes) {
    const rail = layout.rails[index];
    const line = layout.railLine(index);
    for (const { at_m, length_m } of rail.retarders ?? [])
      retarders.push(line.between(at_m, at_m + length_m));
    if (rail.crest) drawCrest(context, view.toScreen(line.at(rail.crest.at_m)));
  }
  strokeLines(context, view, retarders, RETARDER, widthPx);
}

/** A triangle that stands on its tip at a pixel, like a level mark. */
export function drawCrest(context, [x, y]) {
  context.fillStyle = INK;
  context.fill(new Path2D(`M ${x} ${y} l -6 -12 h 12 z`));
}
