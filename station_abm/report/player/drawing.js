// The station itself: rails, turnouts, posts, buffer stops, names and the scale bar.

import { clamp } from "./dom.js";

export const INK = "#1c2733";
export const PAPER = "#fdfcf8";
export const ALARM = "#c62828";
export const ROUTE = "#8fe0a4";
const FAINT = "#9aa5b1";
const BLADES_M = 32; // how much of a turnout's leg shows its position

export const font = (size, weight = 400) => `${weight} ${size}px system-ui, sans-serif`;

export function stroke(context, view, lines, colour, width) {
  context.beginPath();
  for (const points of lines) {
    points.forEach((point, i) => context[i ? "lineTo" : "moveTo"](...view.toScreen(point)));
  }
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  context.stroke();
}

// Sets a pen down on a line, facing along it, for `draw` to make a mark in pixels.
function mark(context, view, line, metres, draw) {
  const [here, ahead] = [view.toScreen(line.at(metres)), view.toScreen(line.at(metres + 1))];
  if (!view.shows(here, 20)) return;
  context.save();
  context.translate(...here);
  context.rotate(Math.atan2(ahead[1] - here[1], ahead[0] - here[0]));
  context.beginPath();
  draw();
  context.restore();
}

export function drawRails(context, view, replay, time) {
  const { rails, joints } = replay.scene;
  const width = clamp(view.across * 0.3, 1, 2);
  stroke(context, view, rails.filter((rail) => !rail.used).map((rail) => rail.points), FAINT, width);
  stroke(context, view, rails.filter((rail) => rail.used).map((rail) => rail.points), INK, width);
  const blades = replay.positions(time).flatMap((position, i) => joints[i].positions[position] ?? []);
  for (const used of [false, true]) {
    const lines = blades.filter((way) => rails[way >> 1].used === used).map((way) => replay.ways[way]);
    const parts = lines.map((line) => line.between(0, Math.min(BLADES_M, line.along.at(-1))));
    stroke(context, view, parts, used ? INK : FAINT, width * 2.6);
  }
}

export function drawEnds(context, view, replay) {
  const size = clamp(view.across * 0.9, 3, 9);
  replay.ways.forEach((line, way) => {
    const rail = replay.scene.rails[way >> 1];
    const end = rail.ends[way & 1];
    const post = rail.useful && (way & 1 ? rail.length - rail.useful[1] : rail.useful[0]);
    Object.assign(context, { strokeStyle: rail.used ? INK : FAINT, fillStyle: PAPER, lineWidth: size / 4 });
    if (end === "buffer") {
      mark(context, view, line, 0, () => {
        [[-0.6, -1], [0, -1], [0, 1], [-0.6, 1]].forEach(([x, y]) => context.lineTo(x * size, y * size));
        context.stroke();
      });
    } else if (end === "open") {
      mark(context, view, line, 0, () => {
        context.setLineDash([3, 3]);
        [0, -2.5 * size].forEach((x) => context.lineTo(x, 0));
        context.stroke();
      });
    }
    if (rail.useful && rail.used && size > 5 && rail.ends.every((each) => each === "joint")) {
      const [x, y] = view.toScreen(line.at(post + 12 / view.along));
      Object.assign(context, { font: font(11, 700), textAlign: "center", textBaseline: "middle", fillStyle: "#56616d" });
      context.fillText("AB"[way & 1], x, y + 2 * size);
      context.fillStyle = PAPER;
    }
    if (post > 0.01 && view.across > 1.5) {
      mark(context, view, line, post, () => {
        const side = Math.sign(context.getTransform().a) || 1; // always below the track
        context.lineWidth = 1.2;
        [0, 1.5].forEach((y) => context.lineTo(0, side * y * size));
        context.stroke();
        context.beginPath();
        context.arc(0, side * 1.8 * size, size * 0.4, 0, 2 * Math.PI);
        context.fill();
        context.stroke();
      });
    }
  });
}

