// Writes the names of tracks, of their ends and of turnouts on a diagram.

import { font, setTextStyle, textWidth } from "station_abm/common/canvas.js";
import { ACCENT, INK, MUTED, PAPER } from "station_abm/common/colours.js";
import { clamp } from "station_abm/common/numbers.js";
import { FreeRoom } from "station_abm/yard/free_room.js";
import { usefulLengthM } from "station_abm/yard/layout.js";
import { postsOf, SCALE_PX } from "station_abm/yard/track_drawing.js";

const SHORTEST_NAMED_PX = 30; // of a track in sight
const SMALLEST_NAME_PX = 10;
const SMALL_TEXT_PX = 11; // the height of a turnout's name or an end's letter
const LONGEST_LEADER_PX = 70;
const LEADER_STEP_PX = 6;
// Where a name is tried, in shares of what is in sight of its track.
const PLACES = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9];

/**
 * Writes the names of some rails and joints where they cover no other rail, no other name, and none
 * of the rectangles that are `taken` by vehicles and marks. One that has no such place is left out until
 * the view is nearer. What is in use goes first. The top of the picture is left free as far as `topPx`.
 * Returns the `FreeRoom` that is left.
 */
export function drawNames(context, view, layout, { railIndexes, joints, labels, topPx = 0, taken = [] }) {
  const room = new FreeRoom(view, topPx, view.height - SCALE_PX);
  for (const railIndex of railIndexes) room.addRail(railIndex, layout.rails[railIndex].points);
  for (const rectangle of taken) room.take(rectangle);
  const writer = new NameWriter(context, layout, room, labels);
  const tracks = railIndexes.filter((railIndex) => layout.rails[railIndex].useful);
  for (const railIndex of tracks) writer.keepPostsInSight(railIndex);
  context.textBaseline = "middle";
  for (const isUsed of [true, false]) {
    const ownTracks = tracks.filter((railIndex) => layout.rails[railIndex].used === isUsed);
    const crowdedOut = ownTracks.filter((railIndex) => !writer.nameTrack(railIndex));
    if (isUsed) {
      for (const railIndex of crowdedOut) writer.nameTrackFromAfar(railIndex);
      for (const railIndex of ownTracks) writer.nameEnds(railIndex);
    }
    if (view.along <= 0.3) continue;
    for (const joint of joints) {
      if (layout.railOf(joint.at).used === isUsed) writer.nameJoint(joint);
    }
  }
  context.textBaseline = "alphabetic";
  return room;
}

/** Writes names, each in room that it finds free. */
class NameWriter {
  constructor(context, layout, room, labels) {
    this.context = context;
    this.layout = layout;
    this.room = room;
    this.view = room.view;
    this.labels = labels;
    this.sizePx = clamp(this.view.across * 2.2, 11, 16);
    this.liftPx = clamp(this.view.across, 2, 11) + 2; // so that wagons pass under a name
  }

  /** Keeps names off a track's clearance posts, where those are large enough to be read. */
  keepPostsInSight(railIndex) {
    if (this.view.across < 3) return;
    for (const { x, y, sizePx } of postsOf(this.view, this.layout, railIndex)) {
      this.room.take({ left: x - sizePx / 2, top: y + sizePx, width: sizePx, height: 1.3 * sizePx });
    }
  }

