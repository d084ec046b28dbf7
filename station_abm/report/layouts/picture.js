// Draws a layout for the editor, and finds what lies under the pointer.

import { clamp, sharpContext } from "../player/dom.js";
import { ALARM, INK, PAPER, drawEnds, drawNames, drawScale, font, stroke } from "../player/drawing.js";
import { Line } from "../player/replay.js";
import { View, bounds } from "../player/view.js";

export const ROLE_COLOURS = { receiving: "#a9d8f5", sorting: "#f7d58b", departure: "#9fdcc6", front: "#ecc4db", running: "#d5d9de" };
const CHOSEN = "#1f5fa8";
const GUESSED = "#d55e00";
const REACH = 9; // pixels from the pointer to what it picks

export class Picture {
  view = new View();

  constructor(canvas) {
    this.canvas = canvas;
  }

  show(scene) {
    this.scene = scene;
    this.ways = scene.rails.map(Line.ofRail).flatMap((line) => [line, line.reversed()]);
    this.boxes = scene.rails.map((rail) => bounds(rail.points));
    this.whole = bounds(this.boxes.flatMap((box) => [[box.left, box.low], [box.right, box.high]]));
  }

  toLayout(x, y) {
    const { view } = this;
    return [view.centre[0] + (x - view.width / 2) / view.along, view.centre[1] - (y - view.height / 2) / view.across];
  }

  jointPoint(joint) {
    return this.ways[joint.at].points[0];
  }

  // The rails whose boxes reach into a rectangle of pixels.
  railsIn(x0, y0, x1, y1) {
    const [[left, high], [right, low]] = [this.toLayout(x0, y0), this.toLayout(x1, y1)];
    return this.boxes.flatMap((box, i) => (box.right >= left && box.left <= right && box.high >= low && box.low <= high ? [i] : []));
  }

  // The nearest rail, and how far from its end A the pointer is.
  railAt(x, y) {
    let best = null;
    for (const index of this.railsIn(x - REACH, y - REACH, x + REACH, y + REACH)) {
      const { points, along } = this.ways[2 * index];
      for (let i = 1; i < points.length; i++) {
        const [[ax, ay], [bx, by]] = [this.view.toScreen(points[i - 1]), this.view.toScreen(points[i])];
        const share = clamp(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1), 0, 1);
        const away = Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
        if (away < (best?.away ?? REACH)) best = { index, away, metres: along[i - 1] + share * (along[i] - along[i - 1]) };
      }
    }
    return best;
  }

  // The index of the nearest point within reach, or null.
  nearestOf(points, x, y) {
    const away = points.map((point) => this.view.toScreen(point)).map(([px, py]) => Math.hypot(px - x, py - y));
    const least = away.reduce((one, other) => Math.min(one, other), REACH);
    return least < REACH ? away.indexOf(least) : null;
  }

  // `marks` has the chosen rails, joint and guess, the rails at fault, and whether guesses are shown.
  draw(marks) {
    const { view, scene } = this;
    const context = sharpContext(this.canvas, view.width, view.height);
    context.fillStyle = PAPER;
    context.fillRect(0, 0, view.width, view.height);
    const seen = this.railsIn(-20, -20, view.width + 20, view.height + 20);
    const lines = (test) => seen.map((i) => scene.rails[i]).filter(test).map((rail) => rail.points);
    const glow = clamp(view.across * 1.5, 4, 10);
    for (const [role, colour] of Object.entries(ROLE_COLOURS)) {
      const parts = seen.filter((i) => scene.rails[i].role === role).map((i) => this.ways[2 * i].between(...scene.rails[i].useful));
      stroke(context, view, parts, colour, glow);
    }
    stroke(context, view, lines((rail) => marks.faulty.has(rail.name)), "#f4a6a0", glow);
    stroke(context, view, lines((rail) => marks.rails.includes(rail.name)), "#8fbdf0", glow + 3);
    // Lines of one pixel are quicker to draw, which tells where many tracks are in sight.
    const width = view.across < 5 ? 1 : 2;
    stroke(context, view, lines((rail) => !rail.main), INK, width);
    stroke(context, view, lines((rail) => rail.main), view.across < 2 ? CHOSEN : INK, view.across < 2 ? 1 : 1.7 * width);
    const part = this.part(seen);
    // From afar, posts would only crowd the throats.
    const ends = view.along > 0.55 ? part : { ...part, scene: { rails: part.scene.rails.map((rail) => ({ ...rail, useful: null })) } };
    if (view.across > 0.5) drawEnds(context, view, ends);
    if (view.along > 0.3) this.drawJoints(context, part.scene.joints.map((joint) => part.ways[joint.at].points[0]));
    if (view.across > 0.9 || seen.length < 150) drawNames(context, view, part, 46);
    this.drawMarks(context, marks);
    context.fillStyle = `${PAPER}e0`;
    context.fillRect(0, view.height - 28, view.width, 28);
    context.textBaseline = "alphabetic";
    drawScale(context, view, scene);
    return context;
  }

  // What is in sight, in the shape that the player's drawing functions take.
  part(seen) {
    const place = new Map(seen.map((index, i) => [index, i]));
    const joints = this.scene.joints.filter((joint) => joint.kind !== "joint" && place.has(joint.at >> 1));
    return {
      ways: seen.flatMap((i) => [this.ways[2 * i], this.ways[2 * i + 1]]),
      scene: {
        labels: this.scene.labels,
        rails: seen.map((i) => this.scene.rails[i]),
        joints: joints.map((joint) => ({ name: joint.name, at: 2 * place.get(joint.at >> 1) + (joint.at & 1) })),
      },
    };
  }

  drawJoints(context, points) {
    context.fillStyle = CHOSEN;
    for (const [x, y] of points.map((point) => this.view.toScreen(point))) context.fillRect(x - 2, y - 2, 4, 4);
  }

  drawMarks(context, marks) {
    const ring = (point, radius, colour, width) => {
      context.beginPath();
      context.arc(...this.view.toScreen(point), radius, 0, 2 * Math.PI);
      Object.assign(context, { strokeStyle: colour, lineWidth: width });
      context.stroke();
    };
    Object.assign(context, { font: font(11, 700), textAlign: "left", textBaseline: "bottom", fillStyle: GUESSED });
    const shown = this.scene.guesses.map((guess, i) => [guess, i]).filter(([{ point }]) => this.view.shows(this.view.toScreen(point)));
    for (const [{ point, chosen, choices }, i] of shown) {
      const [x, y] = this.view.toScreen(point);
      if (shown.length > 150) context.fillRect(x - 2, y - 2, 4, 4);
      else ring(point, 6, chosen === choices[0] ? GUESSED : "#009e73", 1.5);
      if (marks.numbered && shown.length <= 150) context.fillText(i + 1, x + 6, y - 5);
    }
    if (this.scene.guesses[marks.guess]) ring(this.scene.guesses[marks.guess].point, 13, ALARM, 3);
    const joint = this.scene.joints.find(({ name }) => name === marks.joint);
    if (joint) ring(this.jointPoint(joint), 10, CHOSEN, 3);
  }
}
