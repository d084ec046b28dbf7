// Draws the station itself: rails, turnouts, posts, buffer stops and the scale bar.

import { font, setTextStyle } from "station_abm/common/canvas.js";
import { FAINT, INK, MUTED, PAPER } from "station_abm/common/colours.js";
import { clamp } from "station_abm/common/numbers.js";

const BLADES_M = 32; // how much of a turnout's leg shows its position
const LONGEST_SCALE_PX = 160;

/** Draws lines, each a list of a layout's points, as one stroke. */
export function strokeLines(context, view, lines, colour, widthPx) {
  context.beginPath();
  for (const points of lines) {
    context.moveTo(...view.toScreen(points[0]));
    for (let index = 1; index < points.length; index++) {
      context.lineTo(...view.toScreen(points[index]));
    }
  }
  context.strokeStyle = colour;
  context.lineWidth = widthPx;
  context.lineJoin = "round";
  context.stroke();
}

/** Draws some rails from end to end. */
export function strokeRails(context, view, rails, colour, widthPx) {
  const lines = rails.map((rail) => rail.points);
  strokeLines(context, view, lines, colour, widthPx);
}

/** Lights up lines over a finished picture, so that the rails show through. */
export function highlightLines(context, view, lines, colour, widthPx) {
  context.globalCompositeOperation = "multiply";
  strokeLines(context, view, lines, colour, widthPx);
  context.globalCompositeOperation = "source-over";
}

/** Draws all rails, with a thick start to the leg for which each turnout is set. */
export function drawRails(context, view, layout, jointPositions) {
  const widthPx = clamp(view.across * 0.3, 1, 2);
  const unusedRails = layout.rails.filter((rail) => !rail.used);
  const usedRails = layout.rails.filter((rail) => rail.used);
  strokeRails(context, view, unusedRails, FAINT, widthPx);
  strokeRails(context, view, usedRails, INK, widthPx);

  const usedBlades = [];
  const unusedBlades = [];
  for (const [index, joint] of layout.joints.entries()) {
    for (const way of joint.positions[jointPositions[index]] ?? []) {
      const leg = layout.ways[way];
      const blades = layout.railOf(way).used ? usedBlades : unusedBlades;
      blades.push(leg.between(0, Math.min(BLADES_M, leg.endM)));
    }
  }
  strokeLines(context, view, unusedBlades, FAINT, widthPx * 2.6);
  strokeLines(context, view, usedBlades, INK, widthPx * 2.6);
}

/** Breaks into dashes the track that was added beyond the map, so that an entrance holds its trains. */
export function drawAddedTrack(context, view, layout, { beyondMap = [] }) {
  const lines = beyondMap.map((path) => layout.pathPoints(path));
  context.setLineDash([5, 7]);
  strokeLines(context, view, lines, PAPER, 3);
  context.setLineDash([]);
}

/** Draws the buffer stops and open ends of some rails and, if wanted, their clearance posts. */
export function drawEnds(context, view, layout, railIndexes, withPosts = true) {
  const sizePx = clamp(view.across * 0.9, 3, 9);
  for (const railIndex of railIndexes) {
    const rail = layout.rails[railIndex];
    const [kindA, kindB] = rail.ends;
    const isThrough = kindA === "joint" && kindB === "joint";
    for (const [end, kind] of [
      ["A", kindA],
      ["B", kindB],
    ]) {
      const line = layout.railLine(railIndex, end);
      context.strokeStyle = rail.used ? INK : FAINT;
      context.lineWidth = sizePx / 4;
      if (kind === "buffer") drawOnLine(context, view, line, 0, () => drawBufferStop(context, sizePx));
      if (kind === "open") drawOnLine(context, view, line, 0, () => drawOpenEnd(context, sizePx));
      if (!withPosts || !rail.useful) continue;
      const postM = postFromEndM(rail, end);
      if (isThrough && rail.used && sizePx > 5) {
        const [x, y] = view.toScreen(line.at(postM + 12 / view.along));
        drawEndLetter(context, end, x, y + 2 * sizePx);
      }
      if (postM > 0.01 && view.across > 1.5) {
        drawOnLine(context, view, line, postM, () => drawPost(context, sizePx));
      }
    }
  }
}

/** Draws the scale bar with its notes, and the credit for the map. */
export function drawScale(context, view, { labels, toScale, credit }) {
  const lengthM = roundLengthM(LONGEST_SCALE_PX / view.along);
  const width = lengthM * view.along;
  const x = 16;
  const y = view.height - 18;
  setTextStyle(context, font(13), INK);
  context.strokeStyle = INK;
  context.lineWidth = 1;
  context.fillRect(x, y, width / 2, 5);
  context.strokeRect(x, y, width, 5);

  const notes = [`${lengthM} ${labels.metres}`];
  const stretch = view.across / view.along;
  if (stretch > 1.05) notes.push(`${labels.stretched} ×${stretch.toFixed(1)}`);
  if (!toScale) notes.push(labels.notToScale);
  context.fillText(notes.join(" · "), x + width + 8, y + 7);
  context.textAlign = "right";
  context.fillText(credit, view.width - 10, y + 7);
}

/** The longest of 1, 2, 5, 10, 20, 50 … metres that is within a limit. */
function roundLengthM(limitM) {
  const powerM = 10 ** Math.floor(Math.log10(limitM));
  if (5 * powerM <= limitM) return 5 * powerM;
  if (2 * powerM <= limitM) return 2 * powerM;
  return powerM;
}

function postFromEndM(rail, end) {
  const [fromM, toM] = rail.useful;
  return end === "A" ? fromM : rail.length - toM;
}

/** Calls `draw` with the origin on a line and x along it, if that place is in sight. */
function drawOnLine(context, view, line, distanceM, draw) {
  const [x, y] = view.toScreen(line.at(distanceM));
  if (!view.shows([x, y], 20)) return;
  const [aheadX, aheadY] = view.toScreen(line.at(distanceM + 1));
  context.save();
  context.translate(x, y);
  context.rotate(Math.atan2(aheadY - y, aheadX - x));
  context.beginPath();
  draw();
  context.restore();
}

function drawBufferStop(context, sizePx) {
  context.moveTo(-0.6 * sizePx, -sizePx);
  context.lineTo(0, -sizePx);
  context.lineTo(0, sizePx);
  context.lineTo(-0.6 * sizePx, sizePx);
  context.stroke();
}

function drawOpenEnd(context, sizePx) {
  context.setLineDash([3, 3]);
  context.moveTo(0, 0);
  context.lineTo(-2.5 * sizePx, 0);
  context.stroke();
}

function drawEndLetter(context, end, x, y) {
  setTextStyle(context, font(11, 700), MUTED, "center");
  context.textBaseline = "middle";
  context.fillText(end, x, y);
}

function drawPost(context, sizePx) {
  const down = Math.sign(context.getTransform().a) || 1; // always below the track, whichever way it runs
  context.lineWidth = 1.2;
  context.moveTo(0, 0);
  context.lineTo(0, down * 1.5 * sizePx);
  context.stroke();
  context.beginPath();
  context.arc(0, down * 1.8 * sizePx, sizePx * 0.4, 0, 2 * Math.PI);
  context.fillStyle = PAPER;
  context.fill();
  context.stroke();
}
