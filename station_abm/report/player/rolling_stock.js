// Wagons and locomotives, as boxes of true length.

import { clamp } from "./dom.js";
import { ALARM, INK, font } from "./drawing.js";

// Okabe and Ito's colours, which colour-blind people can tell apart. Further destinations add stripes.
const COLOURS = ["#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#0072b2", "#d55e00", "#b8b8b8"];
const DARK = new Set(["#009e73", "#0072b2", "#d55e00"]);
const DIGIT = 7.6; // pixels
const BUFFERS_M = 0.45; // left blank at each end, so that wagons can be counted

export const colourOf = (destination) => COLOURS[destination % COLOURS.length];

// Stripes along a wagon, as [where across it, how wide], for each further round of the colours.
const STRIPES = [[], [[0, 0.24]], [[-0.22, 0.16], [0.22, 0.16]], [[0, 0.55]]];
const inkOn = (destination) => (DARK.has(colourOf(destination)) ? "#fff" : INK);

// Around the origin. `clear` is the length in the middle that is kept free for a number.
export function paintWagon(context, destination, length, width, clear = 0) {
  const edge = Math.min(length, width) > 6 ? 1 : 0;
  context.fillStyle = INK;
  if (edge) context.fillRect(-length / 2, -width / 2, length, width);
  context.fillStyle = colourOf(destination);
  context.fillRect(edge - length / 2, edge - width / 2, length - 2 * edge, width - 2 * edge);
  for (const [across, share] of STRIPES[Math.floor(destination / COLOURS.length) % STRIPES.length]) {
    context.fillStyle = inkOn(destination);
    const part = (length - clear) / 2 - edge;
    for (const x of [-clear / 2 - part, clear / 2]) context.fillRect(x, (across - share / 2) * width, part, share * width);
  }
}

// Each wanted vehicle in sight, with its middle and half its length as a vector, in pixels.
export function boxes(view, replay, time, wanted) {
  const width = clamp(view.across * 1.9, 3.5, Math.max(clamp(view.along * 10, 8, 20), view.along * 3));
  return replay.scene.vehicles.flatMap((vehicle, index) => {
    if (!wanted(index) || time < vehicle.enters || time > vehicle.leaves) return [];
    const { line, from } = replay.place(index, time);
    const [a, b] = [view.toScreen(line.at(from + BUFFERS_M)), view.toScreen(line.at(from + vehicle.length - BUFFERS_M))];
    const [x, y, dx, dy] = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (b[0] - a[0]) / 2, (b[1] - a[1]) / 2];
    const length = 2 * Math.hypot(dx, dy) || 0.01;
    return view.shows([x, y], length + width) ? [{ index, vehicle, x, y, dx, dy, length, width }] : [];
  });
}

export function boxAt(all, x, y) {
  return all.find((box) => {
    const [along, across] = [(x - box.x) * box.dx + (y - box.y) * box.dy, (x - box.x) * box.dy - (y - box.y) * box.dx];
    return Math.abs(along) <= (box.length / 2 + 1) * (box.length / 2) && Math.abs(across) <= (box.width / 2 + 3) * (box.length / 2);
  });
}

// Runs `draw` for each box, with the origin in its middle and x along it, never upside down.
function inEach(context, all, draw) {
  const base = context.getTransform();
  for (const box of all) {
    const scale = ((box.dx < 0 ? -2 : 2) * base.a) / box.length;
    const [cos, sin] = Math.abs(box.dy) < 1e-3 ? [base.a, 0] : [box.dx * scale, box.dy * scale];
    context.setTransform(cos, sin, -sin, cos, box.x * base.a, box.y * base.a);
    draw(box);
  }
  context.setTransform(base);
}

export function drawWagons(context, all) {
  Object.assign(context, { textAlign: "center", textBaseline: "middle", font: font(12, 600) });
  const wagons = all.filter((box) => box.vehicle.destination !== null);
  inEach(context, wagons, ({ vehicle: { name, destination, careful }, length, width }) => {
    const digits = width >= 13 ? Math.floor((length - 8) / DIGIT) : 0;
    const number = digits < 4 ? "" : digits >= name.length ? name : `…${name.slice(1 - digits)}`;
    paintWagon(context, destination, length, width, number.length * DIGIT);
    if (careful) {
      // A warning triangle over dangerous goods and people.
      const size = clamp(width * 0.4, 4, 8);
      context.beginPath();
      [[-1, 0], [1, 0], [0, -1.6]].forEach(([x, y]) => context.lineTo(x * size, y * size - width / 2));
      context.fillStyle = ALARM;
      context.fill();
    }
    if (!number) return;
    context.fillStyle = inkOn(destination);
    context.fillText(number, 0, 1, length - 4);
  });
}

export function drawLocomotives(context, all) {
  const locomotives = all.filter((box) => box.vehicle.destination === null);
  inEach(context, locomotives, ({ length, width }) => {
    const height = width + 5;
    context.beginPath();
    context.roundRect(-length / 2, -height / 2, length, height, Math.min(length, height) / 5);
    context.fillStyle = "#111";
    context.fill();
    context.fillStyle = "#ffd400";
    context.fillRect(-length * 0.16, -height * 0.3, length * 0.32, height * 0.6);
  });
  Object.assign(context, { textAlign: "center", textBaseline: "middle", font: font(13, 700) });
  for (const { vehicle, x, y, width } of locomotives) {
    const [flag, top] = [context.measureText(vehicle.name).width + 12, y - width / 2 - 42];
    context.fillStyle = "#111";
    context.fillRect(x - 0.75, top, 1.5, 42);
    context.fillRect(x - flag / 2, top, flag, 19);
    context.fillStyle = "#ffd400";
    context.fillText(vehicle.name, x, top + 10);
  }
}

export function outline(context, all, colour) {
  Object.assign(context, { strokeStyle: colour, lineWidth: 3 });
  inEach(context, all, ({ length, width }) => context.strokeRect(-length / 2 - 1, -width / 2 - 3, length + 2, width + 6));
}