// Names are written in order of importance, and left out where they would cover one another.
export function drawNames(context, view, replay, covered) {
  const { rails, joints, labels } = replay.scene;
  const taken = [[0, 0, view.width, covered]];
  const claim = (x, y, width, height) => {
    const free = taken.every((box) => x > box[2] || x + width < box[0] || y - height > box[3] || y < box[1]);
    return free && view.shows([x, y]) && taken.push([x, y - height, x + width, y]);
  };
  const size = clamp(view.across * 2.2, 11, 16);
  const lift = clamp(view.across, 2, 11) + 2;
  const isCramped = view.across < 5; // a name above its track would lie on the next one
  const nameTrack = (rail, line) => {
    const spot = nameSpot(view, line, rail.useful);
    if (!spot) return;
    const about = `${rail.lead ? `${labels.lead}, ` : ""}${Math.round(rail.useful[1] - rail.useful[0])} ${labels.metres}`;
    context.font = font(size, 700);
    const badge = context.measureText(rail.name).width + 10;
    const whole = badge + about.length * size * 0.55;
    const [x, y] = [clamp(spot[0] - whole / 2, 2, view.width - whole), isCramped ? spot[1] + size / 2 : spot[1] - lift];
    if (!claim(x, y, whole, size + 2)) return;
    context.fillStyle = rail.used ? "#dde3e9" : "#eef0f0";
    context.fillRect(x, y - size - 2, badge, size + 3);
    context.fillStyle = rail.used ? INK : "#6b7682";
    context.fillText(rail.name, x + 5, y - 3);
    context.font = font(size - 2);
    context.fillText(about, x + badge + 5, isCramped ? spot[1] - lift : y - 3);
  };
  const nameJoint = (joint) => {
    const [x, y] = view.toScreen(replay.ways[joint.at].points[0]);
    const width = joint.name.length * 7;
    if (!claim(x - width / 2, y + lift + 11, width, 11)) return;
    Object.assign(context, { font: `italic ${font(12)}`, fillStyle: "#1f5fa8" });
    context.fillText(joint.name, x - width / 2, y + lift + 11);
    context.fillRect(x - 0.5, y - 4, 1, 8);
  };
  Object.assign(context, { textAlign: "left", textBaseline: "alphabetic" });
  for (const used of [true, false]) {
    rails.forEach((rail, i) => rail.useful && rail.used === used && nameTrack(rail, replay.ways[2 * i]));
    if (view.along > 0.3) joints.forEach((joint) => rails[joint.at >> 1].used === used && nameJoint(joint));
  }
}

// The middle of what is in sight of a track, if there is enough of it.
function nameSpot(view, line, [from, to]) {
  let [first, last] = [null, null];
  const points = line.between(from, to).map((point) => view.toScreen(point));
  for (let i = 1; i < points.length; i++) {
    const [a, b] = [points[i - 1], points[i]];
    const at = (x) => [x, a[1] + ((x - a[0]) * (b[1] - a[1])) / (b[0] - a[0] || 1)];
    const [start, end] = [at(clamp(a[0], 0, view.width)), at(clamp(b[0], 0, view.width))];
    if (start[0] !== end[0]) [first, last] = [first ?? start, end];
  }
  if (!first || Math.abs(last[0] - first[0]) < 45) return null;
  const x = (first[0] + last[0]) / 2;
  const i = points.findIndex((b, i) => i && (points[i - 1][0] - x) * (b[0] - x) <= 0);
  const [a, b] = [points[i - 1], points[i]];
  return a && [x, a[1] + ((x - a[0]) * (b[1] - a[1])) / (b[0] - a[0] || 1)];
}

export function drawScale(context, view, { labels, toScale, credit }) {
  const power = 10 ** Math.floor(Math.log10(160 / view.along));
  const metres = [5, 2, 1].map((digit) => digit * power).find((each) => each * view.along <= 160);
  const [x, y, width] = [16, view.height - 18, metres * view.along];
  Object.assign(context, { fillStyle: INK, strokeStyle: INK, lineWidth: 1, font: font(13), textAlign: "left" });
  context.fillRect(x, y, width / 2, 5);
  context.strokeRect(x, y, width, 5);
  const stretch = view.across / view.along;
  const notes = [stretch > 1.05 && `${labels.stretched} ×${stretch.toFixed(1)}`, !toScale && labels.notToScale];
  context.fillText([`${metres} ${labels.metres}`, ...notes.filter(Boolean)].join(" · "), x + width + 8, y + 7);
  context.textAlign = "right";
  context.fillText(credit, view.width - 10, y + 7);
}
