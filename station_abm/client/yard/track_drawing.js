// Draws the station itself: rails, turnouts, posts, buffer stops and the scale bar.

import { font, setTextStyle } from "station_abm/common/canvas.js";
import { FAINT, INK, PAPER } from "station_abm/common/colours.js";
import { clamp, decimal } from "station_abm/common/numbers.js";

const BLADES_M = 32; // how much of a turnout's leg shows its position
const LONGEST_SCALE_PX = 160;

/** The height of the strip at a picture's foot that holds the scale bar. */
export const SCALE_PX = 24;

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
  const sizePx = endSizePx(view);
  context.lineWidth = sizePx / 4;
  for (const railIndex of railIndexes) {
    const rail = layout.rails[railIndex];
    context.strokeStyle = rail.used ? INK : FAINT;
    for (const [index, end] of ["A", "B"].entries()) {
      const line = layout.railLine(railIndex, end);
      const kind = rail.ends[index];
      if (kind === "buffer") drawOnLine(context, view, line, 0, () => drawBufferStop(context, sizePx));
      if (kind === "open") drawOnLine(context, view, line, 0, () => drawOpenEnd(context, sizePx));
    }
    if (!withPosts || !rail.useful || view.across <= 1.5) continue;
    for (const post of postsOf(view, layout, railIndex)) drawPost(context, post);
  }
}

/** The clearance posts of a track that are in sight: the pixel `x`, `y` on its rail, and their `sizePx`. */
export function postsOf(view, layout, railIndex) {
  const rail = layout.rails[railIndex];
  const posts = [];
  for (const postM of rail.useful) {
    const [x, y] = view.toScreen(layout.railLine(railIndex).at(postM));
    const isAtTheEnd = postM < 0.01 || postM > rail.length - 0.01;
    if (!isAtTheEnd && view.shows([x, y], 20)) posts.push({ x, y, sizePx: endSizePx(view) });
  }
  return posts;
}

/** Draws a strip with the scale bar, the credit for the map, and as many notes as fit between them. */
export function drawScale(context, view, { labels, language, toScale, credit }) {
  context.fillStyle = PAPER;
  context.fillRect(0, view.height - SCALE_PX, view.width, SCALE_PX);
  const lengthM = roundLengthM(Math.min(LONGEST_SCALE_PX, view.width / 7) / view.along);
  const width = lengthM * view.along;
  const x = 16;
  const y = view.height - 15;
  const textY = y + 7;
  context.textBaseline = "alphabetic";
  setTextStyle(context, font(view.width < 600 ? 11 : 13), INK, "right");
  context.strokeStyle = INK;
  context.lineWidth = 1;
  context.fillRect(x, y, width / 2, 5);
  context.strokeRect(x, y, width, 5);
  const creditWidth = Math.min(context.measureText(credit).width, view.width * 0.6);
  if (credit) context.fillText(credit, view.width - 10, textY, creditWidth);

  const notes = [`${lengthM} ${labels.metres}`];
  const stretch = view.across / view.along;
  if (!toScale) notes.push(labels.notToScale);
  if (stretch > 1.05) notes.push(`${labels.stretched} ×${decimal(stretch, 1, language)}`);
  const notesX = x + width + 8;
  const roomPx = view.width - 20 - creditWidth - notesX;
  while (notes.length > 1 && context.measureText(notes.join(" · ")).width > roomPx) notes.pop();
  context.textAlign = "left";
  context.fillText(notes.join(" · "), notesX, textY);
}

/** The longest of 1, 2, 5, 10, 20, 50 … metres that is within a limit. */
function roundLengthM(limitM) {
  const powerM = 10 ** Math.floor(Math.log10(limitM));
  if (5 * powerM <= limitM) return 5 * powerM;
  if (2 * powerM <= limitM) return 2 * powerM;
  return powerM;
}

function endSizePx(view) {
  return clamp(view.across * 0.9, 3, 9);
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

/** A post stands below its track, whichever way that runs. */
function drawPost(context, { x, y, sizePx }) {
  context.save();
  context.lineWidth = 1.2;
  context.beginPath();
  context.moveTo(x, y);
  context.lineTo(x, y + 1.5 * sizePx);
  context.stroke();
  context.beginPath();
  context.arc(x, y + 1.8 * sizePx, sizePx * 0.4, 0, 2 * Math.PI);
  context.fillStyle = PAPER;
  context.fill();
  context.stroke();
  context.restore();
}
