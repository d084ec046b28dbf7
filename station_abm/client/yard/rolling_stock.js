// Draws wagons and locomotives, as boxes of true length.
//
// A box is a vehicle on the screen: its `index` and `vehicle`, its middle `x` and `y`, its `length` and
// `width`, and `dx` and `dy` from its middle to one end. All are in pixels.

import { fillCircle, font } from "station_abm/common/canvas.js";
import { ALARM, CAB, INK, LOCOMOTIVE } from "station_abm/common/colours.js";
import { el } from "station_abm/common/dom.js";
import { clamp } from "station_abm/common/numbers.js";
import { isLocomotive } from "station_abm/yard/replay.js";

// Okabe and Ito's colours, which colour-blind people can tell apart. Further destinations add stripes.
const COLOURS = ["#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#0072b2", "#d55e00", "#b8b8b8"];
const DARK_COLOURS = new Set(["#009e73", "#0072b2", "#d55e00"]);
// The stripes along a wagon for each round of the colours, in shares of its width.
const STRIPES = [
  [],
  [{ middle: 0, share: 0.24 }],
  [
    { middle: -0.22, share: 0.16 },
    { middle: 0.22, share: 0.16 },
  ],
  [{ middle: 0, share: 0.55 }],
];
// Wagons that only run through have no destination here, and have one of these looks in its place.
const PASSING = {
  coach: { colour: "#5b2a86", band: "#fff", ink: "#fff" },
  transit: { colour: "#fff", edge: "#7a5230", ink: "#7a5230" },
};
const DIGIT_PX = 7.6;
const BUFFERS_M = 0.45; // left blank at each end, so that wagons can be counted

/** How many destinations can be told apart by colour and stripes. */
export const DISTINCT_DESTINATIONS = COLOURS.length * STRIPES.length;

/** The colour of the wagons for a destination, by its index in the scene. */
export function colourOf(destination) {
  return COLOURS[destination % COLOURS.length];
}

/** Whether a vehicle is a coach or a transit wagon, which only runs through. */
export function isPassing(vehicle) {
  return vehicle.destination in PASSING;
}

/** Makes a small picture of a wagon for a destination, for a legend or a card. */
export function swatch(destination) {
  const canvas = el("canvas", { className: "swatch", width: 36, height: 22 });
  const context = canvas.getContext("2d");
  context.setTransform(2, 0, 0, 2, 18, 11);
  paintWagon(context, destination, 18, 11);
  return canvas;
}

/** The boxes of the vehicles that are in sight, among those for whose index `isWanted` is true. */
export function boxesInSight(view, replay, timeS, isWanted) {
  const widestPx = Math.max(clamp(view.along * 10, 8, 20), view.along * 3);
  const width = clamp(view.across * 1.9, 3.5, widestPx);
  const { vehicles } = replay.scene;
  const boxes = [];
  for (let index = 0; index < vehicles.length; index++) {
    const vehicle = vehicles[index];
    if (!isWanted(index) || timeS < vehicle.enters || timeS > vehicle.leaves) continue;
    const { line, fromM } = replay.place(index, timeS);
    const [fromX, fromY] = view.toScreen(line.at(fromM + BUFFERS_M));
    const [toX, toY] = view.toScreen(line.at(fromM + vehicle.length - BUFFERS_M));
    const x = (fromX + toX) / 2;
    const y = (fromY + toY) / 2;
    const dx = (toX - fromX) / 2;
    const dy = (toY - fromY) / 2;
    const length = 2 * Math.hypot(dx, dy) || 0.01;
    if (view.shows([x, y], length + width)) boxes.push({ index, vehicle, x, y, dx, dy, length, width });
  }
  return boxes;
}

/** The box under a pixel or just beside it, if there is one. */
export function boxAt(boxes, x, y) {
  return boxes.find((box) => {
    const halfLength = box.length / 2;
    const alongPx = ((x - box.x) * box.dx + (y - box.y) * box.dy) / halfLength;
    const acrossPx = ((x - box.x) * box.dy - (y - box.y) * box.dx) / halfLength;
    return Math.abs(alongPx) <= halfLength + 1 && Math.abs(acrossPx) <= box.width / 2 + 3;
  });
}

/** Makes a small picture of a wagon with dangerous goods, for a legend. */
export function warningSwatch() {
  const canvas = el("canvas", { className: "swatch", width: 36, height: 22 });
  const context = canvas.getContext("2d");
  context.setTransform(2, 0, 0, 2, 18, 36);
  drawWarningTriangle(context, 14, 6.5);
  return canvas;
}

/** Draws the wagons among some boxes, with as much of their numbers as fits. */
export function drawWagons(context, boxes) {
  context.textAlign = "center";
  context.textBaseline = "middle";
  context.font = font(12, 600);
  const wagons = boxes.filter((box) => !isLocomotive(box.vehicle));
  drawInBoxes(context, wagons, (box) => {
    const { destination, careful, noRoll } = box.vehicle;
    const number = numberThatFits(box);
    paintWagon(context, destination, box.length, box.width, number.length * DIGIT_PX);
    if (careful) drawWarningTriangle(context, box.width, clamp(box.width * 0.4, 4, 8));
    if (noRoll) drawNoRollSign(context, box.width, clamp(box.width * 0.3, 3, 6));
    if (number) {
      context.fillStyle = inkOn(destination);
      context.fillText(number, 0, 1, box.length - 4);
    }
  });
}

