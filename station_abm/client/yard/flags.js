// The flags that name locomotives and trains.

import { font } from "station_abm/common/canvas.js";
import { CAB, LOCOMOTIVE } from "station_abm/common/colours.js";
import { clamp } from "station_abm/common/numbers.js";
import { overlap, rectangleOf } from "station_abm/yard/free_room.js";
import { isLocomotive } from "station_abm/yard/replay.js";

const HEIGHT_PX = 19;
const POLES_PX = [30, 22, 40, 50, 60, 70, 85, 100, 115, 130];

/** Where a flag is tried, the best first: how far above its locomotive, and how many of its widths aside. */
const OFFSETS = [];
for (const widthsAside of [0, 0.5, -0.5, 1.2, -1.2, 2.2, -2.2, 3.2, -3.2]) {
  for (const polePx of POLES_PX) {
    OFFSETS.push({ risePx: polePx + HEIGHT_PX, widthsAside }, { risePx: -polePx, widthsAside });
  }
}

/**
 * Puts each flag where it covers nothing, or else, among tracks that fill the picture, only rails.
 * A flag keeps its pole for as long as it can, or it would jump at every name that it passes.
 */
export class Flags {
  #offsets = new Map(); // by vehicle

  /** `room` is the `FreeRoom` that the tracks, their names and the standing vehicles leave. */
  constructor(room) {
    this.room = room;
  }

  /** Draws a flag for each locomotive among `boxes`, with its name and its `note`, if any. */
  draw(context, boxes, movingBoxes) {
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.font = font(13, 700);
    const inTheWay = movingBoxes.map(rectangleOf);
    const flags = [];
    for (const box of boxes.filter(({ vehicle }) => isLocomotive(vehicle))) {
      const { name, note } = box.vehicle;
      const text = note ? `${name} · ${note}` : name;
      const rectangle = this.#place(box, context.measureText(text).width + 12, inTheWay);
      if (!rectangle) continue;
      inTheWay.push(rectangle);
      flags.push({ box, text, ...rectangle });
    }
    for (const flag of flags) drawPole(context, flag);
    for (const flag of flags) drawCloth(context, flag);
  }

  #place(box, width, inTheWay) {
    const { room } = this;
    const rectangleAt = ({ risePx, widthsAside }) => {
      const left = clamp(box.x + (widthsAside - 0.5) * width, 0, room.view.width - width);
      return { left, top: box.y - risePx, width, height: HEIGHT_PX };
    };
    const wishes = [
      (rectangle) => room.isFree(rectangle) && room.hasOnlyRails(poleOf(box, rectangle)),
      (rectangle) => room.isFree(rectangle),
      (rectangle) => room.hasOnlyRails(rectangle),
    ];
    const offsets = [this.#offsets.get(box.index) ?? OFFSETS[0], ...OFFSETS];
    for (const isMet of wishes) {
      for (const offset of offsets) {
        const rectangle = rectangleAt(offset);
        if (!isMet(rectangle) || inTheWay.some((other) => overlap(rectangle, other))) continue;
        this.#offsets.set(box.index, offset);
        return rectangle;
      }
    }
    return null;
  }
}

/** The room that a flag's pole takes, clear of the locomotive itself. */
function poleOf(box, { top, height }) {
  const clearPx = box.width / 2 + 3;
  if (top < box.y) return { left: box.x, top, width: 1, height: box.y - clearPx - top };
  return { left: box.x, top: box.y + clearPx, width: 1, height: top + height - box.y - clearPx };
}

function drawPole(context, { box, left, top, width, height }) {
  const isAbove = top < box.y;
  context.beginPath();
  context.moveTo(box.x, isAbove ? box.y - box.width / 2 : box.y + box.width / 2);
  context.lineTo(clamp(box.x, left, left + width), isAbove ? top + height : top);
  context.strokeStyle = LOCOMOTIVE;
  context.lineWidth = 1;
  context.stroke();
}

/** A train's flag is white. */
function drawCloth(context, { box, text, left, top, width, height }) {
  const isTrain = box.vehicle.enters !== undefined;
  context.fillStyle = LOCOMOTIVE;
  context.fillRect(left, top, width, height);
  context.fillStyle = "#fff";
  if (isTrain) context.fillRect(left + 1, top + 1, width - 2, height - 2);
  context.fillStyle = isTrain ? LOCOMOTIVE : CAB;
  context.fillText(text, left + width / 2, top + 10);
}