  /**
   * Writes a track's name above it or else on it, with its useful length if there is room.
   * Says whether it found a place.
   */
  nameTrack(railIndex) {
    const rail = this.layout.rails[railIndex];
    // Trying each form is slow, and in a large yard most tracks have no room for even one letter.
    const places = this.#placesOn(railIndex).filter((pixel) => this.#hasRoomForALetter(pixel, railIndex));
    if (!places.length) return false;
    const length = `${Math.round(usefulLengthM(rail))} ${this.labels.metres}`;
    const note = rail.lead ? `${this.labels.lead}, ${length}` : length;
    const forms = [
      { note, sizePx: this.sizePx, isAbove: true, needsHeadroom: true },
      { note: "", sizePx: this.sizePx, isAbove: true, needsHeadroom: true },
      { note, sizePx: this.sizePx, isAbove: false },
      { note, sizePx: SMALLEST_NAME_PX, isAbove: false },
      { note: "", sizePx: SMALLEST_NAME_PX, isAbove: false },
      { note: "", sizePx: this.sizePx, isAbove: true },
    ];
    for (const form of forms) {
      const badge = this.#badge(rail, form.note, form.sizePx);
      const risePx = form.isAbove ? this.liftPx + badge.height : badge.height / 2;
      for (const [x, y] of places) {
        const placed = { ...badge, left: x - badge.width / 2, top: y - risePx };
        if (!this.room.isFree(placed, railIndex)) continue;
        // A name would be taken for that of a rail between it and its track, or close over it.
        if (form.isAbove && !this.#isOpenBelow(placed, railIndex)) continue;
        if (form.needsHeadroom && !this.#isOpenAbove(placed)) continue;
        this.#drawBadge(placed);
        return true;
      }
    }
    return false;
  }

  /** Writes the name of a track among close neighbours in the nearest free room, with a line to it. */
  nameTrackFromAfar(railIndex) {
    const { context, room } = this;
    const badge = this.#badge(this.layout.rails[railIndex], "", SMALLEST_NAME_PX);
    const places = this.#placesOn(railIndex);
    for (let awayPx = LEADER_STEP_PX; awayPx <= LONGEST_LEADER_PX; awayPx += LEADER_STEP_PX) {
      for (const [x, y] of places) {
        for (const isAbove of [true, false]) {
          const top = isAbove ? y - awayPx - badge.height : y + awayPx;
          const placed = { ...badge, left: x - badge.width / 2, top };
          const leader = { left: x - 0.5, top: isAbove ? y - awayPx : y, width: 1, height: awayPx };
          if (!room.isFree(placed) || !room.hasOnlyRails(leader)) continue;
          this.#drawBadge(placed);
          room.take(leader);
          context.fillStyle = ACCENT;
          context.fillRect(leader.left, leader.top, leader.width, leader.height);
          context.fillRect(x - 1.5, y - 1.5, 3, 3);
          return;
        }
      }
    }
  }

  /** Writes A and B at the ends of a through track, which a plan's steps name. */
  nameEnds(railIndex) {
    const { view, layout } = this;
    const rail = layout.rails[railIndex];
    if (view.across < 5.6 || rail.ends.some((kind) => kind !== "joint")) return;
    const [fromM, toM] = rail.useful;
    const inwardsM = 16 / view.along;
    if (toM - fromM < 3 * inwardsM) return;
    setTextStyle(this.context, font(11, 700), MUTED, "center");
    const line = layout.railLine(railIndex);
    this.#writeNear("A", view.toScreen(line.at(fromM + inwardsM)));
    this.#writeNear("B", view.toScreen(line.at(toM - inwardsM)));
  }

  /** Writes a turnout's name at a tick across its points. */
  nameJoint(joint) {
    const [x, y] = this.view.toScreen(this.layout.jointPoint(joint));
    if (!this.view.shows([x, y])) return;
    setTextStyle(this.context, `italic ${font(12)}`, ACCENT, "center");
    if (this.#writeNear(joint.name, [x, y])) this.context.fillRect(x - 0.5, y - 4, 1, 8);
  }

  /** Writes a small text next to a pixel of a rail, and says whether there was room. */
  #writeNear(text, [x, y]) {
    const width = textWidth(this.context, this.context.font, text) + 4;
    const under = y + this.liftPx;
    const over = y - this.liftPx - SMALL_TEXT_PX;
    for (const left of [x - width / 2, x - width, x, x - width - 10, x + 10]) {
      for (const top of [under, over, y - SMALL_TEXT_PX / 2]) {
        const rectangle = { left, top, width, height: SMALL_TEXT_PX };
        if (!this.room.isFree(rectangle)) continue;
        this.room.take(rectangle);
        this.context.fillText(text, left + width / 2, top + SMALL_TEXT_PX / 2 + 1);
        return true;
      }
    }
    return false;
  }

  /** The pixels on a track at which its name may stand, the best first. */
  #placesOn(railIndex) {
    const pixels = this.layout.usefulPoints(railIndex).map((point) => this.view.toScreen(point));
    const [startX] = pixels[0];
    const [endX] = pixels.at(-1);
    const leftX = clamp(Math.min(startX, endX), 0, this.view.width);
    const rightX = clamp(Math.max(startX, endX), 0, this.view.width);
    if (rightX - leftX < SHORTEST_NAMED_PX) return [];
    const places = PLACES.map((share) => pixelAt(pixels, leftX + share * (rightX - leftX)));
    return places.filter((pixel) => this.view.shows(pixel));
  }

  #hasRoomForALetter([x, y], railIndex) {
    const size = SMALLEST_NAME_PX;
    const on = { left: x - size / 2, top: y - size / 2, width: size, height: size };
    const above = { ...on, top: y - this.liftPx - size };
    return this.room.isFree(on, railIndex) || this.room.isFree(above, railIndex);
  }

  #isOpenBelow({ left, top, width, height }, railIndex) {
    const gap = { left: left + width / 2, top: top + height, width: 1, height: this.liftPx / 2 };
    return this.room.isFree(gap, railIndex);
  }

  #isOpenAbove({ left, top, width }) {
    const gapTop = Math.max(top - this.liftPx / 2, this.room.topPx);
    return this.room.isFree({ left: left + width / 2, top: gapTop, width: 1, height: top - gapTop });
  }

  /** A track's name and a note beside it, measured. */
  #badge(rail, note, sizePx) {
    const { context } = this;
    const notePx = Math.max(sizePx - 2, SMALLEST_NAME_PX);
    const nameWidth = textWidth(context, font(sizePx, 700), rail.name) + sizePx * 0.6;
    const noteWidth = note ? textWidth(context, font(notePx), note) + 8 : 0;
    const height = sizePx > SMALLEST_NAME_PX ? sizePx + 2 : sizePx;
    return { rail, note, sizePx, notePx, nameWidth, width: nameWidth + noteWidth, height };
  }

  #drawBadge({ rail, note, sizePx, notePx, nameWidth, left, top, width, height }) {
    const { context } = this;
    const ink = rail.used ? INK : "#6b7682";
    const y = top + height / 2 + 1;
    this.room.take({ left, top, width, height });
    context.fillStyle = PAPER;
    context.fillRect(left, top, width, height);
    context.fillStyle = rail.used ? "#dde3e9" : "#eef0f0";
    context.fillRect(left, top, nameWidth, height);
    setTextStyle(context, font(sizePx, 700), ink, "center");
    context.fillText(rail.name, left + nameWidth / 2, y);
    if (!note) return;
    setTextStyle(context, font(notePx), ink);
    context.fillText(note, left + nameWidth + 4, y);
  }
}

/** The pixel at which a line of pixels first reaches an x between its ends. */
function pixelAt(pixels, x) {
  const next = pixels.findIndex(([toX], index) => index > 0 && (pixels[index - 1][0] - x) * (toX - x) <= 0);
  const [fromX, fromY] = pixels[next - 1];
  const [toX, toY] = pixels[next];
  return [x, fromY + ((x - fromX) * (toY - fromY)) / (toX - fromX || 1)];
}