/** Draws the locomotives among some boxes. */
export function drawLocomotives(context, boxes) {
  const locomotives = boxes.filter((box) => isLocomotive(box.vehicle));
  drawInBoxes(context, locomotives, ({ length, width }) => {
    const height = width + 5;
    context.beginPath();
    context.roundRect(-length / 2, -height / 2, length, height, Math.min(length, height) / 5);
    context.fillStyle = LOCOMOTIVE;
    context.fill();
    context.fillStyle = CAB;
    context.fillRect(-length * 0.16, -height * 0.3, length * 0.32, height * 0.6);
  });
}

/** Draws a frame around those of the boxes whose index is among `vehicles`. */
export function outlineVehicles(context, boxes, vehicles, colour) {
  context.strokeStyle = colour;
  context.lineWidth = 3;
  const outlined = boxes.filter((box) => vehicles.includes(box.index));
  drawInBoxes(context, outlined, ({ length, width }) => {
    context.strokeRect(-length / 2 - 1, -width / 2 - 3, length + 2, width + 6);
  });
}

/** Calls `draw` for each box, with the origin in its middle and x along it, never upside down. */
function drawInBoxes(context, boxes, draw) {
  const upright = context.getTransform();
  const ratio = upright.a; // the screen's pixels to one of ours
  for (const box of boxes) {
    let cos = ratio;
    let sin = 0;
    if (Math.abs(box.dy) >= 1e-3) {
      const facing = box.dx < 0 ? -1 : 1;
      const scale = (2 * facing * ratio) / box.length;
      cos = box.dx * scale;
      sin = box.dy * scale;
    }
    context.setTransform(cos, sin, -sin, cos, box.x * ratio, box.y * ratio);
    draw(box);
  }
  context.setTransform(upright);
}

function inkOn(destination) {
  if (destination in PASSING) return PASSING[destination].ink;
  return DARK_COLOURS.has(colourOf(destination)) ? "#fff" : INK;
}

/** Paints a wagon around the origin. The stripes leave `numberPx` free in the middle. */
function paintWagon(context, destination, length, width, numberPx = 0) {
  if (destination in PASSING) {
    paintPassingWagon(context, PASSING[destination], length, width, numberPx);
    return;
  }
  const edge = Math.min(length, width) > 6 ? 1 : 0;
  if (edge) {
    context.fillStyle = INK;
    context.fillRect(-length / 2, -width / 2, length, width);
  }
  context.fillStyle = colourOf(destination);
  context.fillRect(edge - length / 2, edge - width / 2, length - 2 * edge, width - 2 * edge);
  const round = Math.floor(destination / COLOURS.length) % STRIPES.length;
  const stripeLength = (length - numberPx) / 2 - edge;
  for (const { middle, share } of STRIPES[round]) {
    const top = (middle - share / 2) * width;
    context.fillStyle = inkOn(destination);
    context.fillRect(-numberPx / 2 - stripeLength, top, stripeLength, share * width);
    context.fillRect(numberPx / 2, top, stripeLength, share * width);
  }
}

/** A coach has a band of windows, and a transit wagon is hollow. */
function paintPassingWagon(context, { colour, edge, band }, length, width, numberPx) {
  context.fillStyle = edge ?? colour;
  context.fillRect(-length / 2, -width / 2, length, width);
  context.fillStyle = colour;
  context.fillRect(1 - length / 2, 1 - width / 2, length - 2, width - 2);
  if (!band || numberPx) return;
  context.fillStyle = band;
  context.fillRect(-length * 0.36, -width * 0.14, length * 0.72, width * 0.28);
}

/** A wagon's whole number, or its last digits, or nothing. */
function numberThatFits({ vehicle, length, width }) {
  const digits = Math.floor((length - 8) / DIGIT_PX);
  if (width < 13 || digits < 4) return "";
  if (digits >= vehicle.name.length) return vehicle.name;
  return `…${vehicle.name.slice(1 - digits)}`;
}

/** The sign under a wagon that may be neither kicked nor humped, like a road's "no entry". */
function drawNoRollSign(context, width, radius) {
  const y = width / 2 + radius;
  fillCircle(context, 0, y, radius, ALARM);
  context.fillStyle = "#fff";
  context.fillRect(-0.7 * radius, y - radius / 4, 1.4 * radius, radius / 2);
}

/** The sign over a wagon with dangerous goods or people. */
function drawWarningTriangle(context, width, size) {
  const roof = -width / 2;
  context.beginPath();
  context.moveTo(-size, roof);
  context.lineTo(size, roof);
  context.lineTo(0, roof - 1.6 * size);
  context.fillStyle = ALARM;
  context.fill();
}
