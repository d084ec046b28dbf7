// Writes the names of tracks and turnouts on a diagram.

import { font } from "station_abm/common/canvas.js";
import { ACCENT, INK } from "station_abm/common/colours.js";
import { clamp } from "station_abm/common/numbers.js";
import { usefulLengthM } from "station_abm/yard/layout.js";

const SHORTEST_NAMED_PX = 45; // of a track in sight
const NEXT_COLUMN_PX = 92;
const JOINT_LETTER_PX = 7;
const JOINT_NAME_HEIGHT_PX = 11;

/**
 * Writes the names of some rails and joints, leaving out those that would cover one another.
 * What is in use goes first. The top of the picture is left free as far as `topPx`.
 */
export function drawNames(context, view, layout, { railIndexes, joints, labels, topPx }) {
  const writer = new NameWriter(context, view, labels, topPx);
  context.textAlign = "left";
  context.textBaseline = "alphabetic";
  for (const isUsed of [true, false]) {
    for (const railIndex of railIndexes) {
      const rail = layout.rails[railIndex];
      if (rail.useful && rail.used === isUsed) writer.nameTrack(rail, layout.railLine(railIndex));
    }
    if (view.along <= 0.3) continue;
    for (const joint of joints) {
      if (layout.railOf(joint.at).used === isUsed) writer.nameJoint(joint.name, layout.jointPoint(joint));
    }
  }
}

/** Writes names, and remembers the room that each has taken. */
class NameWriter {
  constructor(context, view, labels, topPx) {
    this.context = context;
    this.view = view;
    this.labels = labels;
    this.taken = [{ left: 0, right: view.width, top: 0, bottom: topPx }];
    this.sizePx = clamp(view.across * 2.2, 11, 16);
    this.liftPx = clamp(view.across, 2, 11) + 2;
  }

  /** Writes a track's name on a badge, with its useful length beside it. */
  nameTrack(rail, line) {
    const { context, view, labels, sizePx } = this;
    const middle = middleInSight(view, line.between(...rail.useful));
    if (!middle) return;
    const length = `${Math.round(usefulLengthM(rail))} ${labels.metres}`;
    const note = rail.lead ? `${labels.lead}, ${length}` : length;
    context.font = font(sizePx, 700);
    const badgeWidth = context.measureText(rail.name).width + 10;
    const width = badgeWidth + note.length * sizePx * 0.55;
    let x = clamp(middle.x - width / 2, 2, view.width - width);
    const aboveY = middle.y - this.liftPx;
    const isCramped = view.across < 5; // a badge above its track would lie on the next one
    const y = isCramped ? middle.y + sizePx / 2 : aboveY;
    if (!this.#claim(x, y, width, sizePx + 2)) {
      // Where the tracks lie close together, every other one is named further along.
      x += NEXT_COLUMN_PX;
      const hasRoom = rail.used && x + badgeWidth < middle.levelUntilX;
      if (!hasRoom || !this.#claim(x, y, width, sizePx + 2)) return;
    }
    context.fillStyle = rail.used ? "#dde3e9" : "#eef0f0";
    context.fillRect(x, y - sizePx - 2, badgeWidth, sizePx + 3);
    context.fillStyle = rail.used ? INK : "#6b7682";
    context.fillText(rail.name, x + 5, y - 3);
    context.font = font(sizePx - 2);
    context.fillText(note, x + badgeWidth + 5, isCramped ? aboveY : y - 3);
  }

  /** Writes a turnout's name under a tick at its points. */
  nameJoint(name, point) {
    const { context } = this;
    const [x, y] = this.view.toScreen(point);
    const width = name.length * JOINT_LETTER_PX;
    const left = x - width / 2;
    const bottom = y + this.liftPx + JOINT_NAME_HEIGHT_PX;
    if (!this.#claim(left, bottom, width, JOINT_NAME_HEIGHT_PX)) return;
    context.font = `italic ${font(12)}`;
    context.fillStyle = ACCENT;
    context.fillText(name, left, bottom);
    context.fillRect(x - 0.5, y - 4, 1, 8);
  }

  /** Takes the room for a name, and says whether it was free and in sight. */
  #claim(left, bottom, width, height) {
    const box = { left, right: left + width, top: bottom - height, bottom };
    if (!this.view.shows([left, bottom])) return false;
    if (this.taken.some((other) => overlap(box, other))) return false;
    this.taken.push(box);
    return true;
  }
}

function overlap(box, other) {
  return (
    box.left <= other.right && box.right >= other.left && box.top <= other.bottom && box.bottom >= other.top
  );
}

/**
 * The pixel in the middle of what is in sight of a track, or null if too little is.
 * To the right, the track stays at that height as far as `levelUntilX`.
 */
function middleInSight(view, points) {
  const pixels = points.map((point) => view.toScreen(point));
  const [startX] = pixels[0];
  const [endX] = pixels.at(-1);
  const firstX = clamp(startX, 0, view.width);
  const lastX = clamp(endX, 0, view.width);
  if (Math.abs(lastX - firstX) < SHORTEST_NAMED_PX) return null;
  const x = (firstX + lastX) / 2;
  for (let next = 1; next < pixels.length; next++) {
    const [fromX, fromY] = pixels[next - 1];
    const [toX, toY] = pixels[next];
    const crossesMiddle = (fromX - x) * (toX - x) <= 0;
    if (!crossesMiddle) continue;
    const y = fromY + ((x - fromX) * (toY - fromY)) / (toX - fromX || 1);
    const isLevel = Math.abs(toY - fromY) < 2;
    return { x, y, levelUntilX: isLevel ? Math.max(fromX, toX) : x };
  }
  return null;
}
